import { AtecError, error, warning } from '../../runtime/problems.js';
import type { Problem } from '../../schemas/problem.js';
import { type CandidateStep, type CandidateTest, sizeOf } from '../candidates/candidate.js';
import { isOrdered } from '../candidates/feasible.js';
import type { Fault } from '../project/project.js';
import { normalCdf } from '../statistics/normal.js';
import { sumOf } from '../statistics/summary.js';
import type { Workbench } from '../workbench.js';
import { type Column, type DetectionTable, fitTestsOf, widestMargins } from './detection-table.js';
import { type Cells, fillByMonteCarlo, fillByNominalRuns, openColumns } from './fill-table.js';
import { CLEARLY_DETECTED } from './margins.js';
import { objectionTo, wastefulTests } from './objections.js';
import { findRightmostPoles, isUnstable } from './stability.js';

/** On the linear engine every cell gets Monte Carlo, if that is no more numbers than this. */
const AFFORDABLE_NUMBERS = 1e6;
const AFFORDABLE_PARTS = 48;
/** A larger pattern is worth trying, or keeping on with, for this much coverage. */
const LEAST_GAIN = 1e-4;

/** How well each candidate shows each fault: good parts by Monte Carlo, faults by nominal runs. */
export async function screenCandidates(
  work: Workbench,
  steps: readonly CandidateStep[],
  faults: Fault[],
): Promise<DetectionTable> {
  const poles = await findRightmostPoles(
    work,
    faults.map(({ edits }) => edits),
  );
  const table: DetectionTable = { faults, poles, columns: new Map(), confirmed: new Map() };
  const { performances, decision } = work.project;
  const hasOrders =
    decision.goal === 'grade' || steps.some(({ tests }) => tests.some(({ ordered }) => ordered));
  if (faults.length === 0 && performances.length > 0 && !hasOrders) return table;
  const [first, ...larger] = tiersOf(steps, work);
  await screenSteps(work, table, first);
  for (const tier of larger) {
    const before = attainableCoverage(table);
    if (before > 1 - LEAST_GAIN) break;
    await screenSteps(work, table, tier);
    if (attainableCoverage(table) < before + LEAST_GAIN) break;
  }
  return table;
}

/** The steps by their size's rank within their plan, so that the smallest are tried first. */
export function tiersOf(steps: readonly CandidateStep[], work: Workbench): CandidateStep[][] {
  const rankedSize = (step: CandidateStep): number =>
    isOrdered(step.tests[0], work) ? 0 : sizeOf(step);
  const tiers: CandidateStep[][] = [[]];
  for (const plan of new Set(steps.map((step) => step.plan))) {
    const own = steps.filter((step) => step.plan === plan);
    [...new Set(own.map(rankedSize))]
      .sort((a, b) => a - b)
      .forEach((size, rank) =>
        (tiers[rank] ??= []).push(...own.filter((step) => rankedSize(step) === size)),
      );
  }
  return tiers;
}

/** The coverage of a program that held these columns' tests, by default all in the table. */
export function attainableCoverage(
  table: DetectionTable,
  columns: Iterable<Column> = table.columns.values(),
): number {
  const { faults } = table;
  const bests = widestMargins(table, columns);
  const total = sumOf(faults.map(({ weight }) => weight));
  return total === 0
    ? 1
    : sumOf(faults.map(({ weight }, f) => weight * normalCdf(bests[f]))) / total;
}

/** Adds some steps' tests to the table. */
export async function screenSteps(
  work: Workbench,
  table: DetectionTable,
  steps: readonly CandidateStep[],
): Promise<void> {
  const tests = steps.flatMap((step) => step.tests);
  admitColumns(table, tests, await openColumns(work, tests, 'steady', table.faults.length), work);
  await fillFromSteadyState(
    work,
    table,
    steps.flatMap((step) => fitTestsOf(table, step)),
  );
}

export async function fillFromSteadyState(
  work: Workbench,
  table: DetectionTable,
  fit: readonly CandidateTest[],
): Promise<void> {
  const { faults, poles } = table;
  const stable = faults.flatMap((_, fault) => (isUnstable(poles[fault]) ? [] : [fault]));
  await fillCells(work, table, { tests: fit, faults: stable, fidelity: 'steady' });
  // An unstable circuit has no steady state. We hope for the best until a transient has run.
  poles.forEach((pole, fault) => {
    if (isUnstable(pole))
      for (const test of fit) table.columns.get(test)!.margins[fault] = CLEARLY_DETECTED;
  });
}

async function fillCells(work: Workbench, table: DetectionTable, cells: Cells): Promise<void> {
  const { exhaustive, cheap, marginalParts } = work.effort;
  await fillByNominalRuns(work, table, cells);
  const numbers =
    cells.faults.length * cells.tests.reduce((sum, { feature }) => sum + feature.width, 0);
  if (exhaustive) await fillByMonteCarlo(work, table, cells, marginalParts);
  else if (
    cheap &&
    numbers * AFFORDABLE_PARTS <= AFFORDABLE_NUMBERS &&
    work.project.variation.knobs.length > 0
  ) {
    await fillByMonteCarlo(work, table, cells, AFFORDABLE_PARTS);
  }
}

/**
 * Puts the tests that are fit for use into the table, and takes out the others. It is an error
 * where that leaves no test, or where the good circuit cannot run one that the spec orders.
 */
export function admitColumns(
  table: DetectionTable,
  tests: readonly CandidateTest[],
  columns: (Column | string)[],
  work: Workbench,
): void {
  const problems = new Map<string, Problem>();
  // That one of many choices is unfit matters only where none is left.
  const unsaid = new Map<string, Problem>();
  tests.forEach((test, t) => {
    const column = columns[t];
    const { plan, id } = test.step;
    const ordered = isOrdered(test, work);
    if (typeof column === 'string') {
      table.columns.delete(test);
      const problem = (ordered ? error : warning)(
        'good-circuit-fails',
        `the good circuit fails in step ${id}: ${column}`,
        plan.place,
      );
      problems.set(`${plan.name} fails`, problems.get(`${plan.name} fails`) ?? problem);
      return;
    }
    const objection = objectionTo(test, column);
    if (!objection || (ordered && !test.feature.label)) table.columns.set(test, column);
    else table.columns.delete(test);
    if (!objection) return;
    const key = `${plan.name} ${test.measure} ${test.signal}`;
    const hint = table.columns.has(test) ? undefined : 'The test is left out.';
    const problem = warning('unfit-test', objection, plan.place, hint);
    const isExpected = ordered || (test.step.written && !test.feature.label);
    const noted = isExpected ? problems : unsaid;
    noted.set(key, noted.get(key) ?? problem);
  });
  const fresh = new Set(tests);
  for (const test of wastefulTests(table)) {
    if (fresh.has(test) && !isOrdered(test, work)) table.columns.delete(test);
  }
  const found = [...problems.values(), ...(table.columns.size === 0 ? unsaid.values() : [])];
  if (table.columns.size === 0 || found.some(({ severity }) => severity === 'error')) {
    throw new AtecError(
      found.map((problem) => ({ ...problem, severity: 'error', hint: undefined })),
    );
  }
  found.forEach(work.warn);
}
