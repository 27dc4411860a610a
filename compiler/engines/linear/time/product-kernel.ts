import { integer, Kernel, pair, type Expression } from '../simd/assembler.js';

/** Rows are padded to a multiple of this many doubles. */
export const ROW_BLOCK = 8;
/** The workspace's first double holds the kernel's `weight`. */
export const WEIGHT_PLACE = 0;

/** Smaller results become 0, or their products would be subnormal numbers, which are very slow. */
const NEGLIGIBLE = 1e-150;

/**
 * `run(target, start, left, right, rowsBytes, depthBytes, strideBytes)` sets target = weight start +
 * left right. It passes over the zeros of `left`. It finishes each row before it reads the next, so
 * with `target` one row on from `left`, it runs a recurrence.
 */
export function productKernel(): Kernel {
  const kernel = new Kernel(7);
  const [target, start, left, right, rowsBytes, depthBytes, stride] = kernel.parameters;
  const { add, of } = integer;
  const weight = kernel.local('pair', pair.loadBoth(of(8 * WEIGHT_PLACE)));
  const row = kernel.local('integer', of(0));

  /** Replaces each pair of the target's row, given that and the pair of another row. */
  function alongRow(
    other: Expression,
    formula: (own: Expression, by: Expression) => Expression,
  ): void {
    const to = kernel.local('integer', add(target, row));
    const from = kernel.local('integer', other);
    kernel.stepUntil(to, of(8 * ROW_BLOCK), kernel.local('integer', add(to, stride)), () => {
      for (let offset = 0; offset < 8 * ROW_BLOCK; offset += 16) {
        kernel.store(to, offset, formula(pair.load(to, offset), pair.load(from, offset)));
      }
      kernel.increase(from, of(8 * ROW_BLOCK));
    });
  }

  kernel.stepUntil(row, stride, rowsBytes, () => {
    alongRow(add(start, row), (_, by) => pair.multiply(weight, by));
    const factorAt = kernel.local('integer', add(left, row));
    const rightRow = kernel.local('integer', right);
    kernel.stepUntil(factorAt, of(8), kernel.local('integer', add(factorAt, depthBytes)), () => {
      kernel.when(integer.nonzeroAt(factorAt), () => {
        const factor = kernel.local('pair', pair.loadBoth(factorAt));
        alongRow(rightRow, (own, by) => pair.add(own, pair.multiply(factor, by)));
      });
      kernel.increase(rightRow, stride);
    });
    alongRow(target, (own) => pair.without(own, pair.above(pair.of(NEGLIGIBLE), pair.abs(own))));
  });
  return kernel;
}
