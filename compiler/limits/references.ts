import { GOOD } from '../bench/bench.js';
import { perfectReading } from '../bench/reading-errors.js';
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
  const nominal = new Float64Array(feature.width);
  feature.compute(trace, nominal, 0);
  const guard = new Float64Array(feature.width);
  const { gain, offset } = work.project.tester.accuracy[work.bench.signal(signal).kind];
  if (gain === 0 && offset === 0) return { nominal, guard };

  const [observation, biased] = [new Float64Array(trace.length), new Float64Array(feature.width)];
  for (const errors of [-gain, gain].flatMap((g) =>
    [-offset, offset].map((o) => ({ gain: g, offset: o })),
  )) {
    stimulusKind(step.plan).observe(
      step.setting,
      trace,
      { ...perfectReading(), ...errors },
      observation,
    );
    feature.compute(observation, biased, 0);
    biased.forEach((value, i) => {
      guard[i] = Math.max(
        guard[i],
        Math.abs(nearestTurn(value, nominal[i], feature.wrap) - nominal[i]),
      );
    });
  }
  return { nominal, guard };
}
