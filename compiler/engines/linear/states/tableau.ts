import { NOISE_SHARE } from '../network/singularity.js';

const NONE = -1;
const FIRST_CAPACITY = 256;

/**
 * A sparse matrix for Gaussian elimination that tells an exact zero from a small number: beside
 * each entry it keeps the largest magnitude that went into it. Entries are linked by row and by
 * column, and the arrays are used again from one matrix to the next.
 */
export class Tableau {
  private count = 0;
  private values = new Float64Array(FIRST_CAPACITY);
  private scales = new Float64Array(FIRST_CAPACITY);
  private rowOf = new Int32Array(FIRST_CAPACITY);
  private columnOf = new Int32Array(FIRST_CAPACITY);
  private nextInRow = new Int32Array(FIRST_CAPACITY);
  private nextInColumn = new Int32Array(FIRST_CAPACITY);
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
    this.makeRoom(1);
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

  /** Clears a column from the other rows, or those that `among` marks, by means of one row. */
  eliminate(row: number, column: number, among?: readonly boolean[]): void {
    const pivot = this.find(row, column);
    for (let entry = this.firstInColumn[column]; entry !== NONE; entry = this.nextInColumn[entry]) {
      const { values, scales, rowOf } = this;
      if (entry === pivot || values[entry] === 0 || (among && !among[rowOf[entry]])) continue;
      const factor = -values[entry] / values[pivot];
      const factorScale =
        Math.max(scales[entry], Math.abs(factor) * scales[pivot]) / Math.abs(values[pivot]);
      values[entry] = scales[entry] = 0;
      this.addMultiple(this.rowOf[entry], pivot, factor, factorScale);
    }
  }

  /** Adds a multiple of the pivot's row, but for the pivot itself. */
  private addMultiple(row: number, pivot: number, factor: number, factorScale: number): void {
    this.makeRoom(this.scattered.length);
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

  private makeRoom(entries: number): void {
    while (this.count + entries > this.values.length) {
      this.values = doubled(this.values, Float64Array);
      this.scales = doubled(this.scales, Float64Array);
      this.rowOf = doubled(this.rowOf, Int32Array);
      this.columnOf = doubled(this.columnOf, Int32Array);
      this.nextInRow = doubled(this.nextInRow, Int32Array);
      this.nextInColumn = doubled(this.nextInColumn, Int32Array);
    }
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

function doubled<T extends Float64Array | Int32Array>(old: T, type: new (length: number) => T): T {
  const array = new type(2 * old.length);
  array.set(old);
  return array;
}
