import { meanOf, sigmaOf } from '../statistics/summary.js';
import { addScaled, dot } from '../statistics/vectors.js';
import { componentsOf, scoresOf } from './components.js';

/** A fit needs this many parts for each of its axes. */
export const PARTS_PER_AXIS = 3;

/**
 * The mean squared error with which noisy observations give a performance: equation 12 of Pronath
 * et al. The linear model has a variable for each sampled part rather than for each tolerance. For
 * a linear dependence that is the same; for any other, it counts what the model misses too.
 */
export function estimationError(rows: readonly Float64Array[], values: Float64Array): number {
  const parts = rows.length;
  const components = componentsOf(rows, Math.floor(parts / PARTS_PER_AXIS));
  const mean = meanOf(values);
  const covariances = new Float64Array(components.axes.length);
  scoresOf(components, rows).forEach((scores, part) =>
    addScaled(covariances, (values[part] - mean) / (parts - 1), scores),
  );
  // Along an axis narrower than the noise, the pseudo-inverse would add more error than it removes.
  const sigmas = Float64Array.from(components.sigmas.filter((sigma) => sigma > 1));
  const g = sigmas.map((sigma, k) => covariances[k] / sigma);
  const h = sigmas.map((sigma, k) => g[k] / sigma);
  const unexplained = Math.max(0, sigmaOf(values) ** 2 - dot(g, g));
  // A fit flatters the parts that it was made on: generalised cross-validation takes that back.
  return dot(h, h) + unexplained / (1 - sigmas.length / (parts - 1)) ** 2;
}

/** The columns that together best predict some values, each chosen for what it adds to the rest. */
export function bestObservations(
  rows: readonly Float64Array[],
  values: Float64Array,
  most: number,
): number[] {
  // Each column goes on with its own noise, in the slot that it gets once it is chosen.
  const centred = (column: Float64Array): Float64Array => {
    const [mean, padded] = [meanOf(column), new Float64Array(rows.length + most)];
    column.forEach((value, part) => (padded[part] = (value - mean) / Math.sqrt(rows.length)));
    return padded;
  };
  const target = centred(values);
  const columns = Array.from(rows[0], (_, i) => centred(Float64Array.from(rows, (row) => row[i])));
  const chosen: number[] = [];
  while (chosen.length < Math.min(most, columns.length)) {
    const gains = columns.map((column, i) =>
      chosen.includes(i) ? -1 : dot(column, target) ** 2 / (dot(column, column) + 1),
    );
    const best = gains.reduce((found, gain, i) => (gain > gains[found] ? i : found), 0);
    const pivot = columns[best].slice();
    pivot[rows.length + chosen.length] = 1;
    const square = dot(pivot, pivot);
    for (const each of [target, ...columns]) addScaled(each, -dot(each, pivot) / square, pivot);
    chosen.push(best);
  }
  return chosen.sort((a, b) => a - b);
}
