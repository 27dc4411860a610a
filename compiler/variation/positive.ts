import { fail, warning } from '../../runtime/problems.js';
import type { Problem } from '../../schemas/problem.js';
import type { Circuit, Knob } from '../circuit/circuit.js';
import { apply, inOrder, nominalOf, type Term, varies } from '../netlist/expression/term.js';
import { binningTermsOf } from './defaults.js';
import { partsInBox } from './parts.js';
import { compileSteps } from './steps.js';
import type { Entry, VariableList } from './variable-list.js';

/** The least that a draw leaves of such a number. */
const FLOOR = 1e-3;
/** Twice the tolerance is six sigma, which one part in a billion passes. */
const FAR_TAIL = 2;

const POSITIVE_ON_DEVICE = /^(w|l|area|m|ac|z0|td)$/;
const POSITIVE_ON_MODEL = /^(is|bf|br|beta|kp|uo|u0|toxe?|r[bcdes]|ron|roff|cj[oce0]|cgs|cgd)$/;

/** Keeps resistances, capacitances and sizes from changing sign. */
export class SignGuard {
  readonly warnings: Problem[] = [];

  constructor(private readonly variables: VariableList) {}

  /** A term that would reach 0 within its tolerance is an error; in the far tail, a warning. */
  keep(term: Term, what: string): Term {
    if (!varies(term) || nominalOf(term) === 0) return term;
    const own = this.variables.within(inOrder([term]));
    const hint = 'Narrow the tolerance, or make it uniform.';
    if (leastShare(term, own, 1) <= 0) {
      fail('negative-value', `${what} reaches 0 within its tolerance`, own[0].place, hint);
    }
    if (this.warnings.length === 0 && leastShare(term, own, FAR_TAIL) <= 0) {
      const message = `${what} would pass 0 within 6 sigma, so such draws stop at 0.1% of nominal`;
      this.warnings.push(warning('clipped-value', message, own[0].place, hint));
    }
    return apply(nominalOf(term) > 0 ? 'max' : 'min', term, nominalOf(term) * FLOOR);
  }

  keepKnob(knob: Knob, term: Term, circuit: Circuit): Term {
    const owner = 'device' in knob ? circuit.devices[knob.device] : circuit.models[knob.model];
    return keepsSign(knob, circuit)
      ? this.keep(term, `the ${knob.parameter} of ${owner.name}`)
      : term;
  }
}

function keepsSign(knob: Knob, { devices, models }: Circuit): boolean {
  if ('model' in knob) {
    // With binning terms beside it, a parameter is only a part of the whole, of either sign.
    const { parameters } = models[knob.model];
    const isPart = binningTermsOf(knob.parameter, parameters.level).some(
      (name) => name in parameters,
    );
    return POSITIVE_ON_MODEL.test(knob.parameter) && !isPart;
  }
  if (knob.parameter !== 'value') return POSITIVE_ON_DEVICE.test(knob.parameter);
  return 'RCL'.includes(devices[knob.device].kind);
}

/** Its least share of the nominal, with normal variables `reach` tolerances out, all told. */
function leastShare(term: Term, own: Entry[], reach: number): number {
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
