import { Unsolvable, type Network, type Pair } from '../network/network.js';
import { constant, QuantityList, type Quantity } from '../network/quantity.js';
import { singular } from '../network/singularity.js';
import { DERIVATIVES, type StateSpace } from './state-space.js';
import type { Tableau } from './tableau.js';

/** A term in the tableau's rows and columns, with the state that it belongs to, or -1. */
interface Stamp {
  rows: Pair;
  columns: Pair;
  coefficient: Quantity;
  state: number;
}

const UNIT = constant(1);
const NO_PIVOT = -1;
/** For the rate of a state that the others fix. */
const REMOVED = -2;

/**
 * Turns a network's equations into state equations of the least order. Each capacitor's voltage
 * and inductor's current starts as a state. Elimination removes the other unknowns, and then each
 * state that the others fix, as in a loop of capacitors. No infinite eigenvalue is left.
 *
 * The tableau's columns are the unknowns, the states' rates, the states, and the input with its
 * derivatives. Its rows are the network's equations, the states' definitions, and the outputs.
 */
export class StateEquations {
  private readonly stamps: Stamp[] = [];
  private readonly coefficients: QuantityList;
  private readonly firstRate: number;
  private readonly firstState: number;
  private readonly firstInput: number;
  private readonly inertia: number[];
  /** The rows that may still become pivots. */
  private readonly isOpen: boolean[] = [];
  /** The rates go first: that joins the nodes at a capacitor's ends, and keeps the rows short. */
  private readonly eliminationOrder: number[];
  /** For each unknown and rate, the row that gives it, or why there is none. */
  private readonly pivotRows: number[];

  constructor(
    private readonly tableau: Tableau,
    private readonly network: Network,
    source?: number,
    private readonly outputs: readonly Pair[] = [],
  ) {
    this.firstRate = network.unknowns.length;
    const states = this.stampTerms();
    this.inertia = states.map(() => 0);
    this.firstState = this.firstRate + states.length;
    this.firstInput = this.firstState + states.length;
    this.pivotRows = new Array<number>(this.firstState).fill(NO_PIVOT);
    const columns = [...this.pivotRows.keys()];
    this.eliminationOrder = columns.slice(this.firstRate).concat(columns.slice(1, this.firstRate));
    states.forEach((columns, state) => {
      this.stamp([this.firstRate + state, 0], columns);
      this.stamp([this.firstRate + state, 0], [0, this.firstState + state]);
    });
    outputs.forEach((columns, output) => this.stamp([this.firstState + output, 0], columns));
    const drive = source === undefined ? undefined : network.elements[source].drive;
    if (drive) this.stamp(drive.rows, [0, this.firstInput], drive.copies);
    this.coefficients = new QuantityList(this.stamps.map(({ coefficient }) => coefficient));
  }

  /** Throws `Unsolvable` where the equations are singular at every frequency. */
  solve(knobValues: Float64Array, into: StateSpace): StateSpace {
    const { tableau, pivotRows, eliminationOrder } = this;
    this.assemble(knobValues);
    while (!this.eliminateForward()) this.removeDependentStates();
    for (let k = eliminationOrder.length - 1; k >= 0; k--) {
      const column = eliminationOrder[k];
      if (pivotRows[column] > 0) tableau.eliminate(pivotRows[column], column);
    }
    this.extract(into);
    return into;
  }

  /** Returns what each state is, in the network's unknowns. */
  private stampTerms(): Pair[] {
    const states: Pair[] = [];
    const known = new Map<number, number>();
    for (const { terms } of this.network.elements) {
      for (const { rows, columns, coefficient, reactive } of terms) {
        if (rows[0] === rows[1] || columns[0] === columns[1]) continue;
        const key = columns[0] * this.firstRate + columns[1];
        if (reactive && !known.has(key)) known.set(key, states.push(columns) - 1);
        const state = reactive ? known.get(key)! : -1;
        this.stamp(rows, reactive ? [this.firstRate + state, 0] : columns, coefficient, state);
      }
    }
    return states;
  }

  private stamp(rows: Pair, columns: Pair, coefficient = UNIT, state = -1): void {
    this.stamps.push({ rows, columns, coefficient, state });
  }

