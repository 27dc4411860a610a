import type { Step, Test } from '../../schemas/program.js';
import type { Bench } from '../bench/bench.js';
import { runSteps } from '../bench/program-run.js';
import type { Edit } from '../circuit/edit.js';
import { excursionMeter } from './excursions.js';
import { EXCURSION_CAP } from './pod.js';

/** Where a capture may be cut. They are few, so that faults share campaigns and cached results. */
const SHARES = [1 / 16, 1 / 8, 1 / 4, 1 / 2];
/** The beginning must show a fault by this share of what the whole capture does. */
const NEARLY_ALL = 0.8;
/** A late trigger moves each sample towards those after it, by up to so many sigmas. */
const JITTER_SIGMAS = 8;

/** A step that tests only the beginning of its capture. What it rejects, the whole step does too. */
export interface ShortStep {
  step: Step;
  /** How many samples must be simulated for it. */
  until: number;
}

/**
 * For each fault, the shortest beginning of a step that rejects the nominal part about as
 * clearly as the whole step does. Nothing where that takes most of the capture.
 */
export async function findShortSteps(
  bench: Bench,
  step: Step,
  faults: Edit[][],
): Promise<(ShortStep | undefined)[]> {
  const found = faults.map((): ShortStep | undefined => undefined);
  if (!step.tests.some(judgesSampleBySample)) return found;
  const { count, interval } = step.capture!;
  const beyond = 1 + Math.ceil((JITTER_SIGMAS * bench.project.tester.noise.jitter) / interval);
  const choices = SHARES.map((share) => Math.ceil(share * count))
    .map((samples) => ({ step: beginningOf(step, samples), until: samples + beyond }))
    .filter(({ until }) => until < count);
  const meters = choices.map((choice) => excursionMeter([choice.step]));
  const wholeMeter = excursionMeter([step]);
  const sample = bench.noiseless();
  const trial = { steps: [step], fidelity: () => 'timed' as const, faults, sample };
  await runSteps(bench, trial, (fault, _part, tested) => {
    if (tested.failure !== undefined) return;
    const enough = Math.min(2 * EXCURSION_CAP, NEARLY_ALL * wholeMeter(tested));
    // An overload may come late, so the beginning is told by its samples and not by the values.
    const samplesOnly = { ...tested, values: tested.values.map(() => 0) };
    found[fault] = choices.find((_, c) => meters[c](samplesOnly) > Math.max(1, enough));
  });
  return found;
}

/** A correlation or a weighted sum is not known until the last sample is. */
function judgesSampleBySample({ formula }: Test): boolean {
  if (formula?.kind === 'envelope') return formula.transform?.kind !== 'correlation';
  return formula?.kind === 'mismatch';
}

function beginningOf(step: Step, samples: number): Step {
  const tests = step.tests.filter(judgesSampleBySample).map((test): Test => {
    const formula = test.formula!;
    if (formula.kind === 'mismatch') {
      const expected = formula.expected.slice(0, samples).padEnd(formula.expected.length, 'X');
      return { ...test, formula: { ...formula, expected } };
    }
    if (formula.kind !== 'envelope') return test;
    // A slope needs the sample after its own.
    const points = formula.transform ? samples - 1 : samples;
    const [low, high] = [formula.low, formula.high].map((bounds) =>
      bounds.map((bound, point) => (point < points ? bound : null)),
    );
    return { ...test, formula: { ...formula, low, high } };
  });
  return { ...step, tests };
}
