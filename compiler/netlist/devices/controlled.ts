import type { Wire } from '../draft.js';
import { interpolate } from '../expression/functions.js';
import { add, apply, divide, isLive, multiply, type Term } from '../expression/term.js';
import { voltageTerm } from '../expression/term.js';
import type { Field } from '../text/cursor.js';
import { addFormula, applyResponse } from './behavioural.js';
import { voltageAcross } from './formula-source.js';
import { filter, filterByText, refuseResponse } from './laplace.js';
import { type Line, take } from './line.js';

/** What a source gives, and the fields that are left on its line. */
type Reading = [Term, Field[]];

/** A keyword of PSpice's stands before a bracket; one of HSPICE's, before two nodes and more. */
const OTHER_RESPONSE = /(freq|chebyshev|pole|delay)(?=\s*[{(=']|(\s+[^\s=]+){4})/iy;
const HSPICE_SPECIAL = /(opamp|transformer|vcr|vccap)\s+\S+\s+[^\s\d]|(n?and|n?or)\(/iy;

/** E, F, G and H: a gain, POLY, TABLE, VALUE, LAPLACE, or HSPICE's PWL. */
export function readControlled(line: Line): void {
  const outputs = line.pins(2);
  line.cursor.take(/(vcvs|vccs|cccs|ccvs)\s/iy);
  const reading = readKeywordForm(line) ?? readGain(line, outputs);
  if (!reading) return;
  const { value, parameters } = applyResponse(line, ...reading);
  // HSPICE's scale, min and max.
  let formula = multiply(value, take(parameters, 'scale') ?? 1);
  const [least, most] = [take(parameters, 'min'), take(parameters, 'max')];
  if (least !== undefined) formula = apply('max', formula, least);
  if (most !== undefined) formula = apply('min', formula, most);
  addFormula(line, outputs, givesVoltage(line) ? 'voltage' : 'current', formula, parameters);
}

function givesVoltage({ element }: Line): boolean {
  return 'EH'.includes(element.letter);
}

function readKeywordForm(line: Line): Reading | undefined {
  const { cursor } = line;
  const response = cursor.take(OTHER_RESPONSE)?.[1];
  if (response) refuseResponse(line, response);
  if (cursor.take(HSPICE_SPECIAL)) {
    line.refuse('unsupported', "is one of HSPICE's special sources", 'Write it with VALUE={...}.');
  }
  if (cursor.take(/(value|vol|cur)\s*(=|(?=[{(']))/iy)) {
    return [line.formula(cursor.expression(true)), cursor.fields(true)];
  }
  const keyword = cursor.take(/(table|laplace)\s*(=|(?=[{(']|[vi]\())/iy)?.[1];
  if (keyword) {
    const input = line.formula(cursor.bracketed());
    cursor.take(/=/y);
    if (keyword.toLowerCase() === 'table') return readTable(line, input);
    return [filterByText(line, input, cursor.expression(true)), cursor.fields()];
  }
  if (cursor.take(/laplace\s/iy)) return readCoefficients(line, readInputs(line, 1)[0]);
  const [, form, dimensions] = cursor.take(/(poly|pwl)\s*\(\s*(\d+)\s*\)/iy) ?? [];
  if (form === undefined) return undefined;
  const inputs = readInputs(line, Number(dimensions));
  if (form.toLowerCase() === 'pwl') return readTable(line, inputs[0]);
  return readPolynomial(line, inputs, cursor.fields());
}

function readInputs(line: Line, count: number): Term[] {
  const { scope, statement } = line;
  if (count < 1) line.refuse('bad-device', 'needs at least one input');
  if ('FH'.includes(line.element.letter)) {
    const names = line.names(count, 'the name of each source that controls it');
    return names.map((name) => scope.currentThrough(name, statement.place));
  }
  const names = line.names(2 * count, `${2 * count} controlling nodes`);
  const nodes = names.map((name) => scope.sense(name, statement.place));
  return Array.from({ length: count }, (_, i) => voltageTerm(nodes[2 * i], nodes[2 * i + 1]));
}

/** Adds a source with a plain gain itself, so that its controlling pins can be cut too. */
function readGain(line: Line, outputs: Wire[]): Reading | undefined {
  const { cursor, element, scope, statement } = line;
  const byVoltage = 'EG'.includes(element.letter);
  const names = line.names(byVoltage ? 2 : 1, byVoltage ? '4 nodes' : 'a controlling source');
  const pins = byVoltage ? line.connect(names) : [];
  const input = (): Term =>
    byVoltage ? voltageAcross(pins) : scope.currentThrough(names[0], statement.place);
  if (cursor.take(/(table|tbl)\s*(=|(?=\())/iy)) return readTable(line, input());
  if (cursor.take(/(?=(laplace|freq)\s*=)/iy)) return [input(), cursor.fields(true)];
  const fields = cursor
    .fields()
    .map((field) => (/^(gain|value)$/.test(field.name ?? '') ? { text: field.text } : field));
  if (fields.length === 0 || fields[0].name) line.refuse('bad-device', 'has no gain');
  if (fields.slice(1).some(({ name }) => name !== 'm'))
    return readPolynomial(line, [input()], fields);
  const gain = line.value(fields[0].text);
  if (isLive(gain)) return [multiply(gain, input()), fields.slice(1)];
  const copies = line.parameters(fields.slice(1)).get('m') ?? 1;
  const total = givesVoltage(line) ? gain : multiply(gain, copies);
  const kind = element.letter as 'E' | 'F' | 'G' | 'H';
  if (byVoltage) line.add(kind, [...outputs, ...pins], { value: total });
  else
    line.add(kind, outputs, {
      value: divide(total, scope.multiplier),
      controls: [line.control(names[0])],
    });
  return undefined;
}

function readTable(line: Line, input: Term): Reading {
  const fields = line.cursor.fields();
  return [
    tableOf(line, input, bareTexts(fields)),
    fields.filter(({ name }) => name && name !== 'delta'),
  ];
}

export function tableOf(line: Line, input: Term, texts: string[]): Term {
  const points = texts.map((text) => line.fixed(text));
  return interpolate([input, ...points], true, (cause) =>
    line.refuse('bad-device', `is wrong: ${cause}`),
  );
}

/** HSPICE's `k0, k1, ... / d0, d1, ...`. */
function readCoefficients(line: Line, input: Term): Reading {
  const fields = line.cursor.fields();
  const split = (text: string): string[] => (/^[{']/.test(text) ? [text] : text.split(/(\/)/));
  const texts = bareTexts(fields).flatMap(split).filter(Boolean);
  const slash = texts.indexOf('/');
  if (slash < 1) line.refuse('bad-device', 'needs its coefficients as k0, k1, ... / d0, d1, ...');
  const [numerator, denominator] = [texts.slice(0, slash), texts.slice(slash + 1)].map((list) =>
    list.map((text) => line.fixed(text)),
  );
  return [filter(line, input, { numerator, denominator }), fields.filter(({ name }) => name)];
}

/** SPICE2's order: the constant, each input, then each product of two, of three, and so on. */
function readPolynomial(line: Line, inputs: Term[], fields: Field[]): Reading {
  const coefficients = bareTexts(fields).map((text) => line.value(text));
  if (coefficients.length === 0) line.refuse('bad-device', 'has no coefficients');
  // One coefficient of one input is its gain.
  if (coefficients.length === 1 && inputs.length === 1) coefficients.unshift(0);
  const products: { term: Term; last: number }[] = [{ term: 1, last: 0 }];
  for (let i = 0; products.length < coefficients.length; i++) {
    for (let last = products[i].last; last < inputs.length; last++) {
      products.push({ term: multiply(products[i].term, inputs[last]), last });
    }
  }
  const sum = coefficients.map((factor, i) => multiply(factor, products[i].term)).reduce(add);
  return [sum, fields.filter(({ name }) => name)];
}

function bareTexts(fields: Field[]): string[] {
  return fields.filter(({ name }) => !name).map(({ text }) => text);
}
