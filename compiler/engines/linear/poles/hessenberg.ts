import type { Compiled, Workspace } from '../simd/workspace.js';
import { eliminationKernel, REFLECTION, reflectionKernel } from './qr-kernels.js';
import { pivotRow, swapColumns, swapRows, type SquareMatrix } from './square-matrix.js';

/** A smaller factor is lost in rounding, and its products would be slow subnormal numbers. */
const LEAST_FACTOR = Number.EPSILON ** 2;

/** A matrix in the workspace, with another's eigenvalues and zeros below its subdiagonal. */
export class Hessenberg {
  private readonly h: Float64Array;
  private readonly stride: number;
  private readonly kernel: Compiled;

  constructor({ size, entries }: SquareMatrix, workspace: Workspace) {
    this.stride = size + 2;
    // Two rows and columns of zeros pad the matrix. Three more rows are the reduction's scratch.
    const end = this.at(size + 5, 0);
    this.h = workspace.reserve(end).fill(0, 0, end);
    this.kernel = workspace.kernel(reflectionKernel);
    this.h[REFLECTION.one] = 1;
    for (let i = 0; i < size; i++)
      this.h.set(entries.subarray(i * size, (i + 1) * size), this.at(i, 0));
    if (size > 2) this.reduce(size, workspace.kernel(eliminationKernel));
  }

  /** Where the block that ends at `last` begins: at a negligible entry of the subdiagonal. */
  startOfBlock(last: number, negligible: number): number {
    const { h, stride } = this;
    for (let i = last, at = this.at(i, i); i > 0; i--, at -= stride + 1) {
      const nearby =
        Math.abs(h[at]) + Math.abs(h[at - stride - 1]) ||
        (i > 1 ? Math.abs(h[at - stride - 2]) : 0);
      if (Math.abs(h[at - 1]) <= Number.EPSILON * nearby + negligible) {
        h[at - 1] = 0;
        return i;
      }
    }
    return 0;
  }

  /** The eigenvalues of a block of one or two rows. */
  smallBlock(first: number, last: number): [re: number, im: number][] {
    const { h } = this;
    const [a, d] = [h[this.at(first, first)], h[this.at(last, last)]];
    if (first === last) return [[a, 0]];
    const cross = h[this.at(first, last)] * h[this.at(last, first)];
    const half = (a - d) / 2;
    const discriminant = half * half + cross;
    const root = Math.sqrt(Math.abs(discriminant));
    if (discriminant < 0) return [root, -root].map((im) => [(a + d) / 2, im]);
    const far = half + (half < 0 ? -root : root);
    return [d + far, far === 0 ? d : d - cross / far].map((re) => [re, 0]);
  }

  /** Chases one bulge down a block. A step with `oddShifts` breaks a cycle. */
  step(first: number, last: number, oddShifts: boolean): void {
    const { h, stride } = this;
    const corner = this.at(last, last);
    const kick = oddShifts ? Math.abs(h[corner - 1]) + Math.abs(h[corner - stride - 2]) : 0;
    const lower = h[corner] + 0.7 * kick;
    const upper = oddShifts ? lower : h[corner - stride - 1];
    const cross = oddShifts ? -0.4 * kick * kick : h[corner - 1] * h[corner - stride];
    const top = this.at(first, first);
    let x = ((h[top] - lower) * (h[top] - upper) - cross) / h[top + stride] + h[top + 1];
    let y = h[top] - lower + (h[top + stride + 1] - upper);
    let z = h[top + 2 * stride + 1];
    for (let k = first, at = top - 1; k < last; k++, at += stride + 1) {
      if (k > first) {
        x = h[at];
        y = h[at + stride];
        z = k + 1 < last ? h[at + 2 * stride] : 0;
      }
      const length = (x < 0 ? -1 : 1) * Math.sqrt(x * x + y * y + z * z);
      if (length === 0) continue;
      if (k > first) {
        h[at] = -length;
        h[at + stride] = h[at + 2 * stride] = 0;
      }
      h[REFLECTION.weight] = (x + length) / length;
      h[REFLECTION.second] = y / (x + length);
      h[REFLECTION.third] = z / (x + length);
      const columnsEnd = this.at(Math.min(k + 3, last) + 1, k);
      this.kernel(
        8 * (at + 1),
        8 * this.at(k, last + 1),
        8 * this.at(first, k),
        8 * columnsEnd,
        8 * stride,
      );
    }
  }

  /** By elimination with pivoting, which is half the work of reflections. */
  private reduce(size: number, eliminate: Compiled): void {
    const { h, stride } = this;
    const padded = { size: stride, entries: h.subarray(this.at(0, 0)) };
    const [factors, sums] = [this.at(stride, 0), this.at(stride + 1, 0)];
    for (let k = 1; k < size - 1; k++) {
      const best = pivotRow(padded, k - 1, k);
      swapRows(padded, k, best);
      swapColumns(padded, k, best);
      let changes = false;
      h[factors + k] = 0;
      for (let i = k + 1; i < size; i++) {
        const factor = h[this.at(i, k - 1)] / h[this.at(k, k - 1)];
        h[this.at(i, k - 1)] = 0;
        h[factors + i] = Math.abs(factor) > LEAST_FACTOR ? factor : 0;
        changes ||= h[factors + i] !== 0;
      }
      if (!changes) continue;
      const places = [this.at(0, k), this.at(size, k), this.at(k, k), factors, factors + k, sums];
      eliminate(...[...places, size - k, stride].map((doubles) => 8 * doubles));
      for (let i = 0; i < size; i++) h[this.at(i, k)] += h[sums + 2 * i] + h[sums + 2 * i + 1];
    }
  }

  private at(row: number, column: number): number {
    return REFLECTION.length + row * this.stride + column;
  }
}
