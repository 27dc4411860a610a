import { GOOD, type Sample } from '../bench/bench.js';
import { type CandidateStep, type CandidateTest, stepsOf } from '../candidates/candidate.js';
import { collectFeatures } from '../candidates/features.js';
import type { Edit } from '../circuit/edit.js';
import { strainedSample } from '../forecast/strained-parts.js';
import { excursionOf } from '../limits/bounds.js';
import { stimulusKind } from '../stimuli/stimulus-kinds.js';
import type { Workbench } from '../workbench.js';
import { bestTestFor, type DetectionTable, fidelityIn, fitTestsOf } from './detection-table.js';
import { sigmasApart } from './differences.js';
import {
  type Cells,
  fillByMonteCarlo,
  fillByNominalRuns,
  fillCell,
  openColumns,
  SEARCH,
} from './fill-table.js';
import { CLEARLY_DETECTED } from './margins.js';
import { admitColumns, fillFromSteadyState } from './screen.js';
import { findShortestWait } from './shortest-wait.js';
import { isUnstable } from './stability.js';

/** In sigmas of the good parts: too little to move a probability by much. */
const AGREED = 0.05;
/** Parts three times as far out may differ nine times as much, where the difference is smooth. */
const AGREED_IF_STRAINED = 9 * AGREED;
/** Good parts on which the shortcut must agree with the transient. */
const CHECKED_PARTS = 6;
/** Two excursions beyond this, within a fifth of each other, give the same verdicts. */
const FAR_OUT = 10;
/** Faults times nodes squared, past which a linear circuit's fast-settling faults get no transient. */
const AFFORDABLE_TRANSIENTS = 2e6;

/**
 * Holds a step against the real stimulus, for the good circuit: finds its settling time, and
 * whether the steady-state shortcut may stand in for a transient. Its faults are left in doubt.
 */
export async function confirmStep(
  work: Workbench,
  table: DetectionTable,
  step: CandidateStep,
): Promise<void> {
  const tests = fitTestsOf(table, step);
  const hasShortcut =
    stimulusKind(step.plan).settlingTimes !== undefined && (await settleStep(work, table, tests));
  const good = hasShortcut && !(await goodPartsAgree(work, table, tests)) ? 'timed' : 'steady';
  const unstable = table.poles.map(isUnstable);
  const all = table.faults.map((_, fault) => fault);
  if (good === 'timed') {
    admitColumns(table, tests, await openColumns(work, tests, good, all.length), work);
    await fillFromSteadyState(work, table, fitTestsOf(table, step));
  }
  table.confirmed.set(step, {
    good,
    faults: unstable.map((is) => (is ? 'timed' : 'steady')),
    inDoubt: new Set(
      all.filter(
        (fault) =>
          unstable[fault] ||
          (hasShortcut && (good === 'timed' || mayDiffer(work, table, step, fault))),
      ),
    ),
  });
}

/** Runs a transient of some faults that are in doubt. Where it differs, the table takes its figures. */
async function confirmFaults(
  work: Workbench,
  table: DetectionTable,
  step: CandidateStep,
  faults: readonly number[],
): Promise<void> {
  const { good, faults: fidelities, inDoubt } = table.confirmed.get(step)!;
  const tests = fitTestsOf(table, step);
  const stable = faults.filter((fault) => fidelities[fault] === 'steady');
  const unstable = faults.filter((fault) => fidelities[fault] === 'timed');
  const edits = stable.map((fault) => table.faults[fault].edits);
  const [{ verdicts, timed }] = await Promise.all([
    compareFidelities(work, table, tests, edits, work.bench.noiseless()),
    fillByNominalRuns(work, table, { tests, faults: unstable, fidelity: 'timed' }),
  ]);
  verdicts.forEach(({ agree, farOut }, i) => {
    // A fault that is near the limits must be simulated as the good parts were, which set them.
    const isClear = tests.some(
      (test) => table.columns.get(test)!.margins[stable[i]] >= CLEARLY_DETECTED,
    );
    if (farOut || (agree && (good === 'steady' || isClear))) return;
    fidelities[stable[i]] = 'timed';
    tests.forEach((test, t) =>
      fillCell(table.columns.get(test)!, stable[i], timed[t], i * test.feature.width),
    );
  });

  if (work.effort.exhaustive) {
    // A transient that fails on the nominal part takes seconds to fail on each of the others.
    const solved = faults.filter(
      (fault) => fidelities[fault] === 'timed' && bestTestFor(table, tests, fault),
    );
    const cells: Cells = { tests, faults: solved, fidelity: 'timed' };
    await fillByMonteCarlo(work, table, cells, work.effort.marginalParts);
  }
  for (const fault of faults) inDoubt.delete(fault);
}

/**
 * Confirms the cells that chosen tests lean on, and tells whether there were any. A fault that one
 * step clearly rejects needs no transient at the others, and none at all if that step is DC.
 */
