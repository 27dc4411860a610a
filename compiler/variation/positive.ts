import { fail, warning } from '../../runtime/problems.js';
import type { Problem } from '../../schemas/problem.js';
import type { Circuit, Knob } from '../circuit/circuit.js';
import { apply, nominalOf, type Term } from '../netlist/expression/term.js';
import { partsInBox } from './parts.js';
import { compileSteps, inOrder } from './steps.js';
import type { VariableList } from './variable-list.js';

/** The least that a draw leaves of such a number. */
const FLOOR = 1e-3;
/** Twice the tolerance is six sigma, which one part in a billion passes. */
const FAR_TAIL = 2;

const POSITIVE_ON_DEVICE = /^(w|l|area|m|ac|z0|td)$/;
const POSITIVE_ON_MODEL = /^(is|bf|br|beta|kp|uo|u0|toxe?|r[bcdes]|ron|roff|cj[oce0]|cgs|cgd)$/;

/**
 * The knobs' terms, with resistances, capacitances and sizes kept from changing sign. One that
 * would within its tolerance is an error; one that would in the far tail gets a warning.
 */
export function keepPositive(
  found: { knob: Knob; term: Term }[],
  circuit: Circuit,
  entries: VariableList['entries'],
  warnings: Problem[],
): Term[] {
  const entryOf = new Map(entries.map((entry) => [entry.term, entry]));
  const hint = 'Narrow the tolerance, or make it uniform.';
  let warned = false;
  return found.map(({ knob, term }) => {
    const nominal = nominalOf(term);
    if (!keepsSign(knob, circuit) || nominal === 0) return term;
    const own = [...inOrder([term])].flatMap((part) => entryOf.get(part) ?? []);
    const owner = 'device' in knob ? circuit.devices[knob.device] : circuit.models[knob.model];
    const what = `the ${knob.parameter} of ${owner.name}`;
    if (leastShare(term, own, 1) <= 0) {
      fail('negative-value', `${what} reaches 0 within its tolerance`, own[0].place, hint);
    }
    if (!warned && leastShare(term, own, FAR_TAIL) <= 0) {
      const message = `${what} would pass 0 within 6 sigma, so such draws stop at 0.1% of nominal`;
      warnings.push(warning('clipped-value', message, own[0].place, hint));
      warned = true;
    }
    return apply(nominal > 0 ? 'max' : 'min', term, nominal * FLOOR);
  });
}

function keepsSign(knob: Knob, { devices }: Circuit): boolean {
  if ('model' in knob) return POSITIVE_ON_MODEL.test(knob.parameter);
  if (knob.parameter !== 'value') return POSITIVE_ON_DEVICE.test(knob.parameter);
  return 'RCL'.includes(devices[knob.device].kind);
}

/** Its least share of the nominal, with normal variables `reach` tolerances out, all told. */
function leastShare(term: Term, own: VariableList['entries'], reach: number): number {
  const variables = own.map(({ variable }) => variable);
  const steps = compileSteps(
    [term],
    own.map((entry) => entry.term),
  );
  const variation = { knobs: [{ device: 0, parameter: 'value' }], variables, ...steps };
  const sharesAt = (points: number[][]): number[] =>
    Array.from(
      partsInBox(variation, points.flat(), points.length).values,
      (value) => value / nominalOf(term),
    );
  const axes = variables.map((_, axis) => variables.map((__, index) => (index === axis ? 1 : 0)));
  const up = sharesAt(axes);
  const down = sharesAt(axes.map((axis) => axis.map((position) => -position)));
  const slopes = up.map(
    (share, index) => Math.min(0, share - 1, down[index] - 1) * (share < down[index] ? -1 : 1),
  );
  const isNormal = (index: number): boolean => variables[index].distribution === 'normal';
  const length = Math.hypot(...slopes.filter((_, index) => isNormal(index))) || 1;
  const worst = slopes.map((slope, index) =>
    isNormal(index) ? (reach * slope) / length : Math.sign(slope),
  );
  return Math.min(...up, ...down, ...sharesAt([worst]));
}
