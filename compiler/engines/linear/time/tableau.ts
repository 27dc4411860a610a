import { NOISE_SHARE } from '../network/singularity.js';

/**
 * A dense matrix for Gaussian elimination that tells an exact zero from a small number: beside
 * each entry it keeps the largest magnitude that went into it.
 */
export class Tableau {
  readonly entries: Float64Array;
  private readonly scales: Float64Array;
  private readonly nonzero: Int32Array;

  constructor(
    height: number,
    readonly width: number,
  ) {
    this.entries = new Float64Array(height * width);
    this.scales = new Float64Array(height * width);
    this.nonzero = new Int32Array(width);
  }

  clear(): void {
    this.entries.fill(0);
    this.scales.fill(0);
  }

  get(row: number, column: number): number {
    return this.entries[row * this.width + column];
  }

  add(row: number, column: number, value: number): void {
    this.accumulate(row * this.width + column, value, Math.abs(value));
  }

  /** Moves an entry to an empty place in its row. */
  move(row: number, from: number, to: number): void {
    const start = row * this.width;
    for (const array of [this.entries, this.scales]) {
      array[start + to] = array[start + from];
      array[start + from] = 0;
    }
  }

  /** Which of `rows` has the largest entry in a column, as an index into `rows`; -1 for none. */
  largestIn(column: number, rows: readonly number[]): number {
    const { entries, width } = this;
    let best = -1;
    let largest = 0;
    for (let i = 0; i < rows.length; i++) {
      const size = Math.abs(entries[rows[i] * width + column]);
      if (size > largest) {
        largest = size;
        best = i;
      }
    }
    return best;
  }

  /** Clears a column from the rows of each list, by subtracting multiples of the row `pivot`. */
  eliminate(pivot: number, column: number, ...lists: (readonly number[])[]): void {
    const { entries, scales, nonzero, width } = this;
    const source = pivot * width;
    let count = 0;
    for (let j = 0; j < width; j++)
      if (entries[source + j] !== 0 && j !== column) nonzero[count++] = j;
    const divisor = entries[source + column];
    for (const rows of lists) {
      for (let i = 0; i < rows.length; i++) {
        const target = rows[i] * width;
        if (entries[target + column] === 0) continue;
        const factor = -entries[target + column] / divisor;
        const size = Math.abs(factor);
        const factorScale =
          Math.max(scales[target + column], size * scales[source + column]) / Math.abs(divisor);
        for (let k = 0; k < count; k++) {
          const j = nonzero[k];
          const by = entries[source + j];
          const scale = Math.max(size * scales[source + j], factorScale * Math.abs(by));
          this.accumulate(target + j, factor * by, scale);
        }
        entries[target + column] = scales[target + column] = 0;
      }
    }
  }

  private accumulate(at: number, value: number, valueScale: number): void {
    const sum = this.entries[at] + value;
    const scale = Math.max(this.scales[at], valueScale);
    const noise = Math.abs(sum) <= NOISE_SHARE * scale;
    this.entries[at] = noise ? 0 : sum;
    this.scales[at] = noise ? 0 : scale;
  }
}
