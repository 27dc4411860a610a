import { isAlias, isMap, isNode, isScalar, isSeq } from 'yaml';
import type { Node, Pair, YAMLMap, YAMLSeq } from 'yaml';
import { error, fail, warning } from '../../runtime/problems.js';
import { formatWhole } from '../../runtime/text/format.js';
import type { Place, Problem } from '../../schemas/problem.js';
import { readScalar } from './read-scalar.js';
import { choicesOf, formsOf, shapeOf, tagOf, type Schema } from './schema.js';
import { QUOTE_A_STAR, type YamlTree } from './yaml-syntax.js';

/** Counted with every alias written out. */
const MAX_VALUES = 200_000;
const MAX_MERGE_DEPTH = 20;

export type Path = (string | number)[];

/** What is known of one value of the file. */
export interface Entry {
  path: Path;
  place: Place;
  keyPlace: Place;
  /** What the schema allows here, and the one form that the value was read as. */
  forms: Schema[];
  form?: Schema;
  /** A scalar, as it was typed. */
  text?: string;
  value?: unknown;
  /** An error about it has been given. */
  refused?: boolean;
  children: Map<string, Entry>;
}

/** Turns YAML nodes into the values that a schema describes, and remembers where each stood. */
export class ValueReader {
  readonly problems: Problem[] = [];
  readonly refused: Path[] = [];
  readonly entries = new WeakMap<object, Entry>();
  private count = 0;

  constructor(
    private readonly tree: YamlTree,
    private readonly root: Schema,
  ) {}

  read(written: unknown, forms: Schema[], path: Path, keyPlace: Place): Entry {
    const node = this.follow(written, keyPlace);
    const place = this.placeOf(written) ?? keyPlace;
    const entry: Entry = { path, place, keyPlace, forms, value: null, children: new Map() };
    if (isAlias(node)) {
      const message = `*${node.source} is an alias, and no anchor has that name`;
      this.refuse(entry, error('unknown-alias', message, place, QUOTE_A_STAR));
    } else if (isMap(node)) this.readMapping(node, entry);
    else if (isSeq(node)) this.readList(node, entry);
    else if (isScalar(node)) this.readText(textOf(node), node.value, entry);
    if (entry.value instanceof Object) this.entries.set(entry.value, entry);
    return entry;
  }

  private readText(text: string, parsed: unknown, entry: Entry): void {
    const forms = entry.forms.filter((form) => shapeOf(form) === 'scalar');
    const result = readScalar(text, parsed, forms);
    entry.text = text;
    entry.form = forms[0];
    if (isCutAtComma(text)) {
      const hint = 'YAML splits a list at each comma. Add quotes: "v(a,b)".';
      this.refuse(entry, error('split-signal', `"${text}" has no ")"`, entry.place, hint));
    } else if ('cause' in result) {
      const message = `"${text.slice(0, 40)}" ${result.cause}`;
      this.refuse(entry, error(result.code, message, entry.place, result.hint));
    } else entry.value = result.value;
  }

  private readList(node: YAMLSeq, entry: Entry): void {
    entry.form = entry.forms.find((form) => form.type === 'array');
    const { items } = entry.form ?? {};
    const children = (entry.form ? node.items : []).map((item, index) => {
      const schema = Array.isArray(items) ? items[index] : items;
      const forms = schema ? formsOf(schema, this.root) : [];
      return this.read(item, forms, [...entry.path, index], this.placeOf(item) ?? entry.place);
    });
    children.forEach((child, index) => entry.children.set(String(index), child));
    children.slice(1).forEach((child, index) => this.doubtComma(children[index], child));
    entry.value = children.map((child) => child.value);
  }

  /** `[3,3nF]` is two values to YAML, and may be one to its writer. */
  private doubtComma(before: Entry, after: Entry): void {
    const [whole, rest] = [before.text ?? '', after.text ?? ''];
    const touches = after.place.column === (before.place.column ?? 0) + whole.length + 1;
    if (!touches || !/^[+-]?\d+$/.test(whole) || !/^\d+[^\d.]+$/.test(rest)) return;
    const message = `"${whole},${rest}" is read as two values`;
    const hint = 'Write a decimal point for one value, or a space after the comma for two.';
    this.problems.push(warning('ambiguous-number', message, before.place, hint));
  }

