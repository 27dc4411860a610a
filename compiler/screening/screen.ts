import { AtecError, error, warning } from '../../runtime/problems.js';
import { formatQuantity } from '../../runtime/text/format.js';
import type { Problem } from '../../schemas/problem.js';
import type { CandidateStep, CandidateTest } from '../candidates/candidate.js';
import { isOrdered } from '../candidates/feasible.js';
import { excursionOf } from '../limits/bounds.js';
import type { Fault } from '../project/project.js';
import type { Workbench } from '../workbench.js';
import type { Column, DetectionTable } from './detection-table.js';
import { type Cells, fillByMonteCarlo, fillByNominalRuns, openColumns } from './fill-table.js';
import { CLEARLY_DETECTED } from './margins.js';
import { findRightmostPoles, isUnstable } from './stability.js';

/** On the linear engine every cell gets Monte Carlo, if that is no more numbers than this. */
const AFFORDABLE_NUMBERS = 1e6;
const AFFORDABLE_PARTS = 48;
/** An angle that varies by more degrees than this is lost in the noise. */
const MOST_ANGLE_SIGMA = 30;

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
  await screenSteps(work, table, steps);
  return table;
}

/** Adds some steps' tests to the table. */
export async function screenSteps(
  work: Workbench,
  table: DetectionTable,
  steps: readonly CandidateStep[],
): Promise<void> {
  const { faults, poles } = table;
  const tests = steps.flatMap((step) => step.tests);
  admitColumns(table, tests, await openColumns(work, tests, 'steady', faults.length), work);

  const stable = faults.flatMap((_, fault) => (isUnstable(poles[fault]) ? [] : [fault]));
  const fit = tests.filter((test) => table.columns.has(test));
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
  tests.forEach((test, t) => {
    const column = columns[t];
    const { plan, id } = test.step;
    const ordered = isOrdered(test, work);
    table.columns.delete(test);
    if (typeof column === 'string') {
      const problem = (ordered ? error : warning)(
        'good-circuit-fails',
        `the good circuit fails in step ${id}: ${column}`,
        plan.place,
      );
      problems.set(`${plan.name} fails`, problems.get(`${plan.name} fails`) ?? problem);
      return;
    }
    const objection = objectionTo(test, column);
    if (!objection || ordered) table.columns.set(test, column);
    if (objection && (test.step.written || table.columns.size === 0)) {
      const key = `${plan.name} ${test.measure} ${test.signal}`;
      const hint = ordered ? undefined : 'The test is left out.';
      problems.set(key, problems.get(key) ?? warning('unfit-test', objection, plan.place, hint));
    }
  });
  const found = [...problems.values()];
  if (table.columns.size === 0 || found.some(({ severity }) => severity === 'error')) {
    throw new AtecError(
      found.map((problem) => ({ ...problem, severity: 'error', hint: undefined })),
    );
  }
  found.forEach(work.warn);
}

function objectionTo(
  { name, feature }: CandidateTest,
  { spread, band }: Column,
): string | undefined {
  if (feature.wrap !== undefined && spread.sigma[0] > MOST_ANGLE_SIGMA) {
    return `${name} cannot be measured: the signal is lost in the noise`;
  }
  if (excursionOf(band, spread.nominal, 0) <= 1) return undefined;
  const reading =
    feature.width === 1 ? `, with ${formatQuantity(spread.nominal[0], feature.unit)}` : '';
  return `the nominal good part fails the limits of ${name}${reading}`;
}
