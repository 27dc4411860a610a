/** The limits of each of a test's numbers. An infinite one is no limit. */
export interface Bounds {
  low: Float64Array;
  high: Float64Array;
}

/** Bounds, with the yardstick by which a reading's distance from them is told. */
export interface Band extends Bounds {
  /** Half the distance between the limits, or three sigmas where there is only one. */
  reach: Float64Array;
  wrap?: number;
}

/** Further out than this, one excursion is as good as another. */
const MOST_EXCURSION = 1000;

/** An angle, with whole turns added to bring it nearest to `near`. */
export function nearestTurn(value: number, near: number, wrap: number | undefined): number {
  if (wrap === undefined || Math.abs(value) > 1e9) return value;
  return value + wrap * Math.floor((near - value) / wrap + 0.5);
}

export function bandOf({ low, high }: Bounds, sigma: ArrayLike<number>, wrap?: number): Band {
  const reach = low.map((_, point) => {
    const half = (high[point] - low[point]) / 2;
    return Number.isFinite(half) && half > 0 ? half : 3 * sigma[point] || Number.MIN_VALUE;
  });
  return { low, high, reach, wrap };
}

/** How far out one number lies: 0 in the middle of its limits, 1 on a limit, and more beyond. */
export function excursionAt(
  { low, high, reach, wrap }: Band,
  point: number,
  value: number,
): number {
  if (wrap !== undefined) {
    const middle = Number.isFinite(low[point])
      ? low[point] + reach[point]
      : high[point] - reach[point];
    value = nearestTurn(value, middle, wrap);
  }
  const beyond = Math.max(value - high[point], low[point] - value) / reach[point];
  return Math.max(-MOST_EXCURSION, Math.min(MOST_EXCURSION, 1 + beyond));
}

/** The excursion of the worst of a part's numbers. It passes up to 1. NaN if any number is. */
export function excursionOf(band: Band, row: ArrayLike<number>, at: number): number {
  let worst = -MOST_EXCURSION;
  for (let point = 0; point < band.low.length; point++) {
    worst = Math.max(worst, excursionAt(band, point, row[at + point]));
  }
  return worst;
}
