import type { Signature } from '../../schemas/dictionary.js';
import { dot } from '../arithmetic.js';

/** Student's t has longer tails than the normal, as real parts have than their simulations. */
const FREEDOM = 12;
/** Readings match a signature up to this many sigmas beyond its parts' usual distance. */
const REACH = 6;

/** The greatest squared distance at which so many readings still match. */
export function farthestMatch(readings: number): number {
  return (Math.sqrt(readings) + REACH) ** 2;
}

/** How far the logarithm of the likelihood has fallen at a squared distance. */
export function falloffAt(squared: number, readings: number): number {
  return ((FREEDOM + readings) / 2) * Math.log1p(squared / FREEDOM);
}

/** A signature, cut down to the readings that were taken. */
export interface Likelihood {
  /** The readings' squared Mahalanobis distance. Above `most`, it may be given as infinite. */
  distanceSquared(readings: Float64Array, most: number): number;
  /** The logarithm of the volume over which the readings scatter. */
  logVolume: number;
}

/**
 * In units of `sigma` the covariance is `I + G'G`, with the shifts as the rows of `G`. By
 * Woodbury's identity its inverse is `I - W'W`, where `L W = G` and `L L' = I + G G'`, so that a
 * distance takes one dot product for each shift. `wraps` holds each test's full turn, or 0.
 */
export function likelihoodOf(signature: Signature, taken: number[], wraps: number[]): Likelihood {
  const mean = Float64Array.from(taken, (test) => signature.mean[test]);
  const scales = Float64Array.from(taken, (test) => 1 / signature.sigma[test]);
  const turns = Float64Array.from(taken, (test) => wraps[test]);
  let logVolume = scales.reduce((sum, scale) => sum - Math.log(scale), 0);

  const directions: Float64Array[] = [];
  for (const shift of signature.shifts) {
    const row = Float64Array.from(taken, (test, i) => shift[test] * scales[i]);
    const lower = directions.map((earlier) => dot(row, earlier));
    const pivot = Math.sqrt(1 + dot(row, row) - lower.reduce((sum, l) => sum + l * l, 0));
    const overlap = (i: number): number =>
      lower.reduce((sum, l, j) => sum + l * directions[j][i], 0);
    directions.push(row.map((value, i) => (value - overlap(i)) / pivot));
    logVolume += Math.log(pivot);
  }

  const variances = Float64Array.from(taken, (test, i) =>
    signature.shifts.reduce((sum, shift) => sum + (shift[test] * scales[i]) ** 2, 1),
  );
  const offsets = new Float64Array(taken.length);
  function distanceSquared(readings: Float64Array, most: number): number {
    for (let i = 0; i < offsets.length; i++) {
      const offset = readings[i] - mean[i];
      const wholeTurns = turns[i] > 0 ? turns[i] * Math.round(offset / turns[i]) : 0;
      offsets[i] = (offset - wholeTurns) * scales[i];
      // One reading alone rules out most signatures.
      if (offsets[i] * offsets[i] > most * variances[i]) return Infinity;
    }
    let sum = dot(offsets, offsets);
    for (const direction of directions) sum -= dot(direction, offsets) ** 2;
    return Math.max(0, sum);
  }
  return { distanceSquared, logVolume };
}
