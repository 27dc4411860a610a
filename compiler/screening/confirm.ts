import { warning } from '../../runtime/problems.js';
import { formatQuantity } from '../../runtime/text/format.js';
import { GOOD, type Sample } from '../bench/bench.js';
import type { CandidateStep, CandidateTest } from '../candidates/candidate.js';
import { collectFeatures } from '../candidates/features.js';
import type { Edit } from '../circuit/edit.js';
import { excursionOf, nearestTurn } from '../limits/bounds.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import { stimulusKind } from '../stimuli/stimulus-kinds.js';
import type { Workbench } from '../workbench.js';
import type { Column, DetectionTable } from './detection-table.js';
import { fillByMonteCarlo, fillByNominalRuns, openColumns, SEARCH } from './fill-table.js';
import { admitColumns } from './screen.js';
import { isUnstable } from './stability.js';

/** Differences in sigmas of the good parts: too small to move a probability by much. */
const SETTLED = 0.02;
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

  if (stimulusKind(step.plan).settlingTimes && (await findSettling(work, table, fitTests()))) {
    const sample = work.bench.sample(SEARCH, 0, CHECKED_PARTS, 'none');
    const good = await compareFidelities(work, table, fitTests(), GOOD, sample);
    if (good.some(({ agree }) => !agree)) {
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

/** Gives the step the shortest wait from which the nominal part reads as it would for ever. */
async function findSettling(
  work: Workbench,
  table: DetectionTable,
  tests: CandidateTest[],
): Promise<boolean> {
  const { step } = tests[0];
  if (step.plan.settle !== undefined) return true;
  const waits = stimulusKind(step.plan).settlingTimes!(
    step.setting,
    step.settlingTime,
    work.effort.cheap,
  );
  const trials = waits.flatMap((settle) => {
    const waiting = { ...step, setting: { ...step.setting, settle } };
    return tests.map((test) => ({ ...test, step: waiting }));
  });
  const sample = work.bench.exactly();
  const features = await collectFeatures(work.bench, {
    tests: trials,
    fidelity: () => 'timed',
    faults: GOOD,
    sample,
  });
  const byWait = waits.map((_, w) => features.slice(w * tests.length, (w + 1) * tests.length));
  const last = byWait.findLastIndex((row) => !Number.isNaN(row[0][0]));
  // A linear circuit with a floating node has an AC response, but no point for a transient to start from.
  if (last < 0) return !work.poles;

  const differs = (row: Float64Array[]): boolean =>
    tests.some(
      (test, t) => !(sigmasApart(table.columns.get(test)!, row[t], byWait[last][t], 0) <= SETTLED),
    );
  const settled = byWait.slice(0, last).findLastIndex(differs) + 1;
  step.setting = { ...step.setting, settle: waits[settled] };
  if (settled === last && waits[last] < step.settlingTime) {
    const message = `step ${step.id} reads after ${formatQuantity(waits[last], 's')}, before the part has settled`;
    work.warn(
      warning(
        'not-settled',
        message,
        step.plan.place,
        'Its limits hold only if the tester keeps to that time.',
      ),
    );
  }
  return true;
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

/** Where good parts hardly vary, a tenth of the limits' reach stands in for their sigma. */
function sigmasApart(
  { spread, band }: Column,
  a: Float64Array,
  b: Float64Array,
  at: number,
): number {
  let furthest = 0;
  spread.sigma.forEach((sigma, point) => {
    const apart = Math.abs(nearestTurn(a[at + point], b[at + point], band.wrap) - b[at + point]);
    furthest = Math.max(furthest, apart / Math.max(sigma, band.reach[point] / 10));
  });
  return furthest;
}
