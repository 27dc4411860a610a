import { warning } from '../../runtime/problems.js';
import { formatQuantity } from '../../runtime/text/format.js';
import { GOOD } from '../bench/bench.js';
import type { CandidateTest } from '../candidates/candidate.js';
import { collectFeatures } from '../candidates/features.js';
import { stimulusKind } from '../stimuli/stimulus-kinds.js';
import type { Workbench } from '../workbench.js';
import type { DetectionTable } from './detection-table.js';
import { sigmasApart } from './differences.js';

/** In sigmas of the good parts: too little to move a probability. */
const SETTLED = 0.02;
const HORIZON_GROWTH = 4;
/** On a SPICE engine a long wait is dear, so the short ones are tried first. */
const RUNGS_AT_ONCE = 3;
/** A clock that beats with the tone makes every wait read differently, however long. */
const RUNGS_BEHIND_A_CLOCK = 7;

/**
 * The shortest wait from which the nominal part reads, in these tests of one step, as it would
 * for ever. Nothing where no transient of it can be simulated.
 */
export async function findShortestWait(
  work: Workbench,
  table: DetectionTable,
  tests: CandidateTest[],
): Promise<number | undefined> {
  const { step } = tests[0];
  const waitsUpTo = (horizon: number): number[] =>
    stimulusKind(step.plan).settlingTimes!(step.setting, horizon, work.effort.cheap);
  const differs = (a: Float64Array[], b: Float64Array[]): boolean =>
    tests.some((test, t) => !(sigmasApart(table.columns.get(test)!, a[t], b[t], 0) <= SETTLED));

  const trial = {
    tests,
    fidelity: () => 'steady' as const,
    faults: GOOD,
    sample: work.bench.exactly(),
  };
  const steady = await collectFeatures(work.bench, trial);
  const hasClock = work.project.sources.some(({ role }) => role === 'clock');
  const readings: Float64Array[][] = [];
  // A step response understates how long a sharp resonance takes to build up, so the ladder grows.
  for (let waits = waitsUpTo(step.settlingTime); ;) {
    const rungs = work.effort.cheap ? waits.length : readings.length + RUNGS_AT_ONCE;
    readings.push(...(await readingsAfter(work, tests, waits.slice(readings.length, rungs))));
    const last = readings.findLastIndex(([first]) => !Number.isNaN(first[0]));
    if (last < 0) return undefined;
    const settled =
      readings.slice(0, last).findLastIndex((each) => differs(each, readings[last])) + 1;
    const isTop = readings.length >= waits.length;
    // Short of the top, only the steady state can tell a slow drift from none.
    if (settled < last && (isTop || !differs(readings[last], steady))) return waits[settled];
    if (!isTop) continue;

    const longer = waitsUpTo(HORIZON_GROWTH * waits[last]);
    const isHopeless = hasClock && waits.length >= RUNGS_BEHIND_A_CLOCK;
    if (longer.length <= waits.length || isHopeless) {
      const message = `step ${step.id} reads after ${formatQuantity(waits[last], 's')}, before the part has settled`;
      work.warn(
        warning(
          'not-settled',
          message,
          step.plan.place,
          'Its limits hold only if the tester keeps to that time.',
        ),
      );
      return waits[last];
    }
    waits = longer;
  }
}

/** By wait, then by test. */
async function readingsAfter(
  { bench }: Workbench,
  tests: CandidateTest[],
  waits: number[],
): Promise<Float64Array[][]> {
  const trials = waits.flatMap((settle) => {
    const step = { ...tests[0].step, setting: { ...tests[0].step.setting, settle } };
    return tests.map((test) => ({ ...test, step }));
  });
  const features = await collectFeatures(bench, {
    tests: trials,
    fidelity: () => 'timed',
    faults: GOOD,
    sample: bench.exactly(),
  });
  return waits.map((_, w) => features.slice(w * tests.length, (w + 1) * tests.length));
}
