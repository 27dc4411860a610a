import type { PartResult } from '../../schemas/lot.js';
import type { Step, Test } from '../../schemas/program.js';
import { type Bench, GOOD } from '../bench/bench.js';
import { runSteps, type TestedPart } from '../bench/program-run.js';
import type { PerformancePlan } from '../project/project.js';
import { sigmaOf } from '../statistics/summary.js';
import { realStimulus } from '../verify/virtual-parts.js';
import { type EnrichedSample, weightedShare, type WeightedShare } from './importance.js';
import { type Measured, measurePerformances } from './laboratory.js';
import { type Extremes, leastMargins, limitsOf, marginsOf } from './limits.js';

/** Fresh parts, with their true performances and what an evaluator made of their readings. */
export interface Trial {
  weights: Float64Array;
  measured: Measured[];
  /** Nothing for a part that could not be simulated. */
  results: (PartResult | undefined)[];
}

/** How some tests did at deciding one performance. */
export interface Tally {
  yield: WeightedShare;
  faultLoss: WeightedShare;
  yieldLoss: WeightedShare;
  /** The largest relative deviation from its limit of a bad part that passed. */
  mrd: number;
  /** The share of bad parts that passed with a deviation above the one given. */
  beyond(deviation: number): WeightedShare;
}

export async function tryPerformances(
  bench: Bench,
  steps: Step[],
  sample: EnrichedSample,
  judge: (tested: TestedPart, part: number) => PartResult,
): Promise<Trial> {
  const results = new Array<PartResult | undefined>(sample.parts.count);
  const [measured] = await Promise.all([
    measurePerformances(bench, sample.parts),
    runSteps(
      bench,
      { steps, fidelity: realStimulus(), sample, faults: GOOD },
      (_fault, part, tested) => {
        results[part] = tested.failure === undefined ? judge(tested, part) : undefined;
      },
    ),
  ]);
  for (const { min } of measured) {
    min.forEach((value, part) => Number.isNaN(value) && (results[part] = undefined));
  }
  return { weights: sample.weights, measured, results };
}

/** Of the parts that meet every performance, the share that some test rejects. */
export function overallYieldLoss(
  { weights, measured, results }: Trial,
  plans: readonly PerformancePlan[],
  tests: readonly Pick<Test, 'name'>[],
): WeightedShare & { parts: number } {
  const margins = plans.map((plan, p) => leastMargins(plan, measured[p]));
  const isGood = Array.from(
    results,
    (result, i) => result && margins.every((each) => each[i] >= 0),
  );
  const share = weightedShare(weights, (i) =>
    isGood[i] ? Number(!passes(results[i], tests)) : undefined,
  );
  return { ...share, parts: isGood.filter(Boolean).length };
}

function passes(result: PartResult | undefined, tests: readonly Pick<Test, 'name'>[]): boolean {
  return result?.verdict !== 'error' && !tests.some(({ name }) => result?.failed.includes(name));
}

export function tally(
  { weights, results }: Trial,
  plan: PerformancePlan,
  extremes: Extremes,
  tests: readonly Pick<Test, 'name'>[],
): Tally {
  const margins = leastMargins(plan, extremes);
  const deviations = deviationsOf(plan, extremes);
  const passed = results.map((result) => passes(result, tests));
  const among = (
    counts: (margin: number) => boolean,
    isHit: (part: number) => boolean,
  ): WeightedShare =>
    weightedShare(weights, (i) =>
      results[i] && counts(margins[i]) ? Number(isHit(i)) : undefined,
    );
  const isBad = (margin: number): boolean => margin < 0;
  return {
    yield: among(
      () => true,
      (part) => !isBad(margins[part]),
    ),
    faultLoss: among(isBad, (part) => passed[part]),
    yieldLoss: among(
      (margin) => !isBad(margin),
      (part) => !passed[part],
    ),
    mrd: deviations.reduce(
      (most, each, i) => (results[i] && passed[i] ? Math.max(most, each) : most),
      0,
    ),
    beyond: (deviation) => among(isBad, (part) => passed[part] && deviations[part] > deviation),
  };
}

/** How far out each part is, as a share of the limit; of the parts' spread for a limit of 0. */
function deviationsOf(plan: PerformancePlan, extremes: Extremes): Float64Array {
  const deviations = new Float64Array(extremes.min.length);
  for (const limit of limitsOf(plan)) {
    const margins = marginsOf(limit, extremes);
    const size = Math.abs(limit.value) || sigmaOf(margins.filter(Number.isFinite));
    margins.forEach(
      (margin, part) =>
        margin < 0 && (deviations[part] = Math.max(deviations[part], -margin / size)),
    );
  }
  return deviations;
}
