import { Unsolvable } from '../network/network.js';
import type { Compiled, Workspace } from '../simd/workspace.js';
import { REFLECTION, reflectionKernel } from './reflection-kernel.js';
import { balance, largestEntry, toHessenberg, type SquareMatrix } from './square-matrix.js';

export interface Root {
  re: number;
  im: number;
  /** About the most that rounding has moved it. */
  noise: number;
}

/** An eigenvalue's error, as a share of the matrix's largest entry. */
export const EIGENVALUE_NOISE = 16 * Number.EPSILON;
const MOST_STEPS = 200;

/**
 * All eigenvalues, by Francis's double-shift QR steps. It destroys the matrix. ml-matrix always
 * finds the eigenvectors too, and takes ten times as long.
 */
export function eigenvalues(matrix: SquareMatrix, workspace: Workspace): Root[] {
  balance(matrix);
  const noise = EIGENVALUE_NOISE * largestEntry(matrix);
  toHessenberg(matrix);
  const hessenberg = new Hessenberg(matrix, workspace);
  const roots: Root[] = [];
  for (let last = matrix.size - 1, steps = 0; last >= 0;) {
    const first = hessenberg.startOfBlock(last, steps > MOST_STEPS / 4 ? noise : 0);
    if (last - first >= 2) {
      if (++steps > MOST_STEPS) throw new Unsolvable('the search for the poles did not converge');
      hessenberg.step(first, last, steps % 10 === 0);
    } else {
      for (const [re, im] of hessenberg.smallBlock(first, last)) roots.push({ re, im, noise });
      last = first - 1;
      steps = 0;
    }
  }
  return roots;
}

/** A matrix with zeros below its subdiagonal, in the workspace. */
class Hessenberg {
  private readonly h: Float64Array;
  private readonly stride: number;
  private readonly kernel: Compiled;

  constructor({ size, entries }: SquareMatrix, workspace: Workspace) {
    this.stride = size + 2;
    this.h = workspace.reserve(this.at(size + 1, 0)).fill(0, 0, this.at(size + 1, 0));
    this.kernel = workspace.kernel(reflectionKernel);
    this.h[REFLECTION.one] = 1;
    for (let i = 0; i < size; i++) {
      for (let j = Math.max(0, i - 1); j < size; j++) this.h[this.at(i, j)] = entries[i * size + j];
    }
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

  private at(row: number, column: number): number {
    return REFLECTION.length + row * this.stride + column;
  }
}
