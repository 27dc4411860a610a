import { forEachEntry, type Network } from '../network/network.js';
import { NOISE_SHARE, singular } from '../network/singularity.js';

/** The equation and the unknown that each step of the elimination takes. */
export interface PivotOrder {
  rows: number[];
  columns: number[];
  /** The unknowns for which no pivot is left, where the equations are singular. */
  unset: number[];
}

interface Entry {
  re: number;
  im: number;
  /** The largest magnitude that went into it. */
  scale: number;
}

/** A pivot is at least this share of the largest entry in its column. */
const THRESHOLD = 0.1;

/** Markowitz's order, which keeps the factors sparse, with threshold pivoting. */
function markowitz(network: Network, knobValues: Float64Array, hertz: number): PivotOrder {
  const matrix = new ActiveMatrix(network.unknowns.length);
  for (const { terms } of network.elements) {
    for (const { rows, columns, coefficient, reactive } of terms) {
      const value = coefficient?.(knobValues, 0) ?? 1;
      const [re, im] = reactive ? [0, 2 * Math.PI * hertz * value] : [value, 0];
      forEachEntry(rows, columns, (row, column, sign) =>
        matrix.add(row, column, sign * re, sign * im, Math.abs(re + im)),
      );
    }
  }
  const order: PivotOrder = { rows: [], columns: [], unset: [] };
  const open = new Set(network.unknowns.keys());
  open.delete(0);
  while (open.size > 0) {
    const pivot = matrix.cheapestPivot(open);
    if (!pivot) return { ...order, unset: [...open] };
    matrix.eliminate(pivot.row, pivot.column);
    open.delete(pivot.column);
    order.rows.push(pivot.row);
    order.columns.push(pivot.column);
  }
  return order;
}

const nominalOrders = new WeakMap<Network, Map<number, PivotOrder | undefined>>();

/** The order for the circuit as it is written, or undefined where that is singular. */
export function nominalOrder(network: Network, hertz: number): PivotOrder | undefined {
  const known = nominalOrders.get(network) ?? new Map<number, PivotOrder | undefined>();
  nominalOrders.set(network, known);
  if (!known.has(hertz)) {
    const order = markowitz(network, network.values.nominal, hertz);
    known.set(hertz, order.unset.length > 0 ? undefined : order);
  }
  return known.get(hertz);
}

/** The order for one part at one frequency. Throws `Unsolvable` where that is singular. */
export function pivotOrder(network: Network, knobValues: Float64Array, hertz: number): PivotOrder {
  const order = markowitz(network, knobValues, hertz);
  if (order.unset.length > 0) throw singular(network, order.unset[0], hertz);
  return order;
}

/** How many independent DC solutions the undriven network has, each a pole at the origin. */
export function freedomAtDc(network: Network, knobValues: Float64Array): number {
  return markowitz(network, knobValues, 0).unset.length;
}

interface Candidate {
  row: number;
  column: number;
  fill: number;
}

function magnitude({ re, im }: Entry): number {
  return Math.abs(re) + Math.abs(im);
}

class ActiveMatrix {
  private readonly rows: Map<number, Entry>[];
  private readonly columns: Map<number, Entry>[];
  /** Each column's best pivot: null where it has none, undefined where it must be found anew. */
  private readonly best: (Candidate | null | undefined)[];

  constructor(size: number) {
    this.rows = Array.from({ length: size }, () => new Map());
    this.columns = Array.from({ length: size }, () => new Map());
    this.best = Array.from({ length: size });
  }

  add(row: number, column: number, re: number, im: number, scale: number): void {
    if (scale === 0) return;
    const entry = this.rows[row].get(column);
    if (entry) {
      entry.re += re;
      entry.im += im;
      entry.scale = Math.max(entry.scale, scale);
    } else {
      const created = { re, im, scale };
      this.rows[row].set(column, created);
      this.columns[column].set(row, created);
    }
  }

  cheapestPivot(open: Set<number>): Candidate | undefined {
    let cheapest: Candidate | undefined;
    for (const column of open) {
      if (this.best[column] === undefined) this.best[column] = this.bestInColumn(column);
      const candidate = this.best[column];
      if (candidate && (!cheapest || candidate.fill < cheapest.fill)) cheapest = candidate;
      if (cheapest?.fill === 0) break;
    }
    return cheapest;
  }

  eliminate(row: number, column: number): void {
    const pivot = this.rows[row].get(column)!;
    const squared = pivot.re ** 2 + pivot.im ** 2;
    for (const other of this.rows[row].keys()) {
      this.columns[other].delete(row);
      this.best[other] = undefined;
    }
    this.rows[row].delete(column);
    for (const [target, entry] of this.columns[column]) {
      this.rows[target].delete(column);
      const re = -(entry.re * pivot.re + entry.im * pivot.im) / squared;
      const im = -(entry.im * pivot.re - entry.re * pivot.im) / squared;
      const factor = Math.abs(re) + Math.abs(im);
      const factorScale = Math.max(entry.scale, factor * pivot.scale) / magnitude(pivot);
      for (const [other, by] of this.rows[row]) {
        const scale = Math.max(factor * by.scale, factorScale * magnitude(by));
        this.add(target, other, re * by.re - im * by.im, re * by.im + im * by.re, scale);
      }
      for (const other of this.rows[target].keys()) this.best[other] = undefined;
    }
  }

  private bestInColumn(column: number): Candidate | null {
    const entries = this.columns[column];
    let largest = 0;
    for (const entry of entries.values()) {
      if (magnitude(entry) > NOISE_SHARE * entry.scale) {
        largest = Math.max(largest, magnitude(entry));
      }
    }
    let best: Candidate | null = null;
    let bestSize = 0;
    for (const [row, entry] of entries) {
      const size = magnitude(entry);
      if (!(size > NOISE_SHARE * entry.scale) || size < THRESHOLD * largest) continue;
      const fill = (entries.size - 1) * (this.rows[row].size - 1);
      if (!best || fill < best.fill || (fill === best.fill && size > bestSize)) {
        best = { row, column, fill };
        bestSize = size;
      }
    }
    return best;
  }
}
