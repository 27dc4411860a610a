import { quantileOf } from '../statistics/summary.js';

/** The sigma of a normal distribution, for each unit between its quartiles. */
const SIGMA_PER_QUARTILE_RANGE = 0.7413;
/** A good part this many of the usual sigmas out is on the other side of an edge. */
const OUTLIER_SIGMAS = 9;
/** These are shares of the whole capture's swing. */
const LEAST_OUTLIER = 0.002;
const MOST_QUARTILE_RANGE = 0.5;

/** Whether good parts disagree on a sample: they fall into two camps, or a few lie far out. */
export function isOnEdge(ascending: Float64Array, swing: number): boolean {
  const [lower, median, upper] = [0.25, 0.5, 0.75].map((share) => quantileOf(ascending, share));
  const furthest = Math.max(median - ascending[0], ascending[ascending.length - 1] - median);
  const usual = Math.max(
    SIGMA_PER_QUARTILE_RANGE * (upper - lower),
    upper === lower ? smallestGap(ascending) : 0,
  );
  if (furthest > Math.max(OUTLIER_SIGMAS * usual, LEAST_OUTLIER * swing)) return true;
  // Two camps leave the middle empty; a wide spread of the process does not.
  const middle = quantileOf(ascending, 0.6) - quantileOf(ascending, 0.4);
  const crowd = Math.min(median - lower, upper - median);
  return (
    upper - lower > MOST_QUARTILE_RANGE * swing &&
    (middle > 0.8 * (upper - lower) || crowd < 0.05 * (upper - lower))
  );
}

/** A converter's step, where it hides all other spread. */
function smallestGap(ascending: Float64Array): number {
  let smallest = Infinity;
  for (let i = 1; i < ascending.length; i++) {
    if (ascending[i] > ascending[i - 1])
      smallest = Math.min(smallest, ascending[i] - ascending[i - 1]);
  }
  return Number.isFinite(smallest) ? smallest : 0;
}

/** The next part's edge may fall one sample further than any that we have seen. */
export function widened(onEdge: Uint8Array): Uint8Array {
  return onEdge.map((flag, i) => flag || onEdge[i - 1] || onEdge[i + 1] || 0);
}
