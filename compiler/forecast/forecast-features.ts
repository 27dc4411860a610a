import { type CandidateTest, stepsOf } from '../candidates/candidate.js';
import {
  collected,
  featureOffsets,
  type FeatureVisitor,
  streamFeatures,
  type Trial,
} from '../candidates/features.js';
import { tailShare } from '../limits/spread.js';
import type { Workbench } from '../workbench.js';
import { Calibration } from './calibration.js';
import { type Doubts, doubtsOfTails } from './doubts.js';
import { readTone, strainedIfForecast, type Tone } from './read-tone.js';

/** Which transients of a trial cannot be spared. */
export interface Needs extends Pick<Tone, 'firstParts'> {
  /** For the tests of one step. */
  doubtsOf(tests: CandidateTest[]): Doubts;
}

/** As `collectFeatures`. The good parts on which a limit or a tail's scale can rest get transients. */
export function collectSpread(work: Workbench, trial: Trial): Promise<Float64Array[]> {
  const { count } = trial.sample.parts;
  const doubtsOf = (tests: CandidateTest[]): Doubts => {
    const budgets = tests.map(({ rule }) => (rule.kind === 'yieldLoss' ? rule.budget : 0));
    // A quantile lies between two parts.
    const tail = Math.ceil(Math.max(tailShare(count), ...budgets) * count) + 2;
    return doubtsOfTails(
      tests.map(({ feature }) => feature.wrap),
      tail,
    );
  };
  const needs = { firstParts: work.effort.firstFaultyParts, doubtsOf };
  return collected(trial, (visit) => forecastFeatures(work, trial, needs, visit));
}

/** As `streamFeatures`, but a tone gets transients only on the parts that need them. */
export async function forecastFeatures(
  { bench, effort }: Workbench,
  trial: Trial,
  needs: Needs,
  visit: FeatureVisitor,
): Promise<void> {
  const { tests, faults, sample } = trial;
  const tones = stepsOf(tests)
    .filter((step) => trial.fidelity(step) === 'timed' && step.setting.stimulus.kind === 'sine')
    .map((step) => tests.filter((test) => test.step === step))
    .filter((own) => !effort.exhaustive && own.every(({ feature }) => feature.width === 1));
  const strained = tones.length > 0 ? strainedIfForecast(bench) : undefined;
  if (!strained) return streamFeatures(bench, trial, visit);

  const toneOf = (own: CandidateTest[]): Tone => ({
    calibrations: faults.map(
      () => new Calibration(own.map(({ feature }) => ({ wrap: feature.wrap, scale: 0 }))),
    ),
    doubts: needs.doubtsOf(own),
    firstParts: needs.firstParts,
    simulate: (fidelity, some, take) =>
      streamFeatures(
        bench,
        { tests: own, fidelity: () => fidelity, faults, sample: some },
        (fault, part, values, failureOf) => take(fault, part, { values, failure: failureOf(0) }),
      ),
  });
  const readings = await Promise.all(tones.map((own) => readTone(toneOf(own), sample, strained)));

  const inTones = new Set(tones.flat());
  const others = tests.filter((test) => !inTones.has(test));
  const [otherPlaces, ...tonePlaces] = [others, ...tones].map((some) =>
    some.map((test) => tests.indexOf(test)),
  );
  const [offsets, otherOffsets] = [tests, others].map(featureOffsets);
  const row = new Float64Array(offsets[tests.length]);
  const failures: (string | undefined)[] = [];
  const merge: FeatureVisitor = (fault, part, otherRow, otherFailure) => {
    otherPlaces.forEach((t, i) => {
      row.set(otherRow.subarray(otherOffsets[i], otherOffsets[i + 1]), offsets[t]);
      failures[t] = otherFailure(i);
    });
    tonePlaces.forEach((places, tone) => {
      const { values, failure } = readings[tone][fault][part];
      places.forEach((t, i) => {
        [row[offsets[t]], failures[t]] = [values[i], failure];
      });
    });
    visit(fault, part, row, (t) => failures[t]);
  };
  await streamFeatures(bench, { ...trial, tests: others }, merge);
}
