import { GOOD } from '../bench/bench.js';
import { errorsByPart } from '../bench/reading-errors.js';
import { acquisitionOf, type CandidateTest } from '../candidates/candidate.js';
import { normalQuantile } from '../statistics/normal.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import { stimulusKind } from '../stimuli/stimulus-kinds.js';
import type { Workbench } from '../workbench.js';
import { nearestTurn } from './bounds.js';

const PURPOSE = 'corner-noise';
/** Several parts, since a converter's error and an angle's noise depend on the reading. */
const PARTS = 8;
/** How often each is read: for a test of one number, and for a whole capture. */
const READINGS = { number: 128, capture: 32 };
/** Noise fails a test this often at most, even for a part that sits on the worst corner. */
const NOISE_LOSS = 1e-4;

/** How many sigmas of noise a test of so many numbers must allow. */
export function noiseSigmas(width: number): number {
  return -normalQuantile(NOISE_LOSS / (2 * width));
}

/** For tests of one step, the RMS error that the tester's noise and converter give each number. */
export async function findNoise(
  { bench, project }: Workbench,
  tests: readonly CandidateTest[],
  fidelity: Fidelity,
): Promise<Float64Array[]> {
  const { step } = tests[0];
  const traces: Float64Array[][] = [];
  const sample = bench.sample(PURPOSE, 0, PARTS, 'none');
  await bench.observe([acquisitionOf(step, fidelity)], GOOD, sample, (_fault, part, observed) => {
    if (!observed.failures[0]) traces[part] = observed.signals[0].map((trace) => trace.slice());
  });
  const simulated = traces.flatMap((signals) => [signals]);

  return tests.map(({ signal, feature }) => {
    const stream = { seed: project.seed, purpose: PURPOSE, step: step.id, signal };
    const errorsOf = errorsByPart(project.tester, bench.signal(signal).kind, 'noise', stream);
    const readings = feature.width === 1 ? READINGS.number : READINGS.capture;
    const [exact, noisy, squares] = [0, 0, 0].map(() => new Float64Array(feature.width));
    simulated.forEach((signals, part) => {
      const trace = signals[step.plan.observe.indexOf(signal)];
      const observation = new Float64Array(trace.length);
      feature.compute(trace, exact, 0);
      for (let i = part * readings; i < (part + 1) * readings; i++) {
        stimulusKind(step.plan).observe(step.setting, trace, errorsOf(i), observation);
        feature.compute(observation, noisy, 0);
        exact.forEach((value, point) => {
          squares[point] += (nearestTurn(noisy[point], value, feature.wrap) - value) ** 2;
        });
      }
    });
    return squares.map((sum) => Math.sqrt(sum / (simulated.length * readings)) || 0);
  });
}
