import type { Wire } from '../draft.js';
import { interpolate } from '../expression/functions.js';
import { add, apply, isLive, multiply, type Term } from '../expression/term.js';
import { voltageTerm } from '../expression/term.js';
import { linearFormOf } from '../expression/linear-form.js';
import type { Field } from '../text/cursor.js';
import { addFormula, type Gives, refuseFrequencyResponse } from './behavioural.js';
import { type Line, take } from './line.js';

/** E, F, G and H: a gain, POLY, TABLE, VALUE, or HSPICE's PWL. */
export function readControlled(line: Line): void {
  const { cursor } = line;
  const outputs = line.pins(2);
  const gives = 'EH'.includes(line.element.letter) ? 'voltage' : 'current';
  cursor.take(/(vcvs|vccs|cccs|ccvs)\s/iy);
  refuseFrequencyResponse(
    line,
    cursor.take(
      /(laplace|freq|chebyshev|pole|delay)(?=\s*[{(=']|\s+\S+\s+\S+\s+\S+\s+\S)/iy,
    )?.[0] ?? '',
  );
  if (cursor.take(/(opamp|transformer|vcr|vccap)\s+(?=\S+\s+\S+)|(n?and|n?or)\(/iy)) {
    line.refuse('unsupported', "is one of HSPICE's special sources", 'Write it with VALUE={...}.');
  }
  if (cursor.take(/(value|vol|cur)\s*(=|(?=[{(']))/iy)) {
    const formula = line.value(cursor.expression(true), true);
    return finish(line, outputs, gives, formula, cursor.fields());
  }
  if (cursor.take(/table\s*(=|(?=[{(']))/iy)) {
    const input = line.value(cursor.name() ?? '', true);
    cursor.take(/=/y);
    return addTable(line, outputs, gives, input);
  }
  const [, form, dimensions] = cursor.take(/(poly|pwl)\s*\(\s*(\d+)\s*\)/iy) ?? [];
  if (form === undefined) return readGain(line, outputs, gives);
  const inputs = readInputs(line, Number(dimensions));
  if (form.toLowerCase() === 'pwl') addTable(line, outputs, gives, inputs[0]);
  else addPolynomial(line, outputs, gives, inputs, cursor.fields());
}

function readInputs(line: Line, count: number): Term[] {
  const { scope, statement } = line;
  if (count < 1) line.refuse('bad-device', 'needs at least one input');
  if ('FH'.includes(line.element.letter)) {
    const names = line.names(count, `${count} controlling sources`);
    return names.map((name) => scope.currentThrough(name, statement.place));
  }
  const names = line.names(2 * count, `${2 * count} controlling nodes`);
  const nodes = names.map((name) => scope.sense(name, statement.place));
  return Array.from({ length: count }, (_, i) => voltageTerm(nodes[2 * i], nodes[2 * i + 1]));
}

function readGain(line: Line, outputs: Wire[], gives: Gives): void {
  const byVoltage = 'EG'.includes(line.element.letter);
  const pins = byVoltage ? line.connect(line.names(2, '4 nodes')) : [];
  const input = byVoltage ? voltageTerm(pins[0].node, pins[1].node) : readInputs(line, 1)[0];
  if (line.cursor.take(/(table|tbl)\s*(=|(?=\())/iy)) return addTable(line, outputs, gives, input);
  const fields = line.cursor.fields().map(unnameGain);
  refuseFrequencyResponse(line, fields.map(({ name }) => name ?? '').join(' '));
  const gain = fields[0] && !fields[0].name ? line.value(fields[0].text) : undefined;
  if (gain === undefined) line.refuse('bad-device', 'has no gain');
  const isPlain = fields.slice(1).every(({ name }) => name === 'm') && !isLive(gain);
  if (!isPlain) return addPolynomial(line, outputs, gives, [input], fields);
  const copies = line.parameters(fields.slice(1)).get('m') ?? 1;
  const value = gives === 'current' ? multiply(gain, copies) : gain;
  const kind = line.element.letter as 'E' | 'F' | 'G' | 'H';
  if (byVoltage) line.add(kind, [...outputs, ...pins], { value });
  else {
    const [{ signal, gain: share }] = linearFormOf(input)!.gains;
    const controls = signal.kind === 'current' ? [signal.through] : [];
    line.add(kind, outputs, { value: multiply(value, share), controls });
  }
}

function unnameGain(field: Field): Field {
  return field.name === 'gain' || field.name === 'value' ? { text: field.text } : field;
}

function addTable(line: Line, outputs: Wire[], gives: Gives, input: Term): void {
  const fields = line.cursor.fields();
  const points = fields.filter(({ name }) => !name).map(({ text }) => line.fixed(text));
  const formula = interpolate([input, ...points], true, (cause) =>
    line.refuse('bad-device', `is not right: ${cause}`),
  );
  const named = fields.filter(({ name }) => name && name !== 'delta');
  finish(line, outputs, gives, formula, named);
}

/** SPICE2's order: the constant, each input, then each product of two, of three, and so on. */
function addPolynomial(
  line: Line,
  outputs: Wire[],
  gives: Gives,
  inputs: Term[],
  fields: Field[],
): void {
  const coefficients = fields.filter(({ name }) => !name).map(({ text }) => line.value(text));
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
  finish(
    line,
    outputs,
    gives,
    sum,
    fields.filter(({ name }) => name),
  );
}

/** With HSPICE's `scale`, `min` and `max`. */
function finish(line: Line, outputs: Wire[], gives: Gives, formula: Term, fields: Field[]): void {
  refuseFrequencyResponse(line, fields.map(({ name }) => name ?? '').join(' '));
  const parameters = line.parameters(fields.filter(({ name }) => name !== 'ic'));
  let value = multiply(formula, take(parameters, 'scale') ?? 1);
  const [least, most] = [take(parameters, 'min'), take(parameters, 'max')];
  if (least !== undefined) value = apply('max', value, least);
  if (most !== undefined) value = apply('min', value, most);
  addFormula(line, outputs, gives, value, parameters);
}
