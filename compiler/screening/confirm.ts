import { GOOD, type Sample } from '../bench/bench.js';
import type { CandidateStep, CandidateTest } from '../candidates/candidate.js';
import { collectFeatures } from '../candidates/features.js';
import type { Edit } from '../circuit/edit.js';
import { excursionOf } from '../limits/bounds.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import { stimulusKind } from '../stimuli/stimulus-kinds.js';
import type { Workbench } from '../workbench.js';
import type { DetectionTable } from './detection-table.js';
import { sigmasApart } from './differences.js';
import { fillByMonteCarlo, fillByNominalRuns, openColumns, SEARCH } from './fill-table.js';
import { admitColumns } from './screen.js';
import { findShortestWait } from './shortest-wait.js';
import { isUnstable } from './stability.js';

/** In sigmas of the good parts: too little to move a probability by much. */
const AGREED = 0.05;
/** Good parts on which the shortcut must agree with the transient. */
const CHECKED_PARTS = 6;
/** Two excursions beyond this, within a fifth of each other, give the same verdicts. */
const FAR_OUT = 10;
/** Faults times nodes squared, past which a linear circuit's fast-settling faults get no transient. */
const AFFORDABLE_TRANSIENTS = 2e6;

/**
 * Holds a step against the real stimulus: finds its settling time, and finds for the good circuit
 * and each fault whether the steady-state shortcut may stand in for a transient. Where it may
 * not, the table takes the transient's figures.
 */
export async function confirmStep(
  work: Workbench,
  table: DetectionTable,
  step: CandidateStep,
): Promise<void> {
  const unstable = table.poles.map(isUnstable);
  const confirmation = {
    good: 'steady' as Fidelity,
    faults: unstable.map((is): Fidelity => (is ? 'timed' : 'steady')),
  };
  const fitTests = (): CandidateTest[] => step.tests.filter((test) => table.columns.has(test));
  const all = table.faults.map((_, fault) => fault);

  if (stimulusKind(step.plan).settlingTimes && (await settleStep(work, table, fitTests()))) {
    if (!(await goodPartsAgree(work, table, fitTests()))) {
      confirmation.good = 'timed';
      const tests = fitTests();
      admitColumns(table, tests, await openColumns(work, tests, 'timed', all.length), work);
    }
    const doubtful = all.filter((fault) => !unstable[fault] && mayDiffer(work, table, step, fault));
    const edits = doubtful.map((fault) => table.faults[fault].edits);
    const verdicts = await compareFidelities(work, table, fitTests(), edits, work.bench.exactly());
    verdicts.forEach(({ agree, farOut }, i) => {
      if (!farOut && !(agree && confirmation.good === 'steady'))
        confirmation.faults[doubtful[i]] = 'timed';
    });
  }

  for (const fidelity of confirmation.good === 'timed'
    ? (['timed', 'steady'] as const)
    : (['timed'] as const)) {
    const cells = {
      tests: fitTests(),
      faults: all.filter((fault) => confirmation.faults[fault] === fidelity),
      fidelity,
    };
    await fillByNominalRuns(work, table, cells);
    if (work.effort.exhaustive)
      await fillByMonteCarlo(work, table, cells, work.effort.marginalParts);
  }
  table.confirmed.set(step, confirmation);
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
  return (await compareFidelities(work, table, tests, GOOD, sample)).every(({ agree }) => agree);
}

/** For each fault and part: whether shortcut and transient agree, or both lie far outside a limit. */
async function compareFidelities(
  { bench }: Workbench,
  table: DetectionTable,
  tests: CandidateTest[],
  faults: Edit[][],
  sample: Sample,
): Promise<{ agree: boolean; farOut: boolean }[]> {
  const [steady, timed] = await Promise.all(
    (['steady', 'timed'] as const).map((fidelity) =>
      collectFeatures(bench, { tests, fidelity: () => fidelity, faults, sample }),
    ),
  );
  return Array.from({ length: faults.length * sample.parts.count }, (_, row) => {
    const byTest = tests.map((test, t) => {
      const column = table.columns.get(test)!;
      const at = row * test.feature.width;
      const [a, b] = [steady[t], timed[t]].map((values) => excursionOf(column.band, values, at));
      return {
        agree: sigmasApart(column, steady[t], timed[t], at) <= AGREED,
        farOut: Math.min(a, b) > Math.max(FAR_OUT, 0.8 * Math.max(a, b)),
      };
    });
    return {
      agree: byTest.every(({ agree }) => agree),
      farOut:
        byTest.some(({ farOut }) => farOut) && byTest.every(({ agree, farOut }) => agree || farOut),
    };
  });
}
