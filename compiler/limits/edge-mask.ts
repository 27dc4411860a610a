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
  /** The reading furthest from the median, its distance, and the distance of the next. */
  extreme: number;
  furthest: number;
  nextFurthest: number;
}

export function scatterOf(ascending: Float64Array): Scatter {
  const [lower, median, upper] = [0.25, 0.5, 0.75].map((share) => quantileOf(ascending, share));
  const last = ascending.length - 1;
  const isLowest = median - ascending[0] > ascending[last] - median;
  const extreme = ascending[isLowest ? 0 : last];
  const [low, high] = isLowest ? [1, last] : [0, last - 1];
  return {
    sigma: upper > lower ? SIGMA_PER_QUARTILE_RANGE * (upper - lower) : smallestGap(ascending),
    extreme,
    furthest: Math.abs(extreme - median),
    nextFurthest: Math.max(median - ascending[low], ascending[high] - median),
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

export interface EdgeMask {
  /** 1 for a sample that goes untested, because good parts disagree on it. */
  masked: Uint8Array;
  /** Readings that alone got their sample masked. Had their part come later, it would have failed. */
  loneReadings: { point: number; value: number }[];
}

/**
 * Masks each sample on which good parts disagree, as they do on a logic edge, and its two
 * neighbours: the next part's edge may fall one sample further than any that we have seen.
 */
export function edgeMask(scatters: readonly Scatter[], nominal: Float64Array): EdgeMask {
  const swing = nominal.reduce((a, b) => Math.max(a, b)) - nominal.reduce((a, b) => Math.min(a, b));
  const usual = quantileOf(Float64Array.from(scatters, ({ furthest }) => furthest).sort(), 0.5);
  const [onEdge, onEdgeTwice] = (['furthest', 'nextFurthest'] as const).map((distance) =>
    scatters.map(
      (scatter) =>
        scatter[distance] > Math.max(OUTLIERS.sigmas * scatter.sigma, OUTLIERS.swing * swing) ||
        scatter[distance] > Math.max(SCATTER.times * usual, SCATTER.swing * swing),
    ),
  );
  const isNear = (edges: boolean[], i: number): boolean => edges[i - 1] || edges[i] || edges[i + 1];
  return {
    masked: Uint8Array.from(onEdge, (_, i) => (isNear(onEdge, i) ? 1 : 0)),
    loneReadings: scatters.flatMap(({ extreme }, point) =>
      onEdge[point] && !isNear(onEdgeTwice, point) ? [{ point, value: extreme }] : [],
    ),
  };
}

/** The parts that gave the lone readings. `values` has a row of `width` for each part. */
export function lonePartsOf(
  { loneReadings = [] }: Partial<EdgeMask>,
  values: Float64Array,
  width: number,
): number[] {
  return loneReadings.map(({ point, value }) => {
    let part = 0;
    while (values[part * width + point] !== value) part++;
    return part;
  });
}
