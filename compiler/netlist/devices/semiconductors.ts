import type { DeviceKind } from '../../circuit/circuit.js';
import type { DraftModel, Wire } from '../draft.js';
import { add, apply, divide, multiply, nominalOf, subtract } from '../expression/term.js';
import type { Term } from '../expression/term.js';
import { refuseModel, type Size } from '../models.js';
import type { Field } from '../text/cursor.js';
import { addFormula } from './behavioural.js';
import { voltageAcross } from './formula-source.js';
import { expandLists, type Line, take } from './line.js';

const KINDS: Record<string, { nodes: [number, number]; types: string[] }> = {
  D: { nodes: [2, 3], types: ['d'] },
  Q: { nodes: [3, 5], types: ['npn', 'pnp'] },
  J: { nodes: [3, 3], types: ['njf', 'pjf'] },
  Z: { nodes: [3, 3], types: ['nmf', 'pmf', 'nhfet', 'phfet'] },
  M: { nodes: [3, 7], types: ['nmos', 'pmos', 'vdmos', 'vdmosn', 'vdmosp', 'nsoi', 'psoi'] },
};
const FLAG = /^(off|thermal|tnodeout)$/i;

export function readSemiconductor(line: Line): void {
  const kind = line.element.letter as DeviceKind;
  const [least, most] = KINDS[kind].nodes;
  const words = line.cursor.names();
  const count = words.findLastIndex(
    (word, index) => index >= least && index <= most && line.models.has(word, line.scope),
  );
  if (count < 0) refuseWithoutModel(line, words, least);
  const fields = expandLists([
    ...words.slice(count + 1).map((text) => ({ text })),
    ...line.cursor.fields(),
  ]);
  const isFlag = ({ name, text }: Field): boolean => !name && FLAG.test(text);
  const flags = fields.filter(isFlag).map(({ text }) => text.toLowerCase());
  const values = fields.filter((field) => !isFlag(field));
  if (kind !== 'M' && values.length > 0) values[0] = { name: 'area', ...values[0] };
  const parameters = line.parameters(values);
  const model = line.model(words[count], KINDS[kind].types, sizeOf(line, parameters));
  const nodes = words.slice(0, count).map((word) => word.replace(/^\[(.+)\]$/, '$1'));
  const pins = line.connect(nodesFor(line, model, nodes));
  if (kind === 'D' && ['ron', 'roff', 'vfwd', 'vrev'].some((name) => model.parameters.has(name))) {
    addIdealDiode(line, pins, model, parameters);
  } else line.add(kind, pins, { model, parameters, flags });
}

function refuseWithoutModel(line: Line, words: string[], least: number): never {
  const name = words
    .slice(least)
    .findLast((word) => !FLAG.test(word) && !/^[\d.]+$|^[{']/.test(word));
  if (name !== undefined) refuseModel(name, line.scope, line.statement.place);
  return line.refuse('bad-device', `needs at least ${least} nodes and a model`);
}

/** LTspice gives a VDMOS a fourth node, which means nothing; an ordinary MOSFET must have one. */
function nodesFor(line: Line, model: DraftModel, nodes: string[]): string[] {
  if (model.type.startsWith('vdmos')) return nodes.length === 4 ? nodes.slice(0, 3) : nodes;
  if (line.element.letter !== 'M' || nodes.length > 3) return nodes;
  return line.refuse('bad-device', 'needs a drain, a gate, a source and a bulk node');
}

/** Bins go by the whole width in ngspice, and by that of one finger under `wnflag` or in HSPICE. */
function sizeOf(line: Line, parameters: Map<string, Term>): Size | undefined {
  const { options } = line.context.draft;
  const [width, length, fingers = 1, flag] = ['w', 'l', 'nf', 'wnflag'].map((name) =>
    parameters.has(name) ? nominalOf(parameters.get(name)!) : undefined,
  );
  if (width === undefined || length === undefined) return undefined;
  const scale = Number(options.scale ?? 1);
  const widths = [width * scale, (width * scale) / fingers];
  const byFinger = flag ?? options.wnflag ?? line.statement.dialect === 'hspice';
  return { length: length * scale, widths: byFinger ? widths.reverse() : widths };
}

/** LTspice's diode of three straight lines, whose corners `epsilon` rounds. */
function addIdealDiode(
  line: Line,
  pins: Wire[],
  model: DraftModel,
  parameters: Map<string, Term>,
): void {
  const of = (name: string): Term | undefined => model.parameters.get(name);
  if (of('ilimit') || of('revilimit')) {
    line.refuse('unsupported', 'is an ideal diode with a current limit', 'Write it as a B source.');
  }
  const volts = voltageAcross(pins);
  const leak = divide(1, of('roff') ?? 1e12);
  const branch = (excess: Term, ohms: Term, rounding?: Term): Term =>
    multiply(subtract(divide(1, ohms), leak), ramp(excess, rounding));
  const on = of('ron') ?? 1;
  const forward = branch(subtract(volts, of('vfwd') ?? 0), on, of('epsilon'));
  const breakdown = of('vrev');
  const below = breakdown && subtract(apply('negate', volts), apply('abs', breakdown));
  const reverse = below ? branch(below, of('rrev') ?? on, of('revepsilon')) : 0;
  const current = add(multiply(volts, leak), subtract(forward, reverse));
  addFormula(line, pins, 'current', multiply(current, take(parameters, 'area') ?? 1), parameters);
}

function ramp(x: Term, rounding?: Term): Term {
  const above = apply('max', x, 0);
  if (!rounding) return above;
  const bend = apply('min', above, rounding);
  return add(divide(multiply(bend, bend), multiply(2, rounding)), subtract(above, bend));
}
