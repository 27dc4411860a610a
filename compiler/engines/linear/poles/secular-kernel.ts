import { integer, Kernel, pair } from '../simd/assembler.js';
import { COMPLEX_BYTES, ComplexMath, type Complex } from '../simd/complex.js';

/** The workspace holds the point s, then the sums, then the terms, in pairs of complex numbers. */
export const SUMS = { value: 1, slope: 2, pull: 3 };
export const FIRST_TERM = 4;
/** Each two terms are their poles p, their residues r, and the guesses z of the roots. */
export const TERM = { pole: 0, residue: 1, guess: 2, length: 3 };

/**
 * `run(end)` sums over the terms, even and odd ones apart:
 * value = r / (s - p), slope = r / (s - p)^2, and pull = 1 / (s - p) - 1 / (s - z).
 */
export function secularKernel(): Kernel {
  const kernel = new Kernel(1);
  const math = new ComplexMath(kernel);
  const origin = integer.of(0);
  const point = math.load(origin, 0);
  const [value, slope, pull] = Object.keys(SUMS).map(() => math.keep(pair.of(0), pair.of(0)));
  const addTo = (sum: Complex, term: Complex): void => {
    kernel.set(sum.re, pair.add(sum.re, term.re));
    kernel.set(sum.im, pair.add(sum.im, term.im));
  };
  const at = kernel.local('integer', integer.of(FIRST_TERM * COMPLEX_BYTES));
  const field = (index: number): Complex => math.load(at, index * COMPLEX_BYTES);
  kernel.stepUntil(at, integer.of(TERM.length * COMPLEX_BYTES), kernel.parameters[0], () => {
    const nearness = math.reciprocal(math.subtract(point, field(TERM.pole)));
    const share = math.multiply(field(TERM.residue), nearness);
    addTo(value, share);
    addTo(slope, math.multiply(share, nearness));
    addTo(pull, math.subtract(nearness, math.reciprocal(math.subtract(point, field(TERM.guess)))));
  });
  math.store(origin, SUMS.value * COMPLEX_BYTES, value);
  math.store(origin, SUMS.slope * COMPLEX_BYTES, slope);
  math.store(origin, SUMS.pull * COMPLEX_BYTES, pull);
  return kernel;
}
