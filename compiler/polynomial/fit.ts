import { dot } from '../statistics/vectors.js';

/** A polynomial, by its values at the levels and by its coefficients in the power basis. */
interface Polynomial {
  values: Float64Array;
  powers: Float64Array;
}

/**
 * The least-squares fit as weights: coefficient `k` of `a0 + a1 x + ...` is the dot product of row
 * `k` with the readings at `levels`.
 *
 * Powers of x are nearly parallel, so we fit polynomials that are orthonormal over these very
 * levels (Brubeck, Nakatsukasa and Trefethen, "Vandermonde with Arnoldi"), and expand them after.
 */
export function fitWeights(levels: readonly number[], degree: number): Float64Array[] {
  const basis = orthonormalBasis(levels, degree);
  return basis.map((_, k) =>
    Float64Array.from(levels, (_level, i) =>
      basis.reduce((sum, { values, powers }) => sum + powers[k] * values[i], 0),
    ),
  );
}

function orthonormalBasis(levels: readonly number[], degree: number): Polynomial[] {
  const middle = (levels[0] + levels[levels.length - 1]) / 2;
  let next: Polynomial = {
    values: new Float64Array(levels.length).fill(1),
    powers: Float64Array.from({ length: degree + 1 }, (_, k) => (k === 0 ? 1 : 0)),
  };
  const basis: Polynomial[] = [];
  while (basis.length <= degree) {
    // The second pass removes what rounding left of the first.
    for (const earlier of [...basis, ...basis]) removeShareOf(earlier, next);
    const size = Math.sqrt(dot(next.values, next.values));
    const values = next.values.map((value) => value / size);
    const powers = next.powers.map((power) => power / size);
    basis.push({ values, powers });
    next = {
      values: values.map((value, i) => value * (levels[i] - middle)),
      powers: powers.map((power, k) => (powers[k - 1] ?? 0) - middle * power),
    };
  }
  return basis;
}

function removeShareOf(unit: Polynomial, from: Polynomial): void {
  const share = dot(unit.values, from.values);
  unit.values.forEach((value, i) => (from.values[i] -= share * value));
  unit.powers.forEach((power, k) => (from.powers[k] -= share * power));
}
