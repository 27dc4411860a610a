import { fail } from '../../../runtime/problems.js';
import type { DeviceKind } from '../../circuit/circuit.js';
import type { Context } from '../context.js';
import {
  type DraftDevice,
  type DraftModel,
  type Element,
  LTSPICE_MARK,
  type Wire,
} from '../draft.js';
import type { Setting } from '../expression/evaluate.js';
import { parseNumber } from '../expression/number.js';
import { type DeviceReference, multiply, nominalOf, type Term } from '../expression/term.js';
import { PLAIN_NAME } from '../model-card.js';
import type { ModelShelf, Size } from '../models.js';
import { quote } from '../problem-list.js';
import type { Scope } from '../scope.js';
import { Cursor, type Field } from '../text/cursor.js';
import type { Statement } from '../text/statements.js';
import { derivativeOf } from './formula-source.js';

/** `part` names a device that stands in for a part of the line's own, such as its `rser`. */
type Details = Partial<Omit<DraftDevice, 'name' | 'kind' | 'nodes' | 'place'>> & { part?: string };

const READS_STATE = /\b[vi]\s*\(|\b(time|hertz)\b/i;

/** One device line in one instance, with what its reader needs. */
export class Line {
  readonly cursor: Cursor;
  readonly element: Element;

  constructor(
    readonly statement: Statement,
    readonly scope: Scope,
    readonly context: Context,
    readonly models: ModelShelf,
  ) {
    this.cursor = new Cursor(statement);
    const name = scope.qualify(this.cursor.keywordAsSpelled.replace(LTSPICE_MARK, ''));
    const letter = statement.text[0].toUpperCase();
    const multiplier = nominalOf(scope.multiplier);
    this.element = { name, letter, pins: [], devices: [], multiplier, place: statement.place };
  }

  refuse(code: string, cause: string, hint?: string): never {
    return fail(code, `${this.element.name} ${cause}`, this.statement.place, hint);
  }

  warn(code: string, cause: string, hint?: string): void {
    const message = `${this.cursor.keywordAsSpelled} ${cause}`;
    this.context.problems.warn(code, message, this.statement.place, hint);
  }

  refuseWord({ name, text }: Field): never {
    return this.refuse('bad-device', `has a stray ${quote(name ?? text)}`);
  }

  /** The next few names, which must be there. */
  names(count: number, what: string): string[] {
    const names: string[] = [];
    while (names.length < count) {
      names.push(this.cursor.name() ?? this.refuse('bad-device', `needs ${what}`));
    }
    return names;
  }

  connect(names: string[]): Wire[] {
    const wires = names.map((name) => this.scope.connect(name));
    for (const wire of wires) this.element.pins.push(wire);
    return wires;
  }

  pins(count: number): Wire[] {
    return this.connect(this.names(count, `${count} nodes`));
  }

  hiddenNode(part: string): Wire {
    return this.context.draft.hiddenNode(`${this.element.name}.${part}`, this.scope.depth + 1);
  }

  fixed(text: string, subject = 'value'): Term {
    return this.context.fixed(text, this.setting(subject));
  }

  /** A value that may depend on the state of the circuit. */
  value(text: string, how: Partial<Setting> = {}): Term {
    const plain = parseNumber(text, this.statement, this.context.problems);
    if (plain !== undefined) return plain;
    const differentiate = (term: Term): Term => derivativeOf(this, term);
    const setting = { ...this.setting('value'), inFormula: READS_STATE.test(text), differentiate };
    const term = this.context.evaluator.evaluate(text, { ...setting, ...how });
    if (typeof term !== 'number' || Number.isFinite(term)) return term;
    return this.refuse('not-finite', `has a value, ${quote(text)}, that comes to ${term}`);
  }

  /** A main value that stands bare. `10u/25V` is a rating more often than a division. */
  mainValue(text: string): Term {
    if (/^[-+]?[\d.]+[a-zµμ]*[/*][\d.]/i.test(text)) {
      const hint = 'Write one number, or put a formula in braces.';
      this.refuse('bad-device', `has ${quote(text)} for a value`, hint);
    }
    return this.value(text);
  }

  formula(text: string): Term {
    return this.value(text, { inFormula: true });
  }

  /** The device whose current controls this one. */
  control(name: string): DeviceReference {
    return this.context.draft.refer(this.scope.qualify(name), this.statement.place, true);
  }

  /** The `name=value` fields, with `m` times that of the enclosing instances. */
  parameters(fields: Field[]): Map<string, Term> {
    const parameters = new Map<string, Term>();
    for (const field of fields) {
      const { name, text } = field;
      if (name === undefined || !PLAIN_NAME.test(name)) this.refuseWord(field);
      const term = this.fixed(text, name);
      parameters.set(name, this.context.hooks.parameter?.(this.element.name, name, term) ?? term);
    }
    const copies = multiply(parameters.get('m') ?? 1, this.scope.multiplier);
    this.element.multiplier = nominalOf(copies);
    if (!(this.element.multiplier > 0)) this.refuse('bad-device', 'needs an m above 0');
    if (copies === 1) parameters.delete('m');
    else parameters.set('m', copies);
    const [width, length] = [parameters.get('w'), parameters.get('l')];
    if (width && length) this.element.area = nominalOf(width) * nominalOf(length);
    return parameters;
  }

  model(name: string, types: string[], size?: Size): DraftModel {
    const model = this.models.get(name, this.scope, this.statement.place, size);
    if (types.includes(model.type)) return model;
    const cause = `needs a model of type ${types.join(' or ')}, but ${name} is ${quote(model.type)}`;
    return this.refuse('wrong-model', cause);
  }

  add(kind: DeviceKind, wires: Wire[], details: Details): number {
    const {
      part,
      value,
      gives,
      parameters = new Map(),
      flags,
      model,
      controls,
      waveform,
    } = details;
    const { place } = this.element;
    const name = part ? `${this.element.name}.${part}` : this.element.name;
    const device = {
      name,
      kind,
      value,
      gives,
      parameters,
      flags,
      model,
      controls,
      waveform,
      place,
    };
    const index = this.context.draft.addDevice(device, wires);
    if (part) this.element.devices.push(index);
    else this.element.devices.unshift(index);
    return index;
  }

  private setting(subject: string): Setting {
    return { scope: this.scope, statement: this.statement, owner: this.element.name, subject };
  }
}

/** Removes a parameter, and gives it. */
export function take(parameters: Map<string, Term>, name: string): Term | undefined {
  const term = parameters.get(name);
  parameters.delete(name);
  return term;
}

/** Spells out `tc=a,b`, and drops `ic=a,b,c`: every run starts from the operating point. */
export function expandLists(fields: Field[]): Field[] {
  const expanded: Field[] = [];
  let list: string | undefined;
  let count = 0;
  for (const field of fields) {
    const continues = field.name === undefined && /^[-+\d.{']/.test(field.text);
    const isBareTc = field.name === undefined && /^tc$/i.test(field.text);
    if (!continues) list = isBareTc ? 'tc' : field.name;
    if (isBareTc) continue;
    if (list === 'tc') expanded.push({ name: `tc${++count}`, text: field.text });
    else if (list !== 'ic') expanded.push(field);
  }
  return expanded;
}
