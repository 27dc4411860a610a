import { quantileOf } from '../statistics/summary.js';

/** The sigma of a normal distribution, for each unit between its quartiles. */
const SIGMA_PER_QUARTILE_RANGE = 0.7413;
/** A few parts lie far out: by so many of their sample's usual sigmas, and this share of the swing. */
const OUTLIERS = { sigmas: 9, swing: 0.002 };
/** Parts scatter: by so many times the capture's usual scatter, and this share of the swing. */
const SCATTER = { times: 10, swing: 0.25 };

/** How good parts differ in one sample. */
export interface Scatter {
  /** From the middle half of the parts. */
  sigma: number;
  /** The furthest part's distance from the median. */
  furthest: number;
}

export function scatterOf(ascending: Float64Array): Scatter {
  const [lower, median, upper] = [0.25, 0.5, 0.75].map((share) => quantileOf(ascending, share));
  return {
    sigma: upper > lower ? SIGMA_PER_QUARTILE_RANGE * (upper - lower) : smallestGap(ascending),
    furthest: Math.max(median - ascending[0], ascending[ascending.length - 1] - median),
  };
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

/**
 * 1 for each sample on which good parts disagree, as they do on a logic edge, and for its two
 * neighbours: the next part's edge may fall one sample further than any that we have seen.
 */
export function edgeMask(scatters: readonly Scatter[], nominal: Float64Array): Uint8Array {
  const swing = nominal.reduce((a, b) => Math.max(a, b)) - nominal.reduce((a, b) => Math.min(a, b));
  const usual = quantileOf(Float64Array.from(scatters, ({ furthest }) => furthest).sort(), 0.5);
  const onEdge = scatters.map(
    ({ sigma, furthest }) =>
      furthest > Math.max(OUTLIERS.sigmas * sigma, OUTLIERS.swing * swing) ||
      furthest > Math.max(SCATTER.times * usual, SCATTER.swing * swing),
  );
  return Uint8Array.from(onEdge, (is, i) => (is || onEdge[i - 1] || onEdge[i + 1] ? 1 : 0));
}
