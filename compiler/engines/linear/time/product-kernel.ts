import { integer, Kernel, pair, type Expression } from '../simd/assembler.js';

/** The most columns whose sums fit in the processor's registers. */
export const WIDEST_BLOCK = 24;
/** The workspace begins with the kernel's `weight`, and then room for two doubles a column. */
export const WEIGHT_PLACE = 0;
export const LIST_PLACE = 2;

/** Smaller results become 0. That keeps matrices sparse, and slow subnormal numbers away. */
const NEGLIGIBLE = 1e-40;

const { add, of } = integer;

/** Calls `use` for each factor of a row of `left`, with the row of `right` that it multiplies. */
type Factors = (use: (factorAt: Expression, rightRow: Expression) => void) => void;

/**
 * Both kernels are `run(target, start, left, right, rowsBytes, depthBytes, widthBytes, strideBytes)`
 * and set target = weight start + left right. They pass over the zeros of `left`. They finish each
 * row before they read the next, so with `target` one row on from `left`, they run a recurrence.
 */
class Product {
  readonly kernel = new Kernel(8);
  readonly row = this.kernel.local('integer', of(0));

  constructor(private readonly block: number) {}

  eachRow(body: () => void): Kernel {
    const [, , , , rowsBytes, , , stride] = this.kernel.parameters;
    this.kernel.stepUntil(this.row, stride, rowsBytes, body);
    return this.kernel;
  }

  readonly nonzeroFactors: Factors = (use) => {
    const { kernel } = this;
    const [, , left, right, , depthBytes, , stride] = kernel.parameters;
    const factorAt = kernel.local('integer', add(left, this.row));
    const rightRow = kernel.local('integer', right);
    kernel.stepUntil(factorAt, of(8), kernel.local('integer', add(factorAt, depthBytes)), () => {
      kernel.when(integer.nonzeroAt(factorAt), () => use(factorAt, rightRow));
      kernel.increase(rightRow, stride);
    });
  };

  /** Works out and stores the block of the row that begins at `column`, and returns it. */
  writeBlock(column: Expression, factors: Factors): Expression[] {
    const { kernel } = this;
    const sums = Array.from({ length: this.block / 2 }, () => kernel.local('pair', pair.of(0)));
    const addMultiple = (factorAt: Expression, from: Expression): void => {
      const factor = kernel.local('pair', pair.loadBoth(factorAt));
      const at = kernel.local('integer', add(from, column));
      sums.forEach((sum, k) =>
        kernel.set(sum, pair.add(sum, pair.multiply(factor, pair.load(at, 16 * k)))),
      );
    };
    const [target, start] = kernel.parameters;
    factors(addMultiple);
    addMultiple(of(8 * WEIGHT_PLACE), add(start, this.row));
    const to = kernel.local('integer', add(target, add(this.row, column)));
    const negligible = kernel.local('pair', pair.of(NEGLIGIBLE));
    sums.forEach((sum, k) => {
      kernel.set(sum, pair.without(sum, pair.above(negligible, pair.abs(sum))));
      kernel.store(to, 16 * k, sum);
    });
    return sums;
  }
}

/** For rows of one block. */
export function narrowProductKernel(block: number): Kernel {
  const product = new Product(block);
  return product.eachRow(() => product.writeBlock(of(0), product.nonzeroFactors));
}

/**
 * For rows of several blocks. A row ends in a pair of doubles for each block, which is 0 where the
 * whole block is. The kernel keeps those marks, and passes over the empty blocks of `right`.
 */
export function wideProductKernel(block: number): Kernel {
  const product = new Product(block);
  const { kernel, row } = product;
  const [target, , , , , , widthBytes] = kernel.parameters;
  return product.eachRow(() => {
    const listEnd = kernel.local('integer', of(8 * LIST_PLACE));
    product.nonzeroFactors((factorAt, rightRow) => {
      kernel.store(listEnd, 0, pair.loadBoth(factorAt));
      kernel.storeInteger(listEnd, 8, rightRow);
      kernel.increase(listEnd, of(16));
    });
    const column = kernel.local('integer', of(0));
    const mark = kernel.local('integer', widthBytes);
    const listed: Factors = (use) => {
      const item = kernel.local('integer', of(8 * LIST_PLACE));
      kernel.when(integer.below(item, listEnd), () =>
        kernel.stepUntil(item, of(16), listEnd, () => {
          const rightRow = kernel.local('integer', integer.load(item, 8));
          kernel.when(pair.hasBits(pair.load(add(rightRow, mark))), () => use(item, rightRow));
        }),
      );
    };
    kernel.stepUntil(column, of(8 * block), widthBytes, () => {
      const bits = product.writeBlock(column, listed).reduce((all, sum) => pair.or(all, sum));
      kernel.store(add(target, add(row, mark)), 0, bits);
      kernel.increase(mark, of(16));
    });
  });
}
