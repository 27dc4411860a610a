import type { CutEdit, Edit, ScaleEdit } from '../../../circuit/edit.js';
import { conductance } from '../network/quantity.js';
import type { Pair } from '../network/network.js';
import type { Inverse } from './inverse.js';
import { ONE, ZERO, type Value } from './tape.js';

/** Adds `columns / reciprocal` to the equations `rows`. */
export interface RankOne {
  rows: Pair;
  columns: Pair;
  reciprocal: Value;
}

/** Beyond this many edits, updates cost more and lose more than a factorisation. */
const MOST_EDITS = 3;

/**
 * A fault as changes of rank one to the good circuit's matrix, or undefined where it needs a
 * factorisation of its own.
 */
export function faultUpdates(inverse: Inverse, edits: readonly Edit[]): RankOne[] | undefined {
  const devices = edits.flatMap(devicesOf);
  if (edits.length > MOST_EDITS || new Set(devices).size < devices.length) return undefined;
  const updates: RankOne[] = [];
  for (const edit of edits) {
    const some = editUpdates(inverse, edit);
    if (!some) return undefined;
    updates.push(...some);
  }
  return updates;
}

function devicesOf(edit: Edit): number[] {
  if (edit.kind === 'cut') return edit.terminals.map(({ device }) => device);
  return edit.kind === 'scale' ? [edit.device] : [];
}

function editUpdates(inverse: Inverse, edit: Edit): RankOne[] | undefined {
  if (edit.kind === 'scale') return scaleUpdates(inverse, edit);
  if (edit.kind === 'cut') return cutUpdates(inverse, edit);
  const reciprocal = inverse.tape.constant(1 / conductance(edit.resistance));
  return [{ rows: edit.nodes, columns: edit.nodes, reciprocal }];
}

function scaleUpdates(inverse: Inverse, edit: ScaleEdit): RankOne[] | undefined {
  const { tape, network } = inverse;
  const { devices } = network.values.circuit;
  const { kind, parameters } = devices[edit.device];
  const { main } = network.elements[edit.device];
  const coupled = kind === 'L' && devices.some(({ controls }) => controls?.includes(edit.device));
  const unscaled = kind === 'R' && ('ac' in parameters || !devices[edit.device].value);
  if (!main || coupled || unscaled || edit.parameter !== 'value' || !edit.factor) return undefined;
  const weight = inverse.weight(main);
  if (weight === ZERO || edit.factor === 1) return [];
  const change = (kind === 'R' ? 1 / edit.factor : edit.factor) - 1;
  const reciprocal = tape.multiply(tape.reciprocal(weight), tape.constant(1 / change));
  return [{ rows: main.rows, columns: main.columns, reciprocal }];
}

/** An open in series with an R or C changes its admittance; with a branch, its impedance. */
function cutUpdates(inverse: Inverse, edit: CutEdit): RankOne[] | undefined {
  const { tape, network } = inverse;
  const { devices, options } = network.values.circuit;
  if (edit.terminals.length !== 1 || edit.terminals[0].pin > 1 || options.rshunt) return undefined;
  const { device } = edit.terminals[0];
  const gap = tape.multiplyAdd(
    tape.constant(conductance(edit.resistance)),
    inverse.frequency,
    tape.constant(edit.capacitance),
  );
  const branch = network.branches[device];
  if (branch) return [{ rows: [0, branch], columns: [branch, 0], reciprocal: gap }];
  if (!'RC'.includes(devices[device].kind)) return undefined;
  const main = network.elements[device].main!;
  const admittance = inverse.weight(main);
  if (admittance === ZERO) return [];
  const impedance = tape.reciprocal(admittance);
  const reciprocal = -tape.multiply(impedance, tape.multiplyAdd(ONE, gap, impedance));
  return [{ rows: main.rows, columns: main.columns, reciprocal }];
}
