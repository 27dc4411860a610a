import { NOISE_SHARE } from '../network/singularity.js';

const NONE = -1;

/**
 * A sparse matrix for Gaussian elimination that tells an exact zero from a small number: beside
 * each entry it keeps the largest magnitude that went into it. Entries are linked by row and by
 * column, and the arrays are used again from one matrix to the next.
 */
export class Tableau {
  private count = 0;
  private readonly values: number[] = [];
  private readonly scales: number[] = [];
  private readonly rowOf: number[] = [];
  private readonly columnOf: number[] = [];
  private readonly nextInRow: number[] = [];
  private readonly nextInColumn: number[] = [];
  private readonly firstInRow: number[] = [];
  private readonly firstInColumn: number[] = [];
  /** For each column, the entry there of the row that is being changed, if that has one. */
  private readonly scattered: number[] = [];

  clear(height: number, width: number): void {
    this.count = 0;
    for (let row = 0; row < height; row++) this.firstInRow[row] = NONE;
    for (let column = 0; column < width; column++) {
      this.firstInColumn[column] = this.scattered[column] = NONE;
    }
  }

  get(row: number, column: number): number {
    const entry = this.find(row, column);
    return entry === NONE ? 0 : this.values[entry];
  }

  add(row: number, column: number, value: number, scale = Math.abs(value)): void {
    const entry = this.find(row, column);
    this.accumulate(entry === NONE ? this.create(row, column) : entry, value, scale);
  }

  forEachInRow(row: number, visit: (column: number, value: number) => void): void {
    for (let entry = this.firstInRow[row]; entry !== NONE; entry = this.nextInRow[entry]) {
      if (this.values[entry] !== 0) visit(this.columnOf[entry], this.values[entry]);
    }
  }

  /** Empties a row, so that elimination passes it by. */
  drop(row: number): void {
    for (let entry = this.firstInRow[row]; entry !== NONE; entry = this.nextInRow[entry]) {
      this.values[entry] = this.scales[entry] = 0;
    }
  }

  /** Moves each entry of a row to another column. */
  shift(row: number, target: (column: number) => number): void {
    const moved: [number, number, number][] = [];
    this.forEachInRow(row, (column, value) =>
      moved.push([target(column), value, this.scales[this.find(row, column)]]),
    );
    this.drop(row);
    for (const [column, value, scale] of moved) this.add(row, column, value, scale);
  }

  /** The row, of those that `isOpen` marks, with the largest entry in a column; -1 for none. */
  largestIn(column: number, isOpen: readonly boolean[]): number {
    let best = NONE;
    let largest = 0;
    for (let entry = this.firstInColumn[column]; entry !== NONE; entry = this.nextInColumn[entry]) {
      const size = Math.abs(this.values[entry]);
      if (size > largest && isOpen[this.rowOf[entry]]) {
        largest = size;
        best = this.rowOf[entry];
      }
    }
    return best;
  }

  /** Clears a column from all other rows, by subtracting multiples of one row. */
  eliminate(row: number, column: number): void {
    const { values, scales } = this;
    const pivot = this.find(row, column);
    for (let entry = this.firstInColumn[column]; entry !== NONE; entry = this.nextInColumn[entry]) {
      if (entry === pivot || values[entry] === 0) continue;
      const factor = -values[entry] / values[pivot];
      const factorScale =
        Math.max(scales[entry], Math.abs(factor) * scales[pivot]) / Math.abs(values[pivot]);
      values[entry] = scales[entry] = 0;
      this.addMultiple(this.rowOf[entry], pivot, factor, factorScale);
    }
  }

  /** Adds a multiple of the pivot's row, but for the pivot itself. */
  private addMultiple(row: number, pivot: number, factor: number, factorScale: number): void {
    const { values, scales, columnOf, rowOf, nextInRow, scattered } = this;
    for (let entry = this.firstInRow[row]; entry !== NONE; entry = nextInRow[entry]) {
      scattered[columnOf[entry]] = entry;
    }
    for (let entry = this.firstInRow[rowOf[pivot]]; entry !== NONE; entry = nextInRow[entry]) {
      if (entry === pivot || values[entry] === 0) continue;
      let target = scattered[columnOf[entry]];
      if (target === NONE || rowOf[target] !== row) target = this.create(row, columnOf[entry]);
      const scale = Math.max(
        Math.abs(factor) * scales[entry],
        factorScale * Math.abs(values[entry]),
      );
      this.accumulate(target, factor * values[entry], scale);
    }
  }

  private accumulate(entry: number, value: number, valueScale: number): void {
    const sum = this.values[entry] + value;
    const scale = Math.max(this.scales[entry], valueScale);
    const isNoise = Math.abs(sum) <= NOISE_SHARE * scale;
    this.values[entry] = isNoise ? 0 : sum;
    this.scales[entry] = isNoise ? 0 : scale;
  }

  private find(row: number, column: number): number {
    let entry = this.firstInRow[row];
    while (entry !== NONE && this.columnOf[entry] !== column) entry = this.nextInRow[entry];
    return entry;
  }

  private create(row: number, column: number): number {
    const entry = this.count++;
    this.values[entry] = this.scales[entry] = 0;
    this.rowOf[entry] = row;
    this.columnOf[entry] = column;
    this.nextInRow[entry] = this.firstInRow[row];
    this.nextInColumn[entry] = this.firstInColumn[column];
    return (this.firstInRow[row] = this.firstInColumn[column] = entry);
  }
}
