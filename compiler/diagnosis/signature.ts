import { roundToDigits } from '../../runtime/text/format.js';
import type { Signature } from '../../schemas/dictionary.js';
import { nearestTurn } from '../limits/bounds.js';
import { sigmaOf } from '../statistics/summary.js';
import { dot } from '../statistics/vectors.js';
import type { Scatter } from './readings.js';

/** One test's readings of some parts with one fault. */
export interface Readings extends Scatter {
  values: Float64Array;
  wrap?: number;
  /** No reading is taken to be more exact than this, even once the others are known. */
  leastSigma: number;
}

const MOST_SHIFTS = 10;
const PARTS_FOR_EACH_SHIFT = 4;
/** This share of each reading's sigma is kept as its own, for what a few parts cannot show. */
const UNEXPLAINED = 0.05;

/**
 * The readings' covariance by a pivoted Cholesky factorisation: each shift is what goes with the
 * reading that the earlier shifts explain least.
 */
export function fitSignature(tests: readonly Readings[], weight: number): Signature {
  const parts = tests[0]?.values.length ?? 0;
  const residuals = tests.map(({ values, mean, wrap }) =>
    values.map((value) => nearestTurn(value, mean, wrap) - mean || 0),
  );
  const floors = tests.map(({ sigma, leastSigma }) => Math.max(leastSigma, UNEXPLAINED * sigma));
  const shifts: number[][] = [];
  while (shifts.length < Math.min(MOST_SHIFTS, Math.floor(parts / PARTS_FOR_EACH_SHIFT))) {
    const unexplained = residuals.map((residual, t) => sigmaOf(residual, 0) / floors[t]);
    const pivot = unexplained.indexOf(Math.max(...unexplained));
    if (unexplained[pivot] <= 1) break;
    const scale = sigmaOf(residuals[pivot], 0);
    const factor = residuals[pivot].map((value) => value / scale);
    shifts.push(residuals.map((residual) => removeShareOf(factor, residual)));
  }
  const freedom = Math.sqrt((parts - 1) / (parts - 1 - shifts.length)) || 1;
  return {
    weight: roundToDigits(weight, 6),
    mean: tests.map(({ mean }) => roundToDigits(mean, 8)),
    shifts: shifts.map((shift) =>
      shift.map((value, t) => (Math.abs(value) < floors[t] / 100 ? 0 : roundToDigits(value, 4))),
    ),
    sigma: residuals.map((residual, t) =>
      roundToDigits(Math.hypot(freedom * sigmaOf(residual, 0), floors[t]), 3),
    ),
  };
}

/** Takes out of `residual` what goes with `factor`, whose sigma is 1, and says how much that was. */
function removeShareOf(factor: Float64Array, residual: Float64Array): number {
  const share = dot(factor, residual) / (factor.length - 1);
  factor.forEach((value, part) => (residual[part] -= share * value));
  return share;
}
