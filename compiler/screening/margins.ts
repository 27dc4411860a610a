import { excursionAt, nearestTurn } from '../limits/bounds.js';
import { normalQuantile } from '../statistics/normal.js';
import { looksNormal } from '../statistics/normality.js';
import { meanOf, quantileOf, sigmaOf } from '../statistics/summary.js';
import type { Column } from './detection-table.js';

/** Beyond these margins a nominal run settles the matter, and Monte Carlo is not needed. */
export const CLEARLY_DETECTED = 12;
export const CLEARLY_MISSED = -3;

/** Where nothing varies, margins still rank by excursion, as if it varied by this much. */
const LEAST_SIGMA = 1e-3;

/** From one noise-free run, taking the fault's spread to be the good parts'. */
export function nominalMargin({ band, spread }: Column, row: Float64Array, at: number): number {
  let widest = -Infinity;
  for (let point = 0; point < band.low.length; point++) {
    const sigma = Math.max(LEAST_SIGMA, spread.sigma[point] / band.reach[point]);
    widest = Math.max(widest, (excursionAt(band, point, row[at + point]) - 1) / sigma);
  }
  return Number.isNaN(widest) ? -Infinity : widest;
}

export function distanceOf({ band, spread }: Column, row: Float64Array, at: number): number {
  let furthest = 0;
  for (let point = 0; point < band.low.length; point++) {
    if (band.low[point] === -Infinity && band.high[point] === Infinity) continue;
    const good = spread.nominal[point];
    const away = Math.abs(nearestTurn(row[at + point], good, band.wrap) - good);
    furthest = Math.max(furthest, away / spread.sigma[point]);
  }
  return furthest;
}

/**
 * From the excursions of some faulty parts: by their mean and sigma where they pass for normal,
 * and else by their own distribution. A part that could not be simulated counts as a miss.
 */
export function sampledMargin(excursions: Float64Array): number {
  const count = excursions.length;
  const mean = meanOf(excursions);
  const ifNormal = (mean - 1) / Math.max(LEAST_SIGMA, sigmaOf(excursions, mean));
  let caught = 0;
  for (const excursion of excursions) caught += excursion > 1 ? 1 : 0;
  const counted = normalQuantile(Math.min(count - 0.5, Math.max(0.5, caught)) / count);
  if (Number.isNaN(mean)) return caught === 0 ? -Infinity : counted;
  if (
    (caught === count && ifNormal > CLEARLY_DETECTED) ||
    (caught === 0 && ifNormal < CLEARLY_MISSED)
  )
    return ifNormal;

  const ascending = excursions.toSorted();
  if (looksNormal(ascending)) return ifNormal;
  if (caught < count) return counted;
  // None escaped, so only the side that faces the limit matters.
  const median = quantileOf(ascending, 0.5);
  return (median - 1) / Math.max(LEAST_SIGMA, (median - ascending[0]) / counted);
}
