// What the floor and the compiler both compute, so that they agree to the last bit.

/** Over the length of `a`. */
export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The value below which a share of ascending values lie, by linear interpolation. */
export function quantileOf(ascending: ArrayLike<number>, share: number): number {
  const position = share * (ascending.length - 1);
  const [below, above] = [ascending[Math.floor(position)], ascending[Math.ceil(position)]];
  return below + (above - below) * (position % 1);
}
