import { isTrusted } from '../../runtime/evaluator/evaluator.js';
import type { Sample } from '../bench/bench.js';
import { type CandidateStep, type CandidateTest, stepsOf } from '../candidates/candidate.js';
import { streamFeatures } from '../candidates/features.js';
import type { Edit } from '../circuit/edit.js';
import { nearestTurn } from '../limits/bounds.js';
import { groupBy } from '../lists.js';
import { meanOf, sigmaOf } from '../statistics/summary.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';

/** How each circuit must be simulated in a step. Undefined is not at all. */
export type Fidelities = (step: CandidateStep) => readonly (Fidelity | undefined)[];

export interface ReadingPlan {
  /** Each gives one number. */
  tests: readonly CandidateTest[];
  circuits: Edit[][];
  fidelities: Fidelities;
  sample: Sample;
}

/** For each test, its readings at `circuit * parts + part`. NaN is a reading not to be trusted. */
export async function sampleReadings(
  { bench }: Workbench,
  plan: ReadingPlan,
): Promise<Float64Array[]> {
  const { circuits, fidelities, sample } = plan;
  const parts = sample.parts.count;
  const readings = new Map(
    plan.tests.map((test) => [test, new Float64Array(circuits.length * parts).fill(NaN)]),
  );
  const alike = groupBy(stepsOf(plan.tests), (step) => fidelities(step).join());
  const campaigns = [...alike.values()]
    .map((steps) => new Set(steps))
    .flatMap((steps) =>
      (['steady', 'timed'] as const).map(async (fidelity) => {
        const tests = plan.tests.filter((test) => steps.has(test.step));
        const columns = tests.map((test) => readings.get(test)!);
        const members = fidelities(tests[0].step).flatMap((each, i) =>
          each === fidelity ? [i] : [],
        );
        const trial = {
          tests,
          fidelity: () => fidelity,
          faults: members.map((i) => circuits[i]),
          sample,
        };
        await streamFeatures(bench, trial, (member, part, row) => {
          const at = members[member] * parts + part;
          for (let t = 0; t < columns.length; t++) if (isTrusted(row[t])) columns[t][at] = row[t];
        });
      }),
    );
  await Promise.all(campaigns);
  return [...readings.values()];
}

export interface Scatter {
  mean: number;
  sigma: number;
}

/** NaN unless most readings can be trusted. Angles are taken around their mean direction. */
export function scatterOf(readings: Float64Array, wrap: number | undefined): Scatter {
  let trusted = readings.includes(NaN)
    ? readings.filter((value) => !Number.isNaN(value))
    : readings;
  if (2 * trusted.length <= readings.length) return { mean: NaN, sigma: NaN };
  if (wrap !== undefined) {
    const direction = meanDirection(trusted, wrap);
    trusted = trusted.map((value) => nearestTurn(value, direction, wrap));
  }
  const mean = meanOf(trusted);
  return { mean, sigma: sigmaOf(trusted, mean) };
}

function meanDirection(angles: Float64Array, wrap: number): number {
  if (angles.every((angle) => Math.abs(angle - angles[0]) < wrap / 4)) return angles[0];
  const radians = angles.map((angle) => (2 * Math.PI * angle) / wrap);
  return (
    (wrap * Math.atan2(meanOf(radians.map(Math.sin)), meanOf(radians.map(Math.cos)))) /
    (2 * Math.PI)
  );
}
