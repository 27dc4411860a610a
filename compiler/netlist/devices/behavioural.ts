import type { Wire } from '../draft.js';
import { ROOM_TEMPERATURE, TEMPERATURE } from '../expression/constants.js';
import { add, multiply, subtract, type Term } from '../expression/term.js';
import type { Field } from '../text/cursor.js';
import { addSource, type Gives } from './formula-source.js';
import { filterByText, refuseResponse } from './laplace.js';
import { type Line, take } from './line.js';
import { withParasitics } from './parasitics.js';

/** These only steer LTspice's solver. */
const SOLVER_AIDS = /^(ic|tripdv|tripdt|nojacob|window|nfft|mtol)$/i;

export function readBehavioural(line: Line): void {
  const pins = line.pins(2);
  const fields = line.cursor.fields(true);
  const formula = fields.find(({ name }) => name === 'v' || name === 'i' || name === 'r');
  if (!formula) line.refuse('bad-device', 'needs V= or I=');
  const others = fields.filter((field) => field !== formula);
  const { value, parameters } = applyResponse(line, line.formula(formula.text), others);
  withParasitics(line, pins, parameters, (wires) => {
    if (formula.name === 'r') line.add('R', wires, { value, parameters });
    else addFormula(line, wires, formula.name === 'v' ? 'voltage' : 'current', value, parameters);
  });
}

/** Passes a source's value through LTspice's `Laplace=`, and reads the other fields. */
export function applyResponse(
  line: Line,
  input: Term,
  fields: Field[],
): { value: Term; parameters: Map<string, Term> } {
  if (fields.some(({ name, text }) => /^freq$/i.test(name ?? text))) refuseResponse(line, 'freq');
  const laplace = fields.find(({ name }) => name === 'laplace');
  const rest = fields.filter(
    (field) => field !== laplace && !SOLVER_AIDS.test(field.name ?? field.text),
  );
  const value = laplace ? filterByText(line, input, laplace.text) : input;
  return { value, parameters: line.parameters(rest) };
}

/** The line's own source, with its multiplier and its drift. */
export function addFormula(
  line: Line,
  wires: Wire[],
  gives: Gives,
  formula: Term,
  parameters: Map<string, Term>,
): void {
  const copies = gives === 'current' ? (parameters.get('m') ?? 1) : 1;
  addSource(
    line,
    wires,
    gives,
    multiply(multiply(formula, copies), drift(line, new Map(parameters))),
  );
}

/** The factor that `tc1` and `tc2` put on a formula. Nothing else may be left on the line. */
function drift(line: Line, parameters: Map<string, Term>): Term {
  const [, tc1 = 0, tc2 = 0, own, offset = 0] = ['m', 'tc1', 'tc2', 'temp', 'dtemp'].map((name) =>
    take(parameters, name),
  );
  for (const name of parameters.keys()) line.refuseWord({ text: name });
  const temperature = own ?? add(TEMPERATURE, offset);
  const rise = subtract(temperature, ROOM_TEMPERATURE);
  return add(1, multiply(rise, add(tc1, multiply(tc2, rise))));
}