export async function confirmReliedOn(
  work: Workbench,
  table: DetectionTable,
  chosen: readonly CandidateTest[],
): Promise<boolean> {
  const sureSteps = table.faults.map((_, fault) => sureStepFor(table, chosen, fault));
  const checks = stepsOf(chosen)
    .map((step) => ({
      step,
      faults: [...table.confirmed.get(step)!.inDoubt].filter(
        (fault) => (sureSteps[fault] ?? step) === step,
      ),
    }))
    .filter(({ faults }) => faults.length > 0);
  await Promise.all(checks.map(({ step, faults }) => confirmFaults(work, table, step, faults)));
  return checks.length > 0;
}

/** Of the steps that clearly reject a fault, the quickest to simulate, or else the clearest. */
export function sureStepFor(
  table: DetectionTable,
  chosen: readonly CandidateTest[],
  fault: number,
): CandidateStep | undefined {
  const clear = chosen.filter(
    (test) => table.columns.get(test)!.margins[fault] >= CLEARLY_DETECTED,
  );
  const certain = clear.filter(({ step }) => !table.confirmed.get(step)!.inDoubt.has(fault));
  const quick = certain.filter(({ step }) => fidelityIn(table, step, fault) === 'steady');
  const direct = quick.filter(({ step }) => step.plan.kind === 'dc');
  return bestTestFor(
    table,
    [direct, quick, certain].find((tests) => tests.length > 0) ?? clear,
    fault,
  )?.step;
}

/** In a linear circuit, only a fault that settles more slowly than the step allows can differ. */
export function mayDiffer(
  { project }: Workbench,
  table: DetectionTable,
  step: CandidateStep,
  fault: number,
): boolean {
  const { re } = table.poles[fault];
  if (Number.isNaN(re)) return true;
  const isSmall = table.faults.length * project.circuit.nodes.length ** 2 <= AFFORDABLE_TRANSIENTS;
  // The good circuit's slowest mode falls by about 9 nepers in its settling time.
  return isSmall ? -re * step.setting.settle < 20 : -re * step.settlingTime < 3;
}

/** Gives the step its final wait. False where no transient can stand beside the shortcut. */
async function settleStep(
  work: Workbench,
  table: DetectionTable,
  tests: CandidateTest[],
): Promise<boolean> {
  const { step } = tests[0];
  const settle = step.plan.settle ?? (await findShortestWait(work, table, tests));
  // A linear circuit with a floating node has an AC response, but no point for a transient to start from.
  if (settle === undefined) return !work.poles;
  step.setting = { ...step.setting, settle };
  return true;
}

async function goodPartsAgree(
  work: Workbench,
  table: DetectionTable,
  tests: CandidateTest[],
): Promise<boolean> {
  // A linear circuit that has settled has nothing to differ by, but for the error of stepping in time.
  if (work.poles && !work.effort.cheap && tests[0].step.plan.settle === undefined) return true;
  const sample = work.bench.sample(SEARCH, 0, CHECKED_PARTS, 'none');
  const { verdicts } = await compareFidelities(work, table, tests, GOOD, sample);
  if (!verdicts.every(({ agree }) => agree)) return false;
  // A rare part may clip where the usual ones do not.
  const strained = work.poles ? undefined : strainedSample(work.bench);
  if (!strained) return true;
  const far = await compareFidelities(work, table, tests, GOOD, strained);
  return !far.verdicts.some(({ apart }) => apart > AGREED_IF_STRAINED);
}

interface Comparison {
  /** In sigmas of the good parts, in the test where that is most; NaN where a simulation failed. */
  apart: number;
  agree: boolean;
  /** Whether both lie far outside a limit. */
  farOut: boolean;
}

/** For each fault and part, how shortcut and transient compare. */
async function compareFidelities(
  { bench }: Workbench,
  table: DetectionTable,
  tests: CandidateTest[],
  faults: Edit[][],
  sample: Sample,
): Promise<{ verdicts: Comparison[]; timed: Float64Array[] }> {
  const [steady, timed] = await Promise.all(
    (['steady', 'timed'] as const).map((fidelity) =>
      collectFeatures(bench, { tests, fidelity: () => fidelity, faults, sample }),
    ),
  );
  const verdicts = Array.from({ length: faults.length * sample.parts.count }, (_, row) => {
    const byTest = tests.map((test, t) => {
      const column = table.columns.get(test)!;
      const at = row * test.feature.width;
      const [a, b] = [steady[t], timed[t]].map((values) => excursionOf(column.band, values, at));
      const apart = sigmasApart(column, steady[t], timed[t], at);
      return {
        apart,
        agree: apart <= AGREED,
        farOut: Math.min(a, b) > Math.max(FAR_OUT, 0.8 * Math.max(a, b)),
      };
    });
    return {
      apart: Math.max(...byTest.map(({ apart }) => apart)),
      agree: byTest.every(({ agree }) => agree),
      farOut:
        byTest.some(({ farOut }) => farOut) && byTest.every(({ agree, farOut }) => agree || farOut),
    };
  });
  return { verdicts, timed };
}
