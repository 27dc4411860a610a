/** Over the length of `a`. */
export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Adds `times` a vector to `sum`, in place. */
export function addScaled(sum: Float64Array, times: number, vector: Float64Array): void {
  for (let i = 0; i < vector.length; i++) sum[i] += times * vector[i];
}

export function joined(vectors: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(vectors.reduce((length, each) => length + each.length, 0));
  vectors.reduce((at, each) => (whole.set(each, at), at + each.length), 0);
  return whole;
}

/** The largest size among the values. NaN counts as 0. */
export function peakOf(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
}
