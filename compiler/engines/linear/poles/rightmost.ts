import type { Workspace } from '../simd/workspace.js';
import { eigenvalues, type Root } from './eigenvalues.js';
import { invert, submatrix, type SquareMatrix } from './square-matrix.js';

/** The rightmost pole's noise should be no more than this share of its size. */
const PRECISION = 1e-5;
/** A pole is within so many times its noise of where it was found. */
const SAFETY = 100;

const magnitude = ({ re, im }: Root): number => Math.hypot(re, im);
const bySize = (a: Root, b: Root): number => magnitude(a) - magnitude(b);

/** A real part within its noise is 0, so that no rounding error passes for growth or decay. */
export function rightmost(roots: readonly Root[]): [re: number, im: number] {
  let best: [number, number] = [-Infinity, 0];
  for (const root of roots) {
    const re = Math.abs(root.re) <= root.noise ? 0 : root.re;
    if (re > best[0] || (re === best[0] && Math.abs(root.im) < best[1])) {
      best = [re, Math.abs(root.im)];
    }
  }
  return best;
}

/** Whether a pole may be the origin, for all that its noise tells. */
export function isLostInNoise(root: Root): boolean {
  return root.noise > PRECISION * magnitude(root);
}

/**
 * The poles of a state matrix, block by block. Where fast poles blur the slow ones that matter,
 * those come from the block's inverse instead, in which they are the large eigenvalues.
 */
export function polesByBlocks(
  matrix: SquareMatrix,
  sets: number[][],
  workspace: Workspace,
  polesAtOrigin: () => number,
): Root[] {
  const spectra = sets.map((set) => eigenvalues(submatrix(matrix, set), workspace));
  const all = spectra.flat();
  const zeros = all.some((root) => magnitude(root) <= SAFETY * root.noise) ? polesAtOrigin() : 0;
  if (zeros > 0) {
    return all.sort(bySize).map((root, k) => (k < zeros ? { re: 0, im: 0, noise: 0 } : root));
  }
  const surely = Math.max(...all.map(({ re, noise }) => re - SAFETY * noise));
  const isBlurred = (root: Root): boolean =>
    root.re + SAFETY * root.noise >= surely &&
    root.noise > PRECISION * Math.abs(root.re) &&
    root.noise > 1e-12 * magnitude(root);
  return spectra.flatMap((roots, k) =>
    roots.some(isBlurred) ? sharpened(submatrix(matrix, sets[k]), roots, workspace) : roots,
  );
}

function sharpened(block: SquareMatrix, roots: Root[], workspace: Workspace): Root[] {
  if (!invert(block)) return roots;
  const slow = eigenvalues(block, workspace)
    .map(({ re, im, noise }) => {
      const squared = re * re + im * im;
      return { re: re / squared, im: -im / squared, noise: noise / squared };
    })
    .filter(({ noise }) => noise < roots[0].noise);
  return slow.concat(roots.sort(bySize).slice(slow.length));
}
