import type { Feature } from '../measurements/measurement.js';
import { normalQuantile } from '../statistics/normal.js';
import { looksNormal } from '../statistics/normality.js';
import { meanOf, quantileOf, sigmaOf } from '../statistics/summary.js';
import { peakOf } from '../statistics/vectors.js';
import { nearestTurn } from './bounds.js';
import { type EdgeMask, edgeMask, type Scatter, scatterOf } from './edge-mask.js';

/** How one test's numbers vary among good parts, noise included. Each array has one for each. */
export interface Spread extends Reference, Partial<EdgeMask> {
  mean: Float64Array;
  sigma: Float64Array;
  /** The middle, and the scale of each tail. For a normal reading: its mean and its sigma. */
  centre: Float64Array;
  below: Float64Array;
  above: Float64Array;
  /** The floor under `sigma`. */
  least: Float64Array;
}

export interface Reference {
  /** The nominal part's, on a true tester without noise. */
  nominal: Float64Array;
  /** How far a tester that is within its accuracy can move the nominal part's. */
  guard: Float64Array;
  /** For the rule `corners`: the extremes over the tolerance box, with room for the noise. */
  extremes?: { low: Float64Array; high: Float64Array };
}

/** No simulator is exact, so no spread counts as narrower than this share of its reading. */
const LEAST_SPREAD = { relative: 1e-6, absolute: 1e-15 };
/** A tail's scale comes from the quantile that has this many parts beyond it. */
const TAIL_PARTS = 12;
/** Among so many parts, none moves its own score by as much as 1%. */
const AMPLE_PARTS = 1000;
/** A score that would leave less was not measured in sigmas, but in scales of a heavy tail. */
const LEAST_VARIANCE_LEFT = 0.5;

/** The share of so many parts that lies beyond the quantile from which a tail gets its scale. */
export function tailShare(parts: number): number {
  return Math.min(0.05, TAIL_PARTS / parts);
}

export function leastSigma(reading: number, { magnitude = 0 }: Pick<Feature, 'magnitude'>): number {
  return LEAST_SPREAD.relative * Math.max(magnitude, Math.abs(reading)) + LEAST_SPREAD.absolute;
}

/**
 * `values` has a row for each part; a part that could not be simulated is NaN, and is left out.
 * `followTails` gives each side of a reading that is not normal a scale of its own.
 */
export function spreadOf(
  values: Float64Array,
  reference: Reference,
  { wrap, masksEdges, magnitude }: Pick<Feature, 'wrap' | 'masksEdges' | 'magnitude'>,
  followTails: boolean,
): Spread {
  const width = reference.nominal.length;
  const [mean, sigma, centre, below, above, least] = Array.from(
    { length: 6 },
    () => new Float64Array(width),
  );
  const scratch = new Float64Array(values.length / width);
  const scatters: Scatter[] = [];
  // A sample or an angle near zero is no more exact than the others.
  const size = Math.max(peakOf(reference.nominal), magnitude ?? wrap ?? 0);
  for (let point = 0; point < width; point++) {
    let count = 0;
    for (let at = point; at < values.length; at += width) {
      if (!Number.isNaN(values[at]))
        scratch[count++] = nearestTurn(values[at], reference.nominal[point], wrap);
    }
    const column = scratch.subarray(0, count);
    centre[point] = mean[point] = meanOf(column);
    least[point] = leastSigma(mean[point], { magnitude: size });
    below[point] =
      above[point] =
      sigma[point] =
        Math.max(least[point], sigmaOf(column, mean[point]));
    if (followTails || masksEdges) column.sort();
    if (masksEdges) scatters.push(scatterOf(column));
    if (!followTails || looksNormal(column)) continue;

    const tail = tailShare(count);
    const sigmas = -normalQuantile(tail);
    centre[point] = quantileOf(column, 0.5);
    below[point] = Math.max(sigma[point] / 3, (centre[point] - quantileOf(column, tail)) / sigmas);
    above[point] = Math.max(
      sigma[point] / 3,
      (quantileOf(column, 1 - tail) - centre[point]) / sigmas,
    );
  }
  return {
    ...reference,
    mean,
    sigma,
    centre,
    below,
    above,
    least,
    ...(masksEdges && edgeMask(scatters, reference.nominal)),
  };
}

/** How many of its tail's scales the furthest of a part's numbers lies from the centre. */
export function scoreOf(
  spread: Spread,
  wrap: number | undefined,
  row: Float64Array,
  at: number,
): number {
  const { centre, below, above, masked } = spread;
  let score = 0;
  for (let point = 0; point < centre.length; point++) {
    const away = nearestTurn(row[at + point], centre[point], wrap) - centre[point];
    // A sample that is not tested must still tell of a failed simulation.
    const scales = away > 0 ? away / above[point] : -away / below[point];
    score = Math.max(score, masked?.[point] ? 0 * scales : scales);
  }
  return score;
}

/**
 * The score of one of the `parts` that gave the spread, had it not been among them. It drew the
 * centre towards itself and widened the scale, as no later part will.
 */
export function scoreIfLeftOut(score: number, parts: number): number {
  if (parts >= AMPLE_PARTS) return score;
  const distance = (score * parts) / (parts - 1);
  const varianceLeft = (parts - 1 - score * distance) / (parts - 2);
  return distance / Math.sqrt(Math.max(LEAST_VARIANCE_LEFT, varianceLeft));
}
