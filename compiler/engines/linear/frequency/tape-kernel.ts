import { integer, Kernel, pair, type Expression } from '../simd/assembler.js';
import { COMPLEX_BYTES, ComplexMath, squaredSize, type Complex } from '../simd/complex.js';
import { INSTRUCTION_LENGTH, OPERATIONS, type Operation } from './tape.js';

/** How many points, each one part at one frequency, an instruction works on. */
export const LANES = 16;
export const SLOT_BYTES = (LANES / 2) * COMPLEX_BYTES;

type Formula = (math: ComplexMath, ...operands: Complex[]) => Complex;

const real = (re: Expression): Complex => ({ re, im: pair.of(0) });

const FORMULAS: Record<Operation, Formula> = {
  add: (math, a, b) => math.add(a, b),
  subtract: (math, a, b) => math.subtract(a, b),
  multiply: (math, a, b) => math.multiply(a, b),
  scale: (_, a, { re }) => ({ re: pair.multiply(a.re, re), im: pair.multiply(a.im, re) }),
  multiplyAdd: (math, a, b, sum) => math.add(sum, math.multiply(a, b)),
  multiplySubtract: (math, a, b, sum) => math.subtract(sum, math.multiply(a, b)),
  reciprocal: (math, a) => math.reciprocal(a),
  largerSize: (math, a, b, weight) =>
    real(pair.larger(math.roughSize(a), pair.multiply(math.roughSize(b), weight.re))),
  addPower: (_, sum, amplitude, weight) =>
    real(pair.add(sum.re, pair.multiply(squaredSize(amplitude), weight.re))),
  update: (math, base, numerator, first, second, size, limit) => {
    const reciprocal = math.reciprocal(math.add(first, second));
    const correction = math.multiply(numerator, reciprocal);
    const { re, im } = math.subtract(base, correction);
    // Rounding is magnified once where the denominator cancels, and again where the result does.
    const magnified = pair.larger(pair.of(1), pair.multiply(size.re, math.roughSize(reciprocal)));
    const doubt = pair.multiply(magnified, math.roughSize(correction));
    // A comparison that holds sets every bit, which is a NaN.
    const spoilt = pair.above(doubt, pair.multiply(limit.re, math.roughSize({ re, im })));
    return { re: pair.or(re, spoilt), im };
  },
};

/** `run(first, end)` carries out the instructions between two addresses, on every lane. */
export function tapeKernel(): Kernel {
  const kernel = new Kernel(2);
  const math = new ComplexMath(kernel);
  const [at, end] = kernel.parameters;
  const field = (index: number): Expression => kernel.local('integer', integer.load(at, 4 * index));
  const writeCase = (formula: Formula) => (): void => {
    const target = field(1);
    const sources = Array.from({ length: formula.length - 1 }, (_, index) => field(2 + index));
    for (let offset = 0; offset < SLOT_BYTES; offset += COMPLEX_BYTES) {
      const operands = sources.map((source) => math.load(source, offset));
      math.store(target, offset, formula(math, ...operands));
    }
  };
  kernel.stepUntil(at, integer.of(4 * INSTRUCTION_LENGTH), end, () =>
    kernel.choose(
      integer.load(at),
      OPERATIONS.map((operation) => writeCase(FORMULAS[operation])),
    ),
  );
  return kernel;
}
