import { forEachEntry, type Network } from '../network/network.js';
import { singular } from '../network/singularity.js';
import { ActiveMatrix } from './active-matrix.js';
import type { Weights } from './equilibrate.js';

/** The equation and the unknown that each step of the elimination takes. */
export interface PivotOrder {
  rows: number[];
  columns: number[];
  /** The unknowns for which no pivot is left, where the equations are singular. */
  unset: number[];
  /** For an order that is lent to other points: the scaling under which its pivots must stay large. */
  weights?: Weights;
}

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
  const weights = matrix.equilibrate();
  const [rows, columns]: number[][] = [[], []];
  for (let pivot = matrix.cheapestPivot(); pivot; pivot = matrix.cheapestPivot()) {
    matrix.eliminate(pivot);
    rows.push(pivot.row);
    columns.push(pivot.column);
  }
  const taken = new Set([0, ...columns]);
  const unset = [...network.unknowns.keys()].filter((unknown) => !taken.has(unknown));
  return { rows, columns, unset, weights };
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
  return { ...order, weights: undefined };
}

/** How many independent DC solutions the undriven network has, each a pole at the origin. */
export function freedomAtDc(network: Network, knobValues: Float64Array): number {
  return markowitz(network, knobValues, 0).unset.length;
}
