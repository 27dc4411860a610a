import { GOOD } from '../bench/bench.js';
import { noiselessReading, perfectReading, type ReadingErrors } from '../bench/reading-errors.js';
import { acquisitionOf, type CandidateTest, stepsOf } from '../candidates/candidate.js';
import type { Trial } from '../candidates/features.js';
import { stimulusKind } from '../stimuli/stimulus-kinds.js';
import type { Workbench } from '../workbench.js';
import { nearestTurn } from './bounds.js';
import { type Depth, withExtremes } from './corners.js';
import type { Reference } from './spread.js';

/** Each test's reference, or the reason why the nominal good part could not be simulated. */
export async function findReferences(
  work: Workbench,
  tests: readonly CandidateTest[],
  fidelity: Trial['fidelity'],
  depth: Depth,
): Promise<(Reference | string)[]> {
  const { bench } = work;
  const steps = stepsOf(tests);
  const acquisitions = steps.map((step) => acquisitionOf(step, fidelity(step)));
  let references: (Reference | string)[] = [];
  await bench.observe(
    acquisitions,
    GOOD,
    bench.exactly(),
    (_fault, _part, { signals, failures }) => {
      references = tests.map((test) => {
        const step = steps.indexOf(test.step);
        const trace = signals[step][test.step.plan.observe.indexOf(test.signal)];
        return failures[step] ?? referenceOf(test, trace, work);
      });
    },
  );
  return withExtremes(work, tests, references, { fidelity, depth });
}

function referenceOf(
  { step, signal, feature }: CandidateTest,
  trace: Float64Array,
  work: Workbench,
): Reference {
  const { tester } = work.project;
  const { kind } = work.bench.signal(signal);
  const observation = new Float64Array(trace.length);
  const read = (errors: ReadingErrors): Float64Array => {
    const numbers = new Float64Array(feature.width);
    stimulusKind(step.plan).observe(step.setting, trace, errors, observation);
    feature.compute(observation, numbers, 0);
    return numbers;
  };
  const nominal = read(noiselessReading(tester, kind));
  const guard = new Float64Array(feature.width);
  const { gain, offset } = tester.accuracy[kind];
  if (gain === 0 && offset === 0) return { nominal, guard };

  // A converter hides a small error, or makes a whole step of it.
  for (const errors of [perfectReading(), noiselessReading(tester, kind)]) {
    const truth = read(errors);
    for (const bias of [-gain, gain].flatMap((g) =>
      [-offset, offset].map((o) => ({ gain: g, offset: o })),
    )) {
      read({ ...errors, ...bias }).forEach((value, i) => {
        const moved = nearestTurn(value, truth[i], feature.wrap) - truth[i];
        guard[i] = Math.max(guard[i], Math.abs(moved));
      });
    }
  }
  return { nominal, guard };
}
