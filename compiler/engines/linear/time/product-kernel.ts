import { integer, Kernel, pair } from '../simd/assembler.js';

/** The most columns whose sums fit in the processor's registers. */
export const WIDEST_BLOCK = 24;
/** The workspace's first double holds the kernel's `weight`. */
export const WEIGHT_PLACE = 0;

/** Smaller results become 0, or their products would be subnormal numbers, which are very slow. */
const NEGLIGIBLE = 1e-150;

/**
 * `run(target, start, left, right, rowsBytes, depthBytes, strideBytes)` sets target = weight start +
 * left right, for rows that are a multiple of `block` columns long. It passes over the zeros of
 * `left`. It finishes each row before it reads the next, so with `target` one row on from `left`, it
 * runs a recurrence.
 */
export function productKernel(block: number): Kernel {
  const kernel = new Kernel(7);
  const [target, start, left, right, rowsBytes, depthBytes, stride] = kernel.parameters;
  const { add, of } = integer;
  const offsets = Array.from({ length: block / 2 }, (_, index) => 16 * index);
  const row = kernel.local('integer', of(0));

  kernel.stepUntil(row, stride, rowsBytes, () => {
    const column = kernel.local('integer', of(0));
    kernel.stepUntil(column, of(8 * block), stride, () => {
      const sums = offsets.map(() => kernel.local('pair', pair.of(0)));
      const factorAt = kernel.local('integer', add(left, row));
      const rightAt = kernel.local('integer', add(right, column));
      kernel.stepUntil(factorAt, of(8), kernel.local('integer', add(factorAt, depthBytes)), () => {
        kernel.when(integer.nonzeroAt(factorAt), () => {
          const factor = kernel.local('pair', pair.loadBoth(factorAt));
          sums.forEach((sum, k) =>
            kernel.set(sum, pair.add(sum, pair.multiply(factor, pair.load(rightAt, offsets[k])))),
          );
        });
        kernel.increase(rightAt, stride);
      });
      const [from, to] = [start, target].map((matrix) => add(matrix, add(row, column)));
      const weight = pair.loadBoth(of(8 * WEIGHT_PLACE));
      sums.forEach((sum, k) => {
        kernel.set(sum, pair.add(sum, pair.multiply(weight, pair.load(from, offsets[k]))));
        const isNegligible = pair.above(pair.of(NEGLIGIBLE), pair.abs(sum));
        kernel.store(to, offsets[k], pair.without(sum, isNegligible));
      });
    });
  });
  return kernel;
}
