import { forEachEntry, type Network, type Pair, type Term } from '../network/network.js';
import type { PivotOrder } from './pivot-order.js';
import { ONE, ZERO, type Tape, type Value } from './tape.js';

/**
 * Records the factors L D U of a network's matrix, and then just those entries of its inverse that
 * are asked for, by the recurrences of Erisman and Tinney. A column of the inverse is a solve and
 * a row an adjoint solve. Each entry has one formula, whichever others are asked for.
 */
export class Inverse {
  /** The largest weighted entry of L and U: large where the order does not suit a point. */
  growth: Value = ZERO;
  private readonly size: number;
  private readonly rowStep: number[] = [];
  private readonly columnStep: number[] = [];
  private readonly pivotReciprocals: Value[] = [];
  /** For each step, its column of L and its row of U, by later step. */
  private readonly lower: [number, Value][][] = [];
  private readonly upper: [number, Value][][] = [];
  private readonly entries = new Map<number, Value>();

  constructor(
    readonly tape: Tape,
    readonly network: Network,
    private readonly order: PivotOrder,
    /** `FREQUENCY`, or `ZERO` for DC. */
    readonly frequency: Value,
  ) {
    this.size = order.rows.length;
    order.rows.forEach((row, step) => (this.rowStep[row] = step));
    order.columns.forEach((column, step) => (this.columnStep[column] = step));
    this.factorise(this.assemble());
  }

  /** What a term adds to the matrix, for an admittance its value at the frequency. */
  weight({ coefficient, reactive }: Term): Value {
    const value = coefficient ? this.tape.input(coefficient) : ONE;
    return reactive ? this.tape.multiply(this.frequency, value) : value;
  }

  /** The response of the unknowns `seen` to a unit drive of the equations `driven`. */
  transfer(seen: Pair, driven: Pair): Value {
    const across = (row: number): Value =>
      this.tape.add(this.at(seen[0], row), -this.at(seen[1], row));
    return this.tape.add(across(driven[0]), -across(driven[1]));
  }

  /** About the size of the entries that `transfer` takes the difference of. */
  transferSize(seen: Pair, driven: Pair): Value {
    return this.tape.largerSize(this.at(seen[0], driven[0]), this.at(seen[1], driven[1]));
  }

  private at(unknown: number, equation: number): Value {
    return unknown && equation
      ? this.entry(this.columnStep[unknown], this.rowStep[equation])
      : ZERO;
  }

  private assemble(): Map<number, Value>[] {
    const rows = Array.from({ length: this.size }, () => new Map<number, Value>());
    for (const { terms } of this.network.elements) {
      for (const term of terms) {
        const weight = this.weight(term);
        if (weight === ZERO) continue;
        forEachEntry(term.rows, term.columns, (equation, unknown, sign) => {
          const row = rows[this.rowStep[equation]];
          const column = this.columnStep[unknown];
          row.set(column, this.tape.add(row.get(column) ?? ZERO, sign * weight));
        });
      }
    }
    return rows;
  }

  private factorise(rows: Map<number, Value>[]): void {
    const { tape } = this;
    const below: number[][] = rows.map(() => []);
    rows.forEach((row, i) => row.forEach((_, j) => below[j].push(i)));
    rows.forEach((row, step) => {
      const reciprocal = tape.reciprocal(row.get(step) ?? ZERO);
      const rest = [...row].filter(([j]) => j > step);
      const multipliers = below[step]
        .filter((i) => i > step)
        .map((i): [number, Value] => [i, tape.multiply(rows[i].get(step)!, reciprocal)]);
      for (const [i, multiplier] of multipliers) {
        for (const [j, value] of rest) {
          if (!rows[i].has(j)) below[j].push(i);
          rows[i].set(j, tape.multiplyAdd(rows[i].get(j) ?? ZERO, -multiplier, value));
        }
      }
      this.pivotReciprocals.push(reciprocal);
      this.lower.push(multipliers);
      this.upper.push(rest.map(([j, value]) => [j, tape.multiply(value, reciprocal)]));
      if (multipliers.length > 0 && rest.length > 0) this.watchGrowth(step);
    });
  }

  private watchGrowth(step: number): void {
    const { tape } = this;
    const { rows, columns, weights } = this.order;
    if (!weights) return;
    const watch = (factors: [number, Value][], weightOf: (step: number) => number): void => {
      for (const [later, factor] of factors) {
        const weight = tape.constant(weightOf(later) / weightOf(step));
        if (Math.abs(factor) > ONE) this.growth = tape.largerSize(this.growth, factor, weight);
      }
    };
    watch(this.lower[step], (each) => weights.rows[rows[each]]);
    watch(this.upper[step], (each) => weights.columns[columns[each]]);
  }

  /** Keeps a stack of its own, since the chain of entries is as long as the circuit. */
  private entry(i: number, j: number): Value {
    const wanted = i * this.size + j;
    const pending = [wanted];
    while (pending.length > 0) {
      const key = pending[pending.length - 1];
      if (this.entries.has(key) || this.record(key, pending)) pending.pop();
    }
    return this.entries.get(wanted)!;
  }

  /** Records one entry, or else lists the entries that it waits for. */
  private record(key: number, pending: number[]): boolean {
    const { size, entries } = this;
    const [i, j] = [Math.floor(key / size), key % size];
    const factors = i <= j ? this.upper[i] : this.lower[j];
    const keyOf = (step: number): number => (i <= j ? step * size + j : i * size + step);
    const waiting = pending.length;
    for (const [step] of factors) if (!entries.has(keyOf(step))) pending.push(keyOf(step));
    if (pending.length > waiting) return false;
    let sum = i === j ? this.pivotReciprocals[i] : ZERO;
    for (const [step, factor] of factors) {
      sum = this.tape.multiplyAdd(sum, -factor, entries.get(keyOf(step))!);
    }
    entries.set(key, sum);
    return true;
  }
}
