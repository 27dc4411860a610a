import { nearestTurn } from '../limits/bounds.js';
import type { Column } from './detection-table.js';

/**
 * How far two results of one test lie apart, in sigmas of the good parts. Where those hardly
 * vary, a tenth of the limits' reach stands in for their sigma.
 */
export function sigmasApart(
  { spread, band }: Column,
  a: Float64Array,
  b: Float64Array,
  at: number,
): number {
  let furthest = 0;
  spread.sigma.forEach((sigma, point) => {
    const apart = Math.abs(nearestTurn(a[at + point], b[at + point], band.wrap) - b[at + point]);
    furthest = Math.max(furthest, apart / Math.max(sigma, band.reach[point] / 10));
  });
  return furthest;
}
