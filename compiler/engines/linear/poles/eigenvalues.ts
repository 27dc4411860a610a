import { Unsolvable } from '../network/network.js';
import {
  balance,
  largestEntry,
  pivotRow,
  swapColumns,
  swapRows,
  type SquareMatrix,
} from './square-matrix.js';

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
 * finds the eigenvectors too, which takes several times as long.
 */
export function eigenvalues(matrix: SquareMatrix): Root[] {
  const { size, entries: h } = matrix;
  balance(matrix);
  const noise = EIGENVALUE_NOISE * largestEntry(matrix);
  toHessenberg(matrix);
  const roots: Root[] = [];
  for (let last = size - 1, steps = 0; last >= 0;) {
    const first = startOfBlock(matrix, last, steps > MOST_STEPS / 4 ? noise : 0);
    if (last - first >= 2) {
      if (++steps > MOST_STEPS) throw new Unsolvable('the search for the poles did not converge');
      francisStep(matrix, first, last, steps % 10 === 0);
      continue;
    }
    if (first === last) roots.push({ re: h[last * size + last], im: 0, noise });
    else roots.push(...rootsOfPair(matrix, first, noise));
    last = first - 1;
    steps = 0;
  }
  return roots;
}

/** By elimination with pivoting, which gains more from a sparse matrix than reflections do. */
function toHessenberg(matrix: SquareMatrix): void {
  const { size, entries: h } = matrix;
  for (let k = 1; k < size - 1; k++) {
    const best = pivotRow(matrix, k - 1, k);
    if (best !== k) {
      swapRows(matrix, k, best);
      swapColumns(matrix, k, best);
    }
    for (let i = k + 1; i < size; i++) {
      if (h[i * size + k - 1] === 0) continue;
      const factor = h[i * size + k - 1] / h[k * size + k - 1];
      h[i * size + k - 1] = 0;
      for (let j = k; j < size; j++) h[i * size + j] -= factor * h[k * size + j];
      for (let row = 0; row < size * size; row += size) h[row + k] += factor * h[row + i];
    }
  }
}

/** Where the block that ends at `last` begins: at the nearest negligible entry under the diagonal. */
function startOfBlock(
  { size, entries: h }: SquareMatrix,
  last: number,
  negligible: number,
): number {
  for (let i = last; i > 0; i--) {
    const at = i * size + i;
    const above = i > 1 ? Math.abs(h[at - size - 2]) : 0;
    const nearby = Math.abs(h[at]) + Math.abs(h[at - size - 1]) || above;
    if (Math.abs(h[at - 1]) <= Number.EPSILON * nearby + negligible) {
      h[at - 1] = 0;
      return i;
    }
  }
  return 0;
}

function rootsOfPair({ size, entries: h }: SquareMatrix, first: number, noise: number): Root[] {
  const at = first * size + first;
  const [a, d, cross] = [h[at], h[at + size + 1], h[at + 1] * h[at + size]];
  const half = (a - d) / 2;
  const discriminant = half * half + cross;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return [root, -root].map((im) => ({ re: (a + d) / 2, im, noise }));
  const far = half + (half < 0 ? -root : root);
  return [d + far, far === 0 ? d : d - cross / far].map((re) => ({ re, im: 0, noise }));
}

/** Chases one bulge down a block. A step with `oddShifts` breaks a cycle. */
function francisStep(matrix: SquareMatrix, first: number, last: number, oddShifts: boolean): void {
  const { size, entries: h } = matrix;
  const corner = last * size + last;
  const kick = oddShifts ? Math.abs(h[corner - 1]) + Math.abs(h[corner - size - 2]) : 0;
  const lower = h[corner] + 0.7 * kick;
  const upper = oddShifts ? lower : h[corner - size - 1];
  const cross = oddShifts ? -0.4 * kick * kick : h[corner - 1] * h[corner - size];
  const top = first * size + first;
  let x = ((h[top] - lower) * (h[top] - upper) - cross) / h[top + size] + h[top + 1];
  let y = h[top] - lower + (h[top + size + 1] - upper);
  let z = h[top + 2 * size + 1];
  for (let k = first; k < last; k++) {
    const hasThird = k + 1 < last;
    const at = k * size + k - 1;
    if (k > first) {
      x = h[at];
      y = h[at + size];
      z = hasThird ? h[at + 2 * size] : 0;
    }
    const length = (x < 0 ? -1 : 1) * Math.sqrt(x * x + y * y + z * z);
    if (length === 0) continue;
    if (k > first) {
      h[at] = -length;
      h[at + size] = 0;
      if (hasThird) h[at + 2 * size] = 0;
    }
    const head = x + length;
    const rows = Math.min(k + 3, last) - first + 1;
    reflect(h, at + 1, size, 1, last - k + 1, hasThird, head / length, y / head, z / head);
    reflect(h, first * size + k, 1, size, rows, hasThird, head / length, y / head, z / head);
  }
}

/**
 * Applies I - weight v v', where v = (1, second, third), to `count` short vectors. Their entries
 * are `across` apart, and the vectors `along` apart.
 */
function reflect(
  h: Float64Array,
  start: number,
  across: number,
  along: number,
  count: number,
  hasThird: boolean,
  weight: number,
  second: number,
  third: number,
): void {
  for (let at = start, end = start + count * along; at < end; at += along) {
    const last = hasThird ? h[at + 2 * across] : 0;
    const sum = weight * (h[at] + second * h[at + across] + third * last);
    h[at] -= sum;
    h[at + across] -= sum * second;
    if (hasThird) h[at + 2 * across] = last - sum * third;
  }
}
