import { dot } from '../../runtime/arithmetic.js';
import { sumOf } from './summary.js';

export { dot };

export function lengthOf(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector));
}

/** The largest size among the values. NaN counts as 0. */
export function peakOf(values: Iterable<number>): number {
  let peak = 0;
  for (const value of values) peak = Math.max(peak, Math.abs(value) || 0);
  return peak;
}

/** Adds `times` a vector to `sum`, in place. */
export function addScaled(sum: Float64Array, times: number, vector: Float64Array): void {
  for (let i = 0; i < vector.length; i++) sum[i] += times * vector[i];
}

export function joined(vectors: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(sumOf(vectors.map(({ length }) => length)));
  let at = 0;
  for (const vector of vectors) {
    whole.set(vector, at);
    at += vector.length;
  }
  return whole;
}
