import { newWire, type Wire } from '../draft.js';
import { type LinearForm, linearFormOf } from '../expression/linear-form.js';
import { divide, LIVE, type Term, voltageTerm } from '../expression/term.js';
import type { Line } from './line.js';

export type Gives = 'voltage' | 'current';

const LETTERS = {
  voltage: { voltage: 'E', current: 'H', constant: 'V' },
  current: { voltage: 'G', current: 'F', constant: 'I' },
} as const;

/** Small enough that the currents of a derivative are like those of the circuit around it. */
export const DIFFERENTIATING_FARADS = 1e-9;

/** A source that follows a term: linear devices if it is linear, so that every engine runs it. */
export function addSource(
  line: Line,
  wires: Wire[],
  gives: Gives,
  value: Term,
  part?: string,
): void {
  const form = linearFormOf(value);
  if (form) addLinear(line, wires, gives, form, part);
  else line.add('B', wires, { value, gives, part });
}

/** Currents add in parallel, and voltages in series. */
function addLinear(
  line: Line,
  [plus, minus]: Wire[],
  gives: Gives,
  form: LinearForm,
  whole?: string,
): void {
  const count = form.gains.length + (form.constant !== 0 || form.gains.length === 0 ? 1 : 0);
  const prefix = whole === undefined ? '' : `${whole}.`;
  let from = plus;
  for (let i = 0; i < count; i++) {
    const part = i === 0 ? whole : `${prefix}term${i + 1}`;
    const inSeries = gives === 'voltage' && i < count - 1;
    const to = inSeries ? line.hiddenNode(`${prefix}sum${i + 1}`) : minus;
    const { signal, gain: value } = form.gains.at(i) ?? { gain: form.constant };
    const kind = LETTERS[gives][signal?.kind ?? 'constant'];
    if (signal?.kind === 'voltage') {
      line.add(kind, [from, to, ...signal.nodes.map(newWire)], { part, value });
    } else line.add(kind, [from, to], { part, value, controls: signal && [signal.through] });
    if (inSeries) from = to;
  }
}

/** The rate of change of a term: the current into a hidden capacitor that the term drives. */
export function derivativeOf(line: Line, term: Term): Term {
  const part = `rate${line.element.devices.length + 1}`;
  const [driven, charged] = [line.hiddenNode(part), line.hiddenNode(`${part}.charge`)];
  addSource(line, [driven, newWire(0)], 'voltage', term, part);
  const index = line.add('V', [driven, charged], { part: `${part}.ammeter`, value: 0 });
  line.add('C', [charged, newWire(0)], { part: `${part}.charge`, value: DIFFERENTIATING_FARADS });
  const through = { name: part, place: line.statement.place, index };
  return divide({ kind: 'current', through, ...LIVE }, DIFFERENTIATING_FARADS);
}

export function voltageAcross([plus, minus]: Wire[]): Term {
  return voltageTerm(plus.node, minus.node);
}
