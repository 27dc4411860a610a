import type { DraftModel } from '../draft.js';
import { ABSOLUTE_ZERO, ROOM_TEMPERATURE } from '../expression/constants.js';
import {
  add,
  apply,
  divide,
  multiply,
  nominalOf,
  subtract,
  type Term,
} from '../expression/term.js';
import { type Line, take } from './line.js';

export type Kind = 'R' | 'C' | 'L';

/** ngspice's name for the model's type, PSpice's, and the long name of the value. */
export const NAMES: Record<Kind, [string, string, string]> = {
  R: ['r', 'res', 'resistance'],
  C: ['c', 'cap', 'capacitance'],
  L: ['l', 'ind', 'inductance'],
};
const FLICKER = /^(kf|af|ef|lf|wf|narrow|short|dw|dlr)$/;
const DEFAULT_SIZE = 10e-6;

const PERMITTIVITY = 8.854214871e-12;
const OXIDE_CONSTANT = 3.9;

/** The first of a parameter's spellings that the model has. */
function given(model: DraftModel, ...names: string[]): Term | undefined {
  return names.map((name) => model.parameters.get(name)).find((term) => term !== undefined);
}

/** PSpice's models multiply the value. ngspice's give one where the line has none. */
export function valueByModel(
  line: Line,
  kind: Kind,
  model: DraftModel,
  parameters: Map<string, Term>,
  value?: Term,
): Term | undefined {
  const [letter, pspiceType] = NAMES[kind];
  if (['vc1', 'vc2', 'il1', 'il2'].some((name) => given(model, name))) {
    const hint = `Give its ${NAMES[kind][2]} as a formula: ${kind}={...}.`;
    line.refuse('unsupported', 'has a model with voltage or current coefficients', hint);
  }
  if (value !== undefined) {
    return model.type === pspiceType ? multiply(value, given(model, letter) ?? 1) : value;
  }
  const scale = Number(line.context.draft.options.scale ?? 1);
  const [width, length] = ['w', 'l'].map((name) => {
    const size = parameters.get(name);
    return size ? multiply(size, scale) : (given(model, `def${name}`, name) ?? DEFAULT_SIZE);
  });
  const own = given(model, pspiceType, letter);
  if (kind === 'R') return sheetResistance(model, width, length) ?? own;
  return kind === 'C' ? (own ?? plateCapacitance(model, width, length)) : own;
}

function sheetResistance(model: DraftModel, width: Term, length: Term): Term | undefined {
  const sheet = given(model, 'rsh');
  const across = subtract(width, multiply(2, given(model, 'narrow', 'dw') ?? 0));
  const along = subtract(length, multiply(2, given(model, 'short', 'dlr') ?? 0));
  return sheet ? multiply(sheet, divide(along, across)) : undefined;
}

function plateCapacitance(model: DraftModel, width: Term, length: Term): Term {
  const etch = multiply(2, given(model, 'del') ?? 0);
  const across = subtract(width, given(model, 'narrow') ?? etch);
  const along = subtract(length, given(model, 'short') ?? etch);
  const thickness = given(model, 'thick');
  const permittivity = multiply(given(model, 'di') ?? OXIDE_CONSTANT, PERMITTIVITY);
  const perArea = given(model, 'cj', 'cox') ?? (thickness ? divide(permittivity, thickness) : 0);
  const fringe = multiply(given(model, 'cjsw', 'capsw') ?? 0, multiply(2, add(across, along)));
  return add(multiply(perArea, multiply(across, along)), fringe);
}

/**
 * Moves the model's temperature coefficients to the device, restated about the circuit's `tnom`,
 * and gives what the value is multiplied by at that temperature.
 */
export function absorbDrift(line: Line, model: DraftModel, parameters: Map<string, Term>): Term {
  const fixedTemperature = given(model, 't_abs');
  if (fixedTemperature !== undefined) {
    // Vendors make a resistor noiseless by cooling it.
    const isFrozen = nominalOf(fixedTemperature) < ABSOLUTE_ZERO + 1;
    if (isFrozen && line.element.letter === 'R') parameters.set('noisy', 0);
    else parameters.set('temp', fixedTemperature);
  }
  const [tc1, tc2, tce] = ['tc1', 'tc2', 'tce'].map(
    (name) => take(parameters, name) ?? given(model, name, `${name}r`) ?? 0,
  );
  const tnom = Number(line.context.draft.options.tnom ?? ROOM_TEMPERATURE);
  const rise = subtract(tnom, given(model, 'tnom', 'tref') ?? tnom);
  if (tce !== 0) {
    parameters.set('tce', tce);
    return apply('power', 1.01, multiply(tce, rise));
  }
  const factor = add(1, multiply(rise, add(tc1, multiply(tc2, rise))));
  const slope = add(tc1, multiply(2, multiply(tc2, rise)));
  if (slope !== 0) parameters.set('tc1', divide(slope, factor));
  if (tc2 !== 0) parameters.set('tc2', divide(tc2, factor));
  return factor;
}

/** All that is left for a model to give is a resistor's flicker noise. */
export function noiseModelOf(model: DraftModel): DraftModel | undefined {
  if (!given(model, 'kf')) return undefined;
  const parameters = new Map([...model.parameters].filter(([name]) => FLICKER.test(name)));
  model.slimmed ??= { ...model, type: 'r', parameters };
  return model.slimmed;
}
