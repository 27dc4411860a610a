import type { Wire } from '../draft.js';
import { warnOfCapitalM } from '../expression/number.js';
import { add, divide, isLive, multiply, nominalOf, type Term } from '../expression/term.js';
import { refuseModel } from '../models.js';
import { quote } from '../problem-list.js';
import type { Field } from '../text/cursor.js';
import { addFormula } from './behavioural.js';
import { derivativeOf, DIFFERENTIATING_FARADS, voltageAcross } from './formula-source.js';
import { expandLists, type Line, take } from './line.js';
import { withParasitics } from './parasitics.js';
import { absorbDrift, type Kind, NAMES, noiseModelOf, valueByModel } from './passive-model.js';

const RATINGS = /^(tol|pwr|v|irms|ipk|mfg|pn|type)$/;
const STORES = { R: '', C: 'q', L: 'flux' };
const ZERO_OHMS = 1e-3;

export function readPassive(line: Line): void {
  const kind = line.element.letter as Kind;
  const pins = line.pins(2);
  const { valueText, modelName, fields } = sortFields(line, kind);
  const stored = fields.find(({ name }) => name === STORES[kind]);
  const parameters = line.parameters(fields.filter((field) => field !== stored));
  if (stored) return addStoring(line, pins, stored.text, parameters);
  const model =
    modelName === undefined ? undefined : line.model(modelName, NAMES[kind].slice(0, 2));
  // A vendor's subcircuit in capitals means milli by its M.
  const isShouted = line.scope.depth > 0 && !/[a-z]/.test(line.statement.text);
  if (kind === 'R' && valueText && !isShouted)
    warnOfCapitalM(valueText, line.statement, line.context.problems);
  let value = valueText === undefined ? undefined : line.mainValue(valueText);
  if (model) value = valueByModel(line, kind, model, parameters, value);
  if (value === undefined) line.refuse('bad-device', 'has no value');
  const drift = model ? absorbDrift(line, model, parameters) : 1;
  const factor = multiply(take(parameters, 'scale') ?? 1, drift);
  value = multiply(value, factor);
  if (parameters.has('ac')) parameters.set('ac', multiply(parameters.get('ac')!, factor));
  if (!isLive(value) && !Number.isFinite(nominalOf(value))) {
    line.refuse('not-finite', `comes to ${nominalOf(value)} by its model and its size`);
  }
  if (kind === 'R' && nominalOf(value) === 0) {
    line.warn('zero-resistance', 'is 0 ohm, and is simulated as 1 milliohm, as in ngspice');
    value = add(value, ZERO_OHMS);
  }
  const kept = kind === 'R' && model ? noiseModelOf(model) : undefined;
  // The value has taken the size in; only flicker noise still asks for it.
  if (!kept) for (const size of ['w', 'l']) parameters.delete(size);
  withParasitics(line, pins, parameters, (wires) => {
    line.add(kind, wires, { value, parameters, model: kept });
  });
}

/** A capacitor by its charge, or an inductor by its flux, where `x` is its voltage or current. */
function addStoring(line: Line, pins: Wire[], text: string, parameters: Map<string, Term>): void {
  const isCapacitor = line.element.letter === 'C';
  const locals = new Map<string, Term>();
  if (/\bx\b/i.test(text)) {
    const own = line.cursor.keywordAsSpelled;
    locals.set(
      'x',
      isCapacitor ? voltageAcross(pins) : line.scope.currentThrough(own, line.statement.place),
    );
  }
  const volts = divide(line.value(text, { inFormula: true, locals }), DIFFERENTIATING_FARADS);
  const rate = multiply(derivativeOf(line, volts), DIFFERENTIATING_FARADS);
  withParasitics(line, pins, parameters, (wires) => {
    addFormula(line, wires, isCapacitor ? 'current' : 'voltage', rate, parameters);
  });
}

/** The value and the model come in either order, and the value may be named. */
function sortFields(
  line: Line,
  kind: Kind,
): { valueText?: string; modelName?: string; fields: Field[] } {
  const sorted: ReturnType<typeof sortFields> = { fields: [] };
  for (const field of expandLists(line.cursor.fields())) {
    const { name, text } = field;

    if (name !== undefined) {
      if (NAMES[kind].includes(name) || name === 'value') sorted.valueText = text;
      else if (name === 'model') sorted.modelName = text;
      else if (!RATINGS.test(name)) sorted.fields.push(field);
    } else if (/^noiseless$/i.test(text)) sorted.fields.push({ name: 'noisy', text: '0' });
    else if (!sorted.modelName && isModel(line, text, sorted.valueText)) sorted.modelName = text;
    else if (sorted.valueText === undefined) sorted.valueText = text;
    else refuseSecondValue(line, sorted.valueText, text);
  }
  return sorted;
}

function isModel(line: Line, text: string, valueText?: string): boolean {
  return (valueText !== undefined || !/^[\d.]+$/.test(text)) && line.models.has(text, line.scope);
}

function refuseSecondValue(line: Line, first: string, second: string): never {
  if (/^[a-z_]/i.test(first)) refuseModel(first, line.scope, line.statement.place);
  if (/^[a-z_]\w{3}/i.test(second) && !/ohm/i.test(second)) {
    refuseModel(second, line.scope, line.statement.place);
  }
  const hint = 'Write a value as one word with a decimal point, such as 6.8k, or in braces.';
  return line.refuse('bad-device', `has ${quote(second)} after its value ${quote(first)}`, hint);
}

/** One K couples every pair of its inductors. */
export function readCoupling(line: Line): void {
  const names = line.cursor.names();
  const text = line.cursor.fields().find(({ name }) => name === 'k')?.text ?? names.pop();
  if (text !== undefined && line.models.has(text, line.scope)) {
    line.refuse('unsupported', 'has a magnetic core', 'Give a plain coupling coefficient.');
  }
  if (text === undefined || names.length < 2) {
    line.refuse('bad-device', 'needs two inductors and a coefficient');
  }
  const value = line.fixed(text);
  if (Math.abs(nominalOf(value)) > 1) line.refuse('bad-device', 'needs a coefficient from -1 to 1');
  const { scope, statement, context } = line;
  const inductors = names.map((name) =>
    context.draft.refer(scope.qualify(name), statement.place, false),
  );
  inductors.forEach((first, i) => {
    for (let j = i + 1; j < inductors.length; j++) {
      const part = j === 1 ? undefined : `${i + 1}-${j + 1}`;
      line.add('K', [], { part, value, controls: [first, inductors[j]] });
    }
  });
}

export function readTransmissionLine(line: Line): void {
  const pins = line.pins(4);
  const parameters = line.parameters(expandLists(line.cursor.fields()));
  const impedance = take(parameters, 'z0') ?? take(parameters, 'zo');
  if (!impedance || !(parameters.has('td') || parameters.has('f'))) {
    line.refuse('bad-device', 'needs z0=, and td= or f=');
  }
  parameters.set('z0', divide(impedance, take(parameters, 'm') ?? 1));
  line.add('T', pins, { parameters });
}
