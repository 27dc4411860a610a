import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { addScaled, dot, lengthOf } from '../statistics/vectors.js';

/** The directions in which parts' observations differ, the widest first. Noise is 1 in each. */
export interface Components {
  mean: Float64Array;
  /** Orthonormal: the observations' left singular vectors. */
  axes: Float64Array[];
  /** The parts' spread along each axis: the singular values. */
  sigmas: number[];
}

/** No part lies further than this from the axes, unless there would be more than `MOST_AXES`. */
const NEGLIGIBLE = 0.05;
const MOST_AXES = 64;

/**
 * The singular value decomposition of some parts' observations. Variables that no observation can
 * tell apart, an ambiguity group, simply give fewer axes.
 */
export function componentsOf(rows: readonly Float64Array[], most: number): Components {
  const mean = new Float64Array(rows[0].length);
  for (const row of rows) addScaled(mean, 1 / rows.length, row);
  const { span, scores } = spanOf(rows.map((row) => row.map((value, i) => value - mean[i])));
  if (span.length === 0) return { mean, axes: [], sigmas: [] };

  const covariance = scores.map((a) => scores.map((b) => dot(a, b) / (rows.length - 1)));
  const { diagonal, leftSingularVectors } = new SingularValueDecomposition(new Matrix(covariance), {
    computeRightSingularVectors: false,
  });
  const sigmas = diagonal.slice(0, most).map(Math.sqrt);
  const axes = sigmas.map((_, k) => {
    const axis = new Float64Array(mean.length);
    span.forEach((direction, j) => addScaled(axis, leftSingularVectors.get(j, k), direction));
    return axis;
  });
  return { mean, axes, sigmas };
}

/** Gram-Schmidt on the furthest part each time, so a long capture costs only its true rank. */
function spanOf(residuals: Float64Array[]): Record<'span' | 'scores', Float64Array[]> {
  const span: Float64Array[] = [];
  const scores: Float64Array[] = [];
  while (span.length < MOST_AXES) {
    const lengths = residuals.map(lengthOf);
    const longest = Math.max(...lengths);
    if (longest < NEGLIGIBLE) break;
    const direction = residuals[lengths.indexOf(longest)].map((value) => value / longest);
    const along = Float64Array.from(residuals, (residual) => dot(direction, residual));
    residuals.forEach((residual, part) => addScaled(residual, -along[part], direction));
    span.push(direction);
    scores.push(along);
  }
  return { span, scores };
}

/** Each part's coordinates along the axes. */
export function scoresOf(
  { mean, axes }: Components,
  rows: readonly Float64Array[],
): Float64Array[] {
  const origin = Float64Array.from(axes, (axis) => dot(axis, mean));
  return rows.map((row) => origin.map((start, k) => dot(axes[k], row) - start));
}
