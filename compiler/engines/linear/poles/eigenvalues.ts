import { Unsolvable } from '../network/network.js';
import type { Workspace } from '../simd/workspace.js';
import { Hessenberg } from './hessenberg.js';
import { balance, largestEntry, type SquareMatrix } from './square-matrix.js';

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
 * All eigenvalues, by Francis's double-shift QR steps. It rescales the matrix. ml-matrix always
 * finds the eigenvectors too, and takes ten times as long.
 */
export function eigenvalues(matrix: SquareMatrix, workspace: Workspace): Root[] {
  balance(matrix);
  const noise = EIGENVALUE_NOISE * largestEntry(matrix);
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
