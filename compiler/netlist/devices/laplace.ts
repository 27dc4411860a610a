import { newWire } from '../draft.js';
import { HIGHEST_ORDER, LAPLACE_S, type Rational, rationalOf } from '../expression/rational.js';
import { add, divide, multiply, nominalOf, subtract, type Term } from '../expression/term.js';
import { voltageTerm } from '../expression/term.js';
import { addSource } from './formula-source.js';
import type { Line } from './line.js';

const WAY_OUT = 'Write it as a ratio of polynomials in s, or build it from R, C and a T line.';

export function refuseResponse(line: Line, form: string): never {
  const cause = `is a ${form.toUpperCase()} source, which cannot be simulated`;
  return line.refuse('unsupported', cause, WAY_OUT);
}

/** The input passed through the transfer function that `text` gives in `s`. */
export function filterByText(line: Line, input: Term, text: string): Term {
  const response = rationalOf(line.value(text, { locals: new Map([['s', LAPLACE_S]]) }));
  if (response) return filter(line, input, response);
  const cause = `has a LAPLACE that is no ratio of polynomials of order ${HIGHEST_ORDER} or less`;
  return line.refuse('unsupported', cause, WAY_OUT);
}

/** A chain of integrators in controllable form, with `s` scaled to the middle of the poles. */
export function filter(line: Line, input: Term, response: Rational): Term {
  const [numerator, denominator] = [response.numerator, response.denominator].map((polynomial) =>
    polynomial.slice(0, polynomial.findLastIndex((term) => nominalOf(term) !== 0) + 1),
  );
  const order = denominator.length - 1;
  if (order < 0 || numerator.length > denominator.length) {
    line.refuse('unsupported', 'has a LAPLACE with more zeros than poles', 'Add a far pole.');
  }
  const lowest = denominator.findIndex((term) => nominalOf(term) !== 0);
  const spread = Math.abs(nominalOf(denominator[lowest]) / nominalOf(denominator[order]));
  const radians = lowest === order ? 1 : spread ** (1 / (order - lowest));
  const scaled = (polynomial: Term[], power: number): Term =>
    divide(multiply(polynomial[power] ?? 0, radians ** (power - order)), denominator[order]);
  const wires = Array.from({ length: order }, (_, i) => line.hiddenNode(`state${i + 1}`));
  const states = wires.map(({ node }) => voltageTerm(node, 0));
  const weighted = (weight: (power: number) => Term): Term =>
    states.reduce((sum, state, power) => add(sum, multiply(weight(power), state)), 0);
  const highest = subtract(
    input,
    weighted((power) => scaled(denominator, power)),
  );
  wires.forEach((wire, i) => {
    const part = `state${i + 1}`;
    line.add('C', [wire, newWire(0)], { part: `${part}.store`, value: 1 / radians });
    addSource(line, [newWire(0), wire], 'current', states[i + 1] ?? highest, part);
  });
  return add(
    weighted((power) => scaled(numerator, power)),
    multiply(scaled(numerator, order), highest),
  );
}
