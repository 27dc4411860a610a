import type { Bench, Sample } from '../bench/bench.js';
import type { Edit } from '../circuit/edit.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import { acquisitionOf, type CandidateStep, type CandidateTest, stepsOf } from './candidate.js';

/** Some candidate tests, on some faults and parts. */
export interface Trial {
  tests: readonly CandidateTest[];
  fidelity: (step: CandidateStep) => Fidelity;
  faults: Edit[][];
  sample: Sample;
}

/** Where each test's numbers begin in a row of features, and last the row's width. */
export function featureOffsets(tests: readonly CandidateTest[]): number[] {
  const offsets = [0];
  for (const { feature } of tests) offsets.push(offsets[offsets.length - 1] + feature.width);
  return offsets;
}

/** `row` is overwritten by the next part's. A test whose simulation failed has NaN and a reason. */
export type FeatureVisitor = (
  fault: number,
  part: number,
  row: Float64Array,
  failureOf: (test: number) => string | undefined,
) => void;

/** Visits each fault on each part, in no fixed order, with the tests' features. */
export async function streamFeatures(
  bench: Bench,
  trial: Trial,
  visit: FeatureVisitor,
): Promise<void> {
  const { tests, faults, sample } = trial;
  const steps = stepsOf(tests);
  const acquisitions = steps.map((step) => {
    const signals = new Set(tests.filter((test) => test.step === step).map((test) => test.signal));
    return { ...acquisitionOf(step, trial.fidelity(step)), signals: [...signals] };
  });
  const stepOf = tests.map((test) => steps.indexOf(test.step));
  const signalOf = tests.map((test, t) => acquisitions[stepOf[t]].signals.indexOf(test.signal));
  const offsets = featureOffsets(tests);
  const row = new Float64Array(offsets[tests.length]);
  let failures: (string | undefined)[] = [];
  const failureOf = (test: number): string | undefined => failures[stepOf[test]];

  await bench.observe(acquisitions, faults, sample, (fault, part, observations) => {
    failures = observations.failures;
    for (let t = 0; t < tests.length; t++) {
      if (failures[stepOf[t]] !== undefined) row.fill(NaN, offsets[t], offsets[t + 1]);
      else tests[t].feature.compute(observations.signals[stepOf[t]][signalOf[t]], row, offsets[t]);
    }
    visit(fault, part, row, failureOf);
  });
}

/** For each test, its features at `(fault * parts + part) * width`. */
export function collectFeatures(bench: Bench, trial: Trial): Promise<Float64Array[]> {
  return collected(trial, (visit) => streamFeatures(bench, trial, visit));
}

/** As `collectFeatures`, from any stream of a trial's features. */
export async function collected(
  trial: Trial,
  stream: (visit: FeatureVisitor) => Promise<void>,
): Promise<Float64Array[]> {
  const { tests, faults, sample } = trial;
  const offsets = featureOffsets(tests);
  const rows = faults.length * sample.parts.count;
  const columns = tests.map(({ feature }) => new Float64Array(rows * feature.width));
  await stream((fault, part, row) => {
    const index = fault * sample.parts.count + part;
    for (let t = 0; t < tests.length; t++) {
      const { width } = tests[t].feature;
      for (let i = 0; i < width; i++) columns[t][index * width + i] = row[offsets[t] + i];
    }
  });
  return columns;
}
