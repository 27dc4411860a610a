import { newWire, type Wire } from '../draft.js';
import { type LinearForm, linearFormOf } from '../expression/linear-form.js';
import { add, LIVE, multiply, subtract, type Term } from '../expression/term.js';
import { type Line, take } from './line.js';
import { withParasitics } from './parasitics.js';

export type Gives = 'voltage' | 'current';

const NOMINAL_TEMPERATURE = 27;
const LETTERS = {
  voltage: { voltage: 'E', current: 'H', constant: 'V' },
  current: { voltage: 'G', current: 'F', constant: 'I' },
} as const;

export function readBehavioural(line: Line): void {
  const pins = line.pins(2);
  const fields = line.cursor.fields(true);
  refuseFrequencyResponse(line, fields.map(({ name }) => name ?? '').join(' '));
  const formula = fields.find(({ name }) => name === 'v' || name === 'i' || name === 'r');
  if (!formula) line.refuse('bad-device', 'needs V= or I=');
  const ignored = /^(ic|tripdv|tripdt|nojacob)$/i;
  const rest = fields.filter(
    (field) => field !== formula && !ignored.test(field.name ?? field.text),
  );
  const parameters = line.parameters(rest);
  const value = line.value(formula.text, true);
  withParasitics(line, pins, parameters, (wires) => {
    if (formula.name === 'r') line.add('R', wires, { value, parameters });
    else addFormula(line, wires, formula.name === 'v' ? 'voltage' : 'current', value, parameters);
  });
}

export function refuseFrequencyResponse(line: Line, words: string): void {
  const form = /\b(laplace|freq|chebyshev|pole|delay)\b/i.exec(words)?.[1].toUpperCase();
  if (form === undefined) return;
  const hint = 'Build its poles and zeros from R, C and a controlled source.';
  line.refuse('unsupported', `is a ${form} source, which cannot be simulated`, hint);
}

/** A source that follows a formula: linear devices if it is linear, so that every engine runs it. */
export function addFormula(
  line: Line,
  wires: Wire[],
  gives: Gives,
  formula: Term,
  parameters: Map<string, Term>,
): void {
  const copies = gives === 'current' ? (parameters.get('m') ?? 1) : 1;
  const value = multiply(multiply(formula, copies), drift(line, new Map(parameters)));
  const form = linearFormOf(value);
  if (form) addLinear(line, wires, gives, form);
  else line.add('B', wires, { value, gives });
}

/** The factor that `tc1` and `tc2` put on a formula. Nothing else may be left on the line. */
function drift(line: Line, parameters: Map<string, Term>): Term {
  const [, tc1 = 0, tc2 = 0, own, offset = 0] = ['m', 'tc1', 'tc2', 'temp', 'dtemp'].map((name) =>
    take(parameters, name),
  );
  for (const name of parameters.keys()) line.refuseWord({ text: name });
  const temperature = own ?? add({ kind: 'state', name: 'temper', ...LIVE }, offset);
  const rise = subtract(temperature, NOMINAL_TEMPERATURE);
  return add(1, multiply(rise, add(tc1, multiply(tc2, rise))));
}

/** Currents add in parallel, and voltages in series. */
function addLinear(line: Line, [plus, minus]: Wire[], gives: Gives, form: LinearForm): void {
  const count = form.gains.length + (form.constant !== 0 || form.gains.length === 0 ? 1 : 0);
  let from = plus;
  for (let i = 0; i < count; i++) {
    const part = i === 0 ? undefined : `term${i + 1}`;
    const to = gives === 'voltage' && i < count - 1 ? line.hiddenNode(`sum${i + 1}`) : minus;
    const { signal, gain: value } = form.gains.at(i) ?? { gain: form.constant };
    const kind = LETTERS[gives][signal?.kind ?? 'constant'];
    if (signal?.kind === 'voltage') {
      line.add(kind, [from, to, ...signal.nodes.map(newWire)], { part, value });
    } else line.add(kind, [from, to], { part, value, controls: signal && [signal.through] });
    if (gives === 'voltage') from = to;
  }
}
