import { NOISE_SHARE } from '../network/singularity.js';
import { equilibrate, type Weights } from './equilibrate.js';

interface Entry {
  row: number;
  column: number;
  re: number;
  im: number;
  /** The largest magnitude that went into it. */
  scale: number;
  /** Its rough magnitude, or 0 where it is rounding noise. */
  size: number;
}

interface Candidate {
  entry: Entry;
  /** How many entries its elimination changes. */
  fill: number;
}

/** A pivot that changes other entries is at least this share of the largest in its row and column. */
const THRESHOLD = 0.2;

/** What is left of a sparse complex matrix as it is eliminated, by Markowitz's rule. */
export class ActiveMatrix {
  private readonly rows: Entry[][];
  private readonly columns: Entry[][];
  /** Each column's best pivot: null where it has none, undefined where it must be found anew. */
  private readonly best: (Candidate | null | undefined)[];

  constructor(size: number) {
    this.rows = Array.from({ length: size }, () => []);
    this.columns = Array.from({ length: size }, () => []);
    this.best = Array.from({ length: size });
  }

  add(row: number, column: number, re: number, im: number, scale: number): void {
    if (scale === 0) return;
    let entry = this.rows[row].find((each) => each.column === column);
    if (!entry) {
      entry = { row, column, re: 0, im: 0, scale, size: 0 };
      this.rows[row].push(entry);
      this.columns[column].push(entry);
    }
    entry.re += re;
    entry.im += im;
    entry.scale = Math.max(entry.scale, scale);
    const size = Math.abs(entry.re) + Math.abs(entry.im);
    entry.size = size > NOISE_SHARE * entry.scale ? size : 0;
  }

  /** Scales the rows and columns, and returns by how much. */
  equilibrate(): Weights {
    const entries = this.rows.flat();
    const weights = equilibrate(this.rows.length, entries);
    for (const entry of entries) {
      const weight = weights.rows[entry.row] * weights.columns[entry.column];
      entry.re *= weight;
      entry.im *= weight;
      entry.scale *= weight;
      entry.size *= weight;
    }
    return weights;
  }

  /** The sound pivot that makes the least fill. Undefined where only zeros are left. */
  cheapestPivot(): Entry | undefined {
    let cheapest: Candidate | undefined;
    for (let column = 0; column < this.best.length && cheapest?.fill !== 0; column++) {
      if (this.best[column] === undefined) this.best[column] = this.bestInColumn(column);
      const candidate = this.best[column];
      if (candidate && (!cheapest || candidate.fill < cheapest.fill)) cheapest = candidate;
    }
    return cheapest?.entry;
  }

  eliminate(pivot: Entry): void {
    const others = (entries: Entry[]): Entry[] => entries.filter((entry) => entry !== pivot);
    const [across, down] = [others(this.rows[pivot.row]), others(this.columns[pivot.column])];
    this.rows[pivot.row] = [];
    this.columns[pivot.column] = [];
    this.best[pivot.column] = null;
    for (const entry of across) {
      this.columns[entry.column].splice(this.columns[entry.column].indexOf(entry), 1);
      this.best[entry.column] = undefined;
    }
    const squared = pivot.re ** 2 + pivot.im ** 2;
    for (const entry of down) {
      this.rows[entry.row].splice(this.rows[entry.row].indexOf(entry), 1);
      const re = -(entry.re * pivot.re + entry.im * pivot.im) / squared;
      const im = -(entry.im * pivot.re - entry.re * pivot.im) / squared;
      const factor = Math.abs(re) + Math.abs(im);
      const factorScale = Math.max(entry.scale, factor * pivot.scale) / pivot.size;
      for (const by of across) {
        const scale = Math.max(factor * by.scale, factorScale * by.size);
        this.add(entry.row, by.column, re * by.re - im * by.im, re * by.im + im * by.re, scale);
      }
      for (const { column } of this.rows[entry.row]) this.best[column] = undefined;
    }
  }

  private bestInColumn(column: number): Candidate | null {
    const entries = this.columns[column];
    const least = THRESHOLD * largest(entries);
    let best: Candidate | null = null;
    for (const entry of entries) {
      const row = this.rows[entry.row];
      const fill = (entries.length - 1) * (row.length - 1);
      if (entry.size === 0) continue;
      if (fill > 0 && (entry.size < least || entry.size < THRESHOLD * largest(row))) continue;
      if (!best || fill < best.fill || (fill === best.fill && entry.size > best.entry.size)) {
        best = { entry, fill };
      }
    }
    return best;
  }
}

function largest(entries: readonly Entry[]): number {
  return entries.reduce((most, { size }) => Math.max(most, size), 0);
}