  private assemble(knobValues: Float64Array): void {
    const { tableau, inertia } = this;
    const height = this.firstState + this.outputs.length;
    tableau.clear(height, this.firstInput + DERIVATIVES);
    for (let row = 0; row < height; row++) this.isOpen[row] = row > 0 && row < this.firstState;
    inertia.fill(0);
    this.pivotRows.fill(NO_PIVOT);
    const values = this.coefficients.evaluate(knobValues, 0);
    for (let index = 0; index < values.length; index++) {
      const { rows, columns, state } = this.stamps[index];
      const value = values[index];
      if (!Number.isFinite(value)) throw new Unsolvable('a value in the circuit is not finite');
      if (state >= 0) inertia[state] += Math.abs(value);
      for (let i = 0; i < 2; i++) {
        if (rows[i] && columns[0]) tableau.add(rows[i], columns[0], i ? -value : value);
        if (rows[i] && columns[1]) tableau.add(rows[i], columns[1], i ? value : -value);
      }
    }
  }

  /** Returns whether every row became a pivot. Those that did not tie states together. */
  private eliminateForward(): boolean {
    const { tableau, isOpen, pivotRows } = this;
    for (const column of this.eliminationOrder) {
      if (pivotRows[column] === REMOVED) continue;
      const row = (pivotRows[column] = tableau.largestIn(column, isOpen));
      if (row === NO_PIVOT) continue;
      tableau.eliminate(row, column, isOpen);
      isOpen[row] = false;
    }
    return !isOpen.includes(true);
  }

  private removeDependentStates(): void {
    const { isOpen, pivotRows } = this;
    const solved = pivotRows.filter((row) => row > 0);
    isOpen.forEach((open, row) => {
      if (open) pivotRows[this.firstRate + this.removeState(row)] = REMOVED;
    });
    for (const row of solved) isOpen[row] = true;
  }

  /** Uses a row that ties states together, and its derivative, to remove the lightest of them. */
  private removeState(row: number): number {
    const { tableau, firstRate, firstState, firstInput } = this;
    let removed = -1;
    let bestEase = 0;
    tableau.forEachInRow(row, (column, value) => {
      const ease = Math.abs(value) / Math.sqrt(this.inertia[column - firstState]);
      if (column < firstInput && ease > bestEase) [removed, bestEase] = [column - firstState, ease];
    });
    if (removed < 0) throw this.whySingular();
    if (tableau.get(row, firstInput + DERIVATIVES - 1) !== 0) {
      throw new Unsolvable(`the circuit differentiates its input ${DERIVATIVES} times or more`);
    }
    tableau.eliminate(row, firstState + removed);
    tableau.shift(row, (column) =>
      column < firstInput ? column - firstState + firstRate : column + 1,
    );
    tableau.eliminate(row, firstRate + removed);
    tableau.drop(row);
    this.isOpen[row] = false;
    return removed;
  }

  private whySingular(): Unsolvable {
    const unset = this.pivotRows.indexOf(NO_PIVOT, 1);
    if (unset < this.firstRate) return singular(this.network, unset, undefined);
    return new Unsolvable('the circuit has no single solution');
  }

  private extract(space: StateSpace): void {
    const { tableau, firstState, firstInput } = this;
    const rowOf = this.pivotRows.slice(this.firstRate);
    let order = 0;
    const indexOf = rowOf.map((row) => (row > 0 ? order++ : -1));
    space.reset(order, this.outputs.length);
    const copy = (
      row: number,
      i: number,
      divisor: number,
      left: Float64Array,
      right: Float64Array,
    ): void =>
      tableau.forEachInRow(row, (column, value) => {
        if (column >= firstInput) right[i * DERIVATIVES + column - firstInput] = value / divisor;
        else if (column >= firstState)
          left[i * order + indexOf[column - firstState]] = value / divisor;
      });
    rowOf.forEach((row, state) => {
      if (row <= 0) return;
      copy(row, indexOf[state], -tableau.get(row, this.firstRate + state), space.a, space.b);
      space.inertia[indexOf[state]] = this.inertia[state];
    });
    this.outputs.forEach((_, output) => copy(firstState + output, output, 1, space.c, space.d));
    space.absorbDerivatives();
  }
}
