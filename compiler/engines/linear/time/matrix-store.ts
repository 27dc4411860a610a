import type { Compiled, Workspace } from '../simd/workspace.js';
import {
  LIST_PLACE,
  narrowProductKernel,
  wideProductKernel,
  WEIGHT_PLACE,
  WIDEST_BLOCK,
} from './product-kernel.js';

/** Where a matrix begins in the workspace, in doubles. */
export type Matrix = number;

/** Dense matrices in the workspace, all with one number of columns. */
export class MatrixStore {
  /** How many rows the right factor of a product has. */
  size = 0;
  stride = 0;
  private width = 0;
  private top = 0;
  private kernel!: Compiled;

  constructor(private readonly workspace: Workspace) {}

  /** Valid until the next `allocate`. */
  get doubles(): Float64Array {
    return this.workspace.doubles;
  }

  /** Forgets all matrices. */
  reset(size: number, columns: number): void {
    this.size = size;
    const blocks = Math.ceil(columns / WIDEST_BLOCK);
    const block = 2 * Math.ceil(columns / blocks / 2);
    this.kernel = this.workspace.kernel(
      blocks > 1 ? wideProductKernel : narrowProductKernel,
      block,
    );
    this.width = blocks * block;
    this.stride = this.width + (blocks > 1 ? 2 * blocks : 0);
    this.top = LIST_PLACE + 2 * size;
  }

  /** A matrix that holds whatever was there. */
  allocate(rows: number): Matrix {
    const matrix = this.top;
    this.workspace.reserve((this.top += rows * this.stride));
    return matrix;
  }

  zeros(rows: number): Matrix {
    const matrix = this.allocate(rows);
    this.doubles.fill(0, matrix, this.top);
    return matrix;
  }

  /** Readies a square matrix whose entries were set by hand to be the right factor of a product. */
  seal(matrix: Matrix): Matrix {
    const { doubles, stride, width } = this;
    for (let row = matrix; row < matrix + this.size * stride && width < stride; row += stride) {
      const block = (2 * width) / (stride - width);
      for (let j = 0; j < width; j++) {
        if (doubles[row + j] !== 0) doubles[row + width + 2 * Math.floor(j / block)] = 1;
      }
    }
    return matrix;
  }

  copy(target: Matrix, source: Matrix, rows: number): void {
    const { doubles } = this;
    for (let i = 0; i < rows * this.stride; i++) doubles[target + i] = doubles[source + i];
  }

  /** target = weight start + left right, where all but `right` have `rows` rows. */
  product(
    target: Matrix,
    weight: number,
    start: Matrix,
    left: Matrix,
    right: Matrix,
    rows: number,
  ): void {
    const stride = 8 * this.stride;
    this.doubles[WEIGHT_PLACE] = weight;
    this.kernel(
      8 * target,
      8 * start,
      8 * left,
      8 * right,
      rows * stride,
      8 * this.size,
      8 * this.width,
      stride,
    );
  }
}
