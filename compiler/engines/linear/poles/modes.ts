import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { EIGENVALUE_NOISE, type Root } from './eigenvalues.js';
import type { SecularEquation } from './secular-roots.js';
import { balance, invert, largestEntry, type SquareMatrix } from './square-matrix.js';

/** Modes that magnify errors more than this, as those of a cascade do, are of no use. */
const MOST_CONDITION = 1e4;

/** A matrix as another plus `column row'`, or as another with a border that meets in `corner`. */
interface Change {
  column: Float64Array;
  row: Float64Array;
  corner?: number;
}

/** The eigenvalues and eigenvectors of the good circuit's state matrix. */
export class Modes {
  readonly usable: boolean;
  private readonly roots: Root[];
  private readonly balanced: SquareMatrix;
  private readonly factors: number[];
  private readonly tolerance: number;
  /** Real vectors, in columns and in rows. A complex pair has its real and imaginary part. */
  private readonly right: Float64Array;
  private readonly left: Float64Array;

  constructor({ size, entries }: SquareMatrix) {
    this.balanced = { size, entries: entries.slice(0, size * size) };
    this.factors = balance(this.balanced);
    this.tolerance = EIGENVALUE_NOISE * largestEntry(this.balanced);
    const found = new EigenvalueDecomposition(
      Matrix.from1DArray(size, size, this.balanced.entries),
    );
    this.right = Float64Array.from(found.eigenvectorMatrix.to1DArray());
    this.left = this.right.slice();
    const invertible = invert({ size, entries: this.left });
    const conditions = found.realEigenvalues.map((_, mode) => this.condition(mode));
    this.usable = invertible && conditions.every((condition) => condition < MOST_CONDITION);
    this.roots = found.realEigenvalues.map((re, mode) => ({
      re,
      im: found.imaginaryEigenvalues[mode],
      noise: this.tolerance * Math.max(1, conditions[mode]),
    }));
  }

  /** The equation for a faulty circuit's poles, if its matrix differs from the good one simply. */
  secularEquation(faulty: SquareMatrix): SecularEquation | undefined {
    const change = this.changeTo(faulty);
    if (!change) return undefined;
    const { size } = this.balanced;
    const seen = new Float64Array(size);
    const driven = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      if (change.row[i] === 0 && change.column[i] === 0) continue;
      for (let mode = 0; mode < size; mode++) {
        seen[mode] += change.row[i] * this.right[i * size + mode];
        driven[mode] += this.left[mode * size + i] * change.column[i];
      }
    }
    const residues = this.roots.map(({ im }, mode) => {
      if (im === 0) return { re: seen[mode] * driven[mode], im: 0 };
      const other = im > 0 ? mode + 1 : mode - 1;
      return {
        re: (seen[mode] * driven[mode] + seen[other] * driven[other]) / 2,
        im: (seen[other] * driven[mode] - seen[mode] * driven[other]) / 2,
      };
    });
    return { poles: this.roots, residues, corner: change.corner };
  }

  private condition(mode: number): number {
    const { size } = this.balanced;
    let [right, left] = [0, 0];
    for (let i = 0; i < size; i++) {
      right += this.right[i * size + mode] ** 2;
      left += this.left[mode * size + i] ** 2;
    }
    return Math.sqrt(right * left);
  }

  private changeTo({ size: width, entries }: SquareMatrix): Change | undefined {
    const { size, entries: good } = this.balanced;
    if (width !== size && width !== size + 1) return undefined;
    const factors = [...this.factors, 1];
    const scaled = (i: number, j: number): number =>
      (entries[i * width + j] * factors[j]) / factors[i];
    const differences: { i: number; j: number; by: number }[] = [];
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        if (entries[i * width + j] === 0 && good[i * size + j] === 0) continue;
        const by = scaled(i, j) - good[i * size + j];
        if (Math.abs(by) > this.tolerance) differences.push({ i, j, by });
      }
    }
    const [column, row] = [new Float64Array(size), new Float64Array(size)];
    if (width > size) {
      for (let i = 0; i < size; i++) [column[i], row[i]] = [scaled(i, size), scaled(size, i)];
      return differences.length === 0 ? { column, row, corner: scaled(size, size) } : undefined;
    }
    if (differences.length === 0) return { column, row };
    const pivot = differences.reduce((a, b) => (Math.abs(b.by) > Math.abs(a.by) ? b : a));
    for (const { i, j, by } of differences) {
      if (j === pivot.j) column[i] = by;
      if (i === pivot.i) row[j] = by / pivot.by;
    }
    const fits = (i: number, j: number): boolean =>
      Math.abs(scaled(i, j) - good[i * size + j] - column[i] * row[j]) <=
      4 * this.tolerance + EIGENVALUE_NOISE * Math.abs(column[i] * row[j]);
    const isRankOne =
      differences.every(({ i, j }) => fits(i, j)) &&
      column.every((down, i) => down === 0 || row.every((_, j) => fits(i, j)));
    return isRankOne ? { column, row } : undefined;
  }
}
