import { roundToDigits } from '../../runtime/text/format.js';
import { dot, lengthOf } from '../statistics/vectors.js';
import type { Feature } from './measurement.js';

const WEIGHT_DIGITS = 12;

/** A test that the evaluator computes as a dot product over its own capture. */
export function weightedSum(weights: Float64Array, unit: string): Feature {
  return {
    unit,
    width: 1,
    compute(observation, out, at) {
      out[at] = dot(weights, observation);
    },
    lower: ({ low: [low], high: [high] }, where) => ({
      low: Number.isFinite(low) ? low : null,
      high: Number.isFinite(high) ? high : null,
      unit,
      formula: { kind: 'dot', offset: 0, terms: [{ ...where, weights: writtenWeights(weights) }] },
    }),
  };
}

/** Weights as a program holds them: without the digits that are only rounding. */
export function writtenWeights(weights: Float64Array): number[] {
  const least = 10 ** -WEIGHT_DIGITS * lengthOf(weights);
  return Array.from(weights, (weight) =>
    Math.abs(weight) < least ? 0 : roundToDigits(weight, WEIGHT_DIGITS),
  );
}
