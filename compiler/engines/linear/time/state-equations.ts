import {
  forEachEntry,
  Unsolvable,
  type Network,
  type Pair,
  type Term,
} from '../network/network.js';
import { singular } from '../network/singularity.js';
import { Tableau } from './tableau.js';

/** How many of the input's derivatives, from the input itself on, may reach a state or output. */
export const DERIVATIVES = 4;

/** q' = A q + B u and y = C q + D (u, u', ...). Matrices are stored row by row. */
export interface StateSpace {
  order: number;
  a: Float64Array;
  b: Float64Array;
  c: Float64Array;
  d: Float64Array;
}

/**
 * Turns a network's equations into state equations of the least order. Each capacitor's voltage
 * and inductor's current starts as a state. Elimination removes the other unknowns, and then each
 * state that the others fix, as in a loop of capacitors. No infinite eigenvalue is left.
 */
export class StateEquations {
  private readonly terms: Term[];
  private readonly states: Pair[] = [];
  /** For each term, its state if it is reactive. */
  private readonly stateOf: number[];
  private readonly tableau: Tableau;
  /** The columns: unknowns, then from these on the states' rates, the states and the input. */
  private readonly rateColumn: number;
  private readonly stateColumn: number;
  private readonly inputColumn: number;
  private readonly outputRows: number[];
  /** Each state's capacitance or inductance. */
  private readonly inertia: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly source: number | undefined,
    private readonly outputs: readonly Pair[],
  ) {
    this.terms = network.elements.flatMap((element) => element.terms);
    const known = new Map<number, number>();
    this.stateOf = this.terms.map(({ columns, reactive }) => {
      if (!reactive || columns[0] === columns[1]) return -1;
      const key = columns[0] * network.unknowns.length + columns[1];
      if (!known.has(key)) known.set(key, this.states.push(columns) - 1);
      return known.get(key)!;
    });
    this.rateColumn = network.unknowns.length;
    this.stateColumn = this.rateColumn + this.states.length;
    this.inputColumn = this.stateColumn + this.states.length;
    this.outputRows = outputs.map((_, k) => this.stateColumn + k);
    this.tableau = new Tableau(this.stateColumn + outputs.length, this.inputColumn + DERIVATIVES);
    this.inertia = new Float64Array(this.states.length);
  }

  /** Throws `Unsolvable` where the equations are singular at every frequency. */
  of(knobValues: Float64Array): StateSpace {
    this.assemble(knobValues);
    const open: number[] = [];
    for (let row = this.stateColumn - 1; row > 0; row--) open.push(row);
    for (let unknown = 1; unknown < this.rateColumn; unknown++) {
      const best = this.tableau.largestIn(unknown, open);
      if (best < 0) throw singular(this.network, [unknown], undefined);
      this.tableau.eliminate(open.splice(best, 1)[0], unknown, open, this.outputRows);
    }
    return this.extract(this.solveForRates(open));
  }

  private assemble(knobValues: Float64Array): void {
    const { tableau, inertia } = this;
    const stamp = (rows: Pair, columns: Pair, value: number): void =>
      forEachEntry(rows, columns, (row, column, sign) => tableau.add(row, column, sign * value));
    tableau.clear();
    inertia.fill(0);
    this.terms.forEach(({ rows, columns, coefficient }, index) => {
      const value = coefficient?.(knobValues, 0) ?? 1;
      const state = this.stateOf[index];
      stamp(rows, state < 0 ? columns : [this.rateColumn + state, 0], value);
      if (state >= 0) inertia[state] += Math.abs(value);
    });
    this.states.forEach((columns, state) => {
      stamp([this.rateColumn + state, 0], columns, 1);
      tableau.add(this.rateColumn + state, this.stateColumn + state, -1);
    });
    this.outputs.forEach((columns, k) => stamp([this.outputRows[k], 0], columns, 1));
    if (this.source === undefined) return;
    const { rows, copies } = this.network.elements[this.source].drive!;
    stamp(rows, [this.inputColumn, 0], -(copies?.(knobValues, 0) ?? 1));
  }

  /** Leaves one row for each true state, with that state's rate and no other. */
  private solveForRates(rows: number[]): { state: number; row: number }[] {
    const { tableau } = this;
    let states = [...this.states.keys()];
    const dependent = (row: number): boolean =>
      states.every((state) => tableau.get(row, this.rateColumn + state) === 0);
    for (;;) {
      for (let i = rows.findIndex(dependent); i >= 0; i = rows.findIndex(dependent)) {
        const removed = this.removeState(rows.splice(i, 1)[0], states, rows);
        states = states.filter((state) => state !== removed);
      }
      const open = [...rows];
      const done: number[] = [];
      for (const state of states) {
        const best = tableau.largestIn(this.rateColumn + state, open);
        if (best < 0) continue;
        const [row] = open.splice(best, 1);
        tableau.eliminate(row, this.rateColumn + state, open, done, this.outputRows);
        done.push(row);
      }
      if (open.length === 0) return states.map((state, k) => ({ state, row: done[k] }));
    }
  }

  /** Uses a row that ties states together, and its derivative, to remove the lightest of them. */
  private removeState(row: number, states: number[], rows: number[]): number {
    const { tableau, rateColumn, stateColumn, inputColumn } = this;
    const ease = (state: number): number =>
      Math.abs(tableau.get(row, stateColumn + state)) / Math.sqrt(this.inertia[state] || 1e-300);
    const removed = states.reduce((best, state) => (ease(state) > ease(best) ? state : best));
    if (ease(removed) === 0) throw new Unsolvable('the circuit has no single solution');
    if (tableau.get(row, inputColumn + DERIVATIVES - 1) !== 0) {
      throw new Unsolvable(`the circuit differentiates its input ${DERIVATIVES} times or more`);
    }
    tableau.eliminate(row, stateColumn + removed, rows, this.outputRows);
    for (const state of states) tableau.move(row, stateColumn + state, rateColumn + state);
    for (let k = DERIVATIVES - 1; k > 0; k--)
      tableau.move(row, inputColumn + k - 1, inputColumn + k);
    tableau.eliminate(row, rateColumn + removed, rows, this.outputRows);
    return removed;
  }

  private extract(solved: { state: number; row: number }[]): StateSpace {
    const { tableau, stateColumn, inputColumn } = this;
    const order = solved.length;
    const a = new Float64Array(order * order);
    const c = new Float64Array(this.outputs.length * order);
    const d = new Float64Array(this.outputs.length * DERIVATIVES);
    const drives = Array.from({ length: DERIVATIVES }, () => new Float64Array(order));
    solved.forEach(({ state, row }, i) => {
      const divisor = -tableau.get(row, this.rateColumn + state);
      for (let j = 0; j < order; j++) {
        a[i * order + j] = tableau.get(row, stateColumn + solved[j].state) / divisor;
      }
      drives.forEach((drive, k) => (drive[i] = tableau.get(row, inputColumn + k) / divisor));
    });
    this.outputRows.forEach((row, i) => {
      solved.forEach(({ state }, j) => (c[i * order + j] = tableau.get(row, stateColumn + state)));
      for (let k = 0; k < DERIVATIVES; k++)
        d[i * DERIVATIVES + k] = tableau.get(row, inputColumn + k);
    });
    // States that are driven by a derivative of the input are shifted by the one below it.
    for (let k = DERIVATIVES - 1; k > 0; k--) {
      drives[k].forEach((shift, j) => {
        if (shift === 0) return;
        for (let i = 0; i < order; i++) drives[k - 1][i] += a[i * order + j] * shift;
        this.outputs.forEach((_, i) => (d[i * DERIVATIVES + k - 1] += c[i * order + j] * shift));
      });
    }
    return { order, a, b: drives[0], c, d };
  }
}
