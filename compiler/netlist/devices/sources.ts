import { interpolate } from '../expression/functions.js';
import { warnOfCapitalM } from '../expression/number.js';
import { add, apply, isLive, multiply, nominalOf, type Term } from '../expression/term.js';
import type { Field } from '../text/cursor.js';
import { addFormula } from './behavioural.js';
import { tableOf } from './controlled.js';
import { voltageAcross } from './formula-source.js';
import type { Line } from './line.js';
import { withParasitics } from './parasitics.js';

interface Shape {
  /** The fewest and the most values that every ngspice reads alike. */
  takes: [number, number];
  start(values: Term[], line: Line): Term;
}

const sine = (degrees: Term): Term => apply('sin', multiply(degrees, Math.PI / 180));

const SHAPES: Record<string, Shape> = {
  pulse: { takes: [2, 7], start: ([first]) => first },
  exp: { takes: [2, 6], start: ([first]) => first },
  sin: {
    takes: [2, 6],
    start: (values) => add(values[0], multiply(values[1], sine(values[5] ?? 0))),
  },
  sffm: { takes: [2, 5], start: ([offset]) => offset },
  am: { takes: [2, 5], start: () => 0 },
  pwl: { takes: [2, Infinity], start: startOfLines },
};
const SPELLINGS: Record<string, string | undefined> = { sine: 'sin', pu: 'pulse', tbl: 'table' };
const KEYWORDS = /^(dc|ac|distof[12]|trnoise|trrandom|table|tbl|pulse|pu|exp|sine?|sffm|am|pwl)$/;
const UNSUPPORTED = /^(file|wavefile|repeat|trigger|stimulus|load|external|pat|portnum)$/;

export function readSource(line: Line): void {
  const kind = line.element.letter as 'V' | 'I';
  const pins = line.pins(2);
  const { groups, named } = groupFields(line);
  const parameters = line.parameters(named);
  if (kind === 'V') parameters.delete('m');
  const [level, stray] = groups.get('dc') ?? [];
  if (stray !== undefined) line.refuseWord({ text: stray });
  if (groups.has('trnoise') || groups.has('trrandom')) {
    line.warn('ignored-noise', 'runs without its random waveform, which no seed would repeat');
  }
  const waveform = readWaveform(line, groups);
  const start = (): Term => (waveform ? SHAPES[waveform.shape].start(waveform.values, line) : 0);
  // LTspice's current source may follow a table of the voltage across it.
  const table = groups.get('table');
  const given = table ? tableOf(line, voltageAcross(pins), table) : undefined;
  const value = given ?? (level === undefined ? start() : line.mainValue(level));
  withParasitics(line, pins, parameters, (wires) => {
    if (!isLive(value)) line.add(kind, wires, { value, parameters, waveform });
    else addFormula(line, wires, kind === 'V' ? 'voltage' : 'current', value, parameters);
  });
  const ac = groups.get('ac');
  if (ac && line.fixed(ac[0] ?? '1') !== 0) {
    line.context.draft.acSources.push(line.element.devices[0]);
  }
}

/** The words after each keyword; those before any are the DC level. */
function groupFields(line: Line): { groups: Map<string, string[]>; named: Field[] } {
  let group: string[] = [];
  const groups = new Map([['dc', group]]);
  const named: Field[] = [];
  for (const field of line.cursor.fields()) {
    const word = field.name ?? field.text.toLowerCase();
    if (UNSUPPORTED.test(word)) {
      const hint = 'Give it a DC level, or a PULSE, SIN or PWL written out on the line.';
      line.refuse('unsupported', `uses ${word.toUpperCase()}, which cannot be simulated`, hint);
    }
    // HSPICE repeats a PWL by a bare R.
    if (word === 'r' && !field.name && groups.has('pwl')) named.push({ name: 'r', text: '0' });
    else if (KEYWORDS.test(word)) {
      group = field.name ? line.cursor.wordsOf(field.text) : [];
      groups.set(SPELLINGS[word] ?? word, group);
    } else if (field.name) named.push(field);
    else group.push(field.text);
  }
  return { groups, named };
}

function readWaveform(
  line: Line,
  groups: Map<string, string[]>,
): { shape: string; values: Term[] } | undefined {
  const shape = Object.keys(SHAPES).find((name) => groups.has(name));
  if (shape === undefined) return undefined;
  const texts = groups.get(shape)!;
  const [least, most] = SHAPES[shape].takes;
  if (texts.length < least || (shape === 'pwl' && texts.length % 2 !== 0)) {
    line.refuse('bad-device', `has too few values for its ${shape.toUpperCase()}`);
  }
  if (shape === 'sin') warnOfCapitalM(texts[2] ?? '', line.statement, line.context.problems);
  const values = texts.map((text) => line.fixed(text, shape));
  if (values.splice(most).some((extra) => extra !== 0)) {
    line.warn('ignored-values', `uses only the first ${most} values of its ${shape.toUpperCase()}`);
  }
  if (shape === 'pwl' && line.statement.dialect === 'ltspice') {
    for (let i = 2; i < texts.length; i += 2) {
      if (texts[i][0] === '+') values[i] = add(values[i - 2], values[i]);
    }
  }
  return { shape, values };
}

function startOfLines(values: Term[], line: Line): Term {
  const next = values.findIndex((time, index) => index % 2 === 0 && nominalOf(time) >= 0);
  if (next <= 0) return values.at(next === 0 ? 1 : -1)!;
  const around = values.slice(next - 2, next + 2);
  return interpolate([0, ...around], true, (cause) => line.refuse('bad-device', cause));
}