  private readMapping(node: YAMLMap, entry: Entry): void {
    const forms = entry.forms.filter((form) => form.type === 'object');
    const pairs = forms.length > 0 ? this.pairsOf(node, entry, 0) : new Map<string, Pair>();
    const form = (entry.form = this.chooseForm(forms, pairs));
    const known = Object.keys(form?.properties ?? {});
    for (const [folded, pair] of pairs) {
      const key = known.find((name) => fold(name) === fold(folded)) ?? textOf(pair.key);
      const schema = known.includes(key) ? form?.properties?.[key] : form?.additionalProperties;
      const childForms = typeof schema === 'object' ? formsOf(schema, this.root) : [];
      const keyPlace = this.placeOf(pair.key) ?? entry.place;
      const child = this.read(pair.value, childForms, [...entry.path, key], keyPlace);
      const isEmptySection = child.value === null && !child.refused && isSection(childForms);
      if (entry.children.has(key))
        this.refuseDuplicate(key, entry, keyPlace, entry.children.get(key)?.keyPlace);
      else if (!isEmptySection || !known.includes(key)) entry.children.set(key, child);
    }
    entry.value = Object.fromEntries([...entry.children].map(([key, { value }]) => [key, value]));
  }

  /** By key in lower case, with those that `<<` merges in. */
  private pairsOf(node: YAMLMap, entry: Entry, depth: number): Map<string, Pair> {
    if (depth > MAX_MERGE_DEPTH) fail('too-many-aliases', 'a mapping merges itself', entry.place);
    const pairs = new Map<string, Pair>();
    const merged: [string, Pair][] = [];
    for (const pair of node.items) {
      const key = textOf(pair.key);
      const first = pairs.get(key.toLowerCase());
      const value = this.follow(pair.value, entry.place);
      const bases = (isSeq(value) && key === '<<' ? value.items : [value]).map((base) =>
        this.follow(base, entry.place),
      );
      if (key === '<<' && bases.every(isMap)) {
        for (const base of bases)
          for (const item of this.pairsOf(base, entry, depth + 1)) merged.push(item);
      } else if (first)
        this.refuseDuplicate(key, entry, this.placeOf(pair.key), this.placeOf(first.key));
      // The other half of an unquoted v(a,b), whose first half has its own error.
      else if (!/^[^(]*\)$/.test(key) || pair.value !== null) pairs.set(key.toLowerCase(), pair);
    }
    for (const [key, pair] of merged) if (!pairs.has(key)) pairs.set(key, pair);
    return pairs;
  }

  private chooseForm(forms: Schema[], pairs: Map<string, Pair>): Schema | undefined {
    const tag = tagOf(forms);
    if (tag === undefined) {
      const fits = (form: Schema): boolean =>
        (form.required ?? []).every((key) => pairs.has(key.toLowerCase()));
      return forms.find(fits) ?? forms[0];
    }
    const choices = forms.map((form) => choicesOf(form.properties?.[tag] ?? {}));
    const word = textOf(pairs.get(tag)?.value).toLowerCase();
    const index = choices.findIndex((words) =>
      words.some((known) => String(known).toLowerCase() === word),
    );
    return forms[index] ?? { type: 'object', properties: { [tag]: { enum: choices.flat() } } };
  }

  private follow(node: unknown, place: Place): unknown {
    if (++this.count > MAX_VALUES) {
      const limit = formatWhole(MAX_VALUES);
      fail(
        'too-many-aliases',
        `with its aliases written out, the file has over ${limit} values`,
        place,
      );
    }
    return this.tree.aliases.get(node as Node) ?? node;
  }

  private placeOf(node: unknown): Place | undefined {
    return isNode(node) && node.range ? this.tree.placeAt(node.range[0]) : undefined;
  }

  private refuseDuplicate(key: string, entry: Entry, place?: Place, first?: Place): void {
    const message = `the key "${key}" is already on line ${first?.line ?? entry.place.line}`;
    this.problems.push(error('duplicate-key', message, place ?? entry.place));
  }

  private refuse(entry: Entry, problem: Problem): void {
    entry.refused = true;
    this.refused.push(entry.path);
    this.problems.push(problem);
  }
}

function textOf(node: unknown): string {
  return isScalar(node) ? (node.source ?? String(node.value)) : '';
}

/** `yield_loss` and `YieldLoss` are both `yieldLoss`. */
function fold(key: string): string {
  return key.toLowerCase().replace(/[-_ ]/g, '');
}

function isCutAtComma(text: string): boolean {
  return /^[vi]\s*\([^)]*$/i.test(text);
}

/** A key such as `tolerances`, which may be left with all its entries commented out. */
function isSection(forms: Schema[]): boolean {
  return forms.length > 0 && forms.every((form) => shapeOf(form) !== 'scalar');
}
