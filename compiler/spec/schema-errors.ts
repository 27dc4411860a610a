import type { ErrorObject } from 'ajv';
import { error } from '../../runtime/problems.js';
import { formatQuantity } from '../../runtime/text/format.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Problem } from '../../schemas/problem.js';
import { choicesOf, typesOf, type Schema } from './schema.js';
import type { Entry, Path } from './yaml-values.js';

const BOUNDS: Record<string, string> = {
  minimum: 'at least',
  maximum: 'at most',
  exclusiveMinimum: 'above',
  exclusiveMaximum: 'below',
};

const TYPE_WORDS: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  integer: 'a whole number',
  null: 'nothing',
  number: 'a number',
  object: 'a mapping',
  string: 'a text',
};

/** Says each of Ajv's findings in the user's terms, and lists the values that cannot be used. */
export function explainErrors(
  errors: ErrorObject[],
  root: Entry,
): { problems: Problem[]; refused: Path[] } {
  const problems: Problem[] = [];
  const refused: Path[] = [];
  for (const found of errors.filter(({ keyword }) => keyword !== 'if')) {
    const entry = entryAt(root, found.instancePath);
    const problem = entry.refused ? undefined : explain(found, entry);
    if (problem) problems.push(problem);
    // The mapping that holds an unknown key is still of use without it.
    const unknown = found.params.additionalProperty as string | undefined;
    refused.push(unknown === undefined ? entry.path : [...entry.path, unknown]);
    entry.refused ||= entry.children.size === 0 && found.keyword !== 'required';
  }
  return { problems, refused };
}

function entryAt(root: Entry, pointer: string): Entry {
  const keys = pointer.split('/').slice(1);
  return keys.reduce(
    (entry, key) => entry.children.get(key.replaceAll('~1', '/').replaceAll('~0', '~')) ?? entry,
    root,
  );
}

function explain({ keyword, params }: ErrorObject, entry: Entry): Problem | undefined {
  const name = nameOf(entry.path);
  if (keyword === 'additionalProperties') return unknownKey(params.additionalProperty, entry);
  if (keyword === 'required') return missingKey(params.missingProperty, entry);
  if (keyword in BOUNDS) return outOfRange(BOUNDS[keyword], params.limit, entry);
  if (/^min(Items|Properties|Length)$/.test(keyword) && params.limit === 1) {
    return error('empty-value', `${name} must not be empty`, entry.place);
  }
  if (keyword === 'minItems' || keyword === 'maxItems') {
    const bound = keyword === 'minItems' ? 'at least' : 'at most';
    return error('wrong-length', `${name} must have ${bound} ${params.limit} entries`, entry.place);
  }
  const words = entry.forms.flatMap(choicesOf).filter((word) => typeof word === 'string');
  const hint = entry.text ? suggestName(entry.text.slice(0, 100), words) : undefined;
  const message = `${name} must be ${describe(entry.forms)}, but ${describeValue(entry)}`;
  return error('wrong-value', message, entry.text === '' ? entry.keyPlace : entry.place, hint);
}

function unknownKey(key: string, entry: Entry): Problem {
  const known = Object.keys(entry.form?.properties ?? {});
  const message = `${nameOf(entry.path)} has no key "${key.slice(0, 60)}"`;
  const place = entry.children.get(key)?.keyPlace;
  return error(
    'unknown-key',
    message,
    place,
    slipIn(key) ?? nearestKey(key, entry) ?? `The keys are: ${known.join(', ')}.`,
  );
}

function slipIn(key: string): string | undefined {
  if (key.includes(':')) return 'Put a space after the colon.';
  if (/^[+-]?\d/.test(key)) return 'Write a decimal point, or put [ ] around several values.';
  return /[*(]/.test(key) ? 'Put [ ] around several values.' : undefined;
}

function nearestKey(key: string, entry: Entry): string | undefined {
  const unused = Object.keys(entry.form?.properties ?? {}).filter(
    (name) => !entry.children.has(name),
  );
  return suggestName(key.slice(0, 100), unused);
}

function missingKey(key: string, entry: Entry): Problem | undefined {
  const known = entry.form?.properties ?? {};
  const unknown = [...entry.children.keys()].filter((name) => !Object.hasOwn(known, name));
  const isMisspelt = unknown.some((name) => nearestKey(name, entry)?.includes(`"${key}"`));
  const wordsOf = choicesOf(known[key] ?? {});
  // Without its tag a mapping's other keys are not checked, so no other error tells of the slip.
  if (isMisspelt && entry.form?.required) return undefined;
  const hint = wordsOf.length > 0 ? `It must be ${describe([known[key]])}.` : undefined;
  return error('missing-key', `${nameOf(entry.path)} needs the key "${key}"`, entry.keyPlace, hint);
}

function outOfRange(relation: string, limit: number, entry: Entry): Problem {
  const unit = entry.form?.unit ?? '';
  const bound = unit === '%' ? `${limit * 100}%` : formatQuantity(limit, unit, 10);
  const lacksPercent = unit === '%' && Number(entry.text) >= 1;
  const hint = lacksPercent ? `Did you mean "${entry.text}%"?` : undefined;
  const message = `${nameOf(entry.path)} must be ${relation} ${bound}, but is ${entry.text}`;
  return error('out-of-range', message, entry.place, hint);
}

function describe(forms: Schema[]): string {
  const words = [...new Set(forms.flatMap(describeForm))];
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words[0];
}

function describeForm(form: Schema): string[] {
  const choices = choicesOf(form).filter((choice) => choice !== null);
  if (choices.length > 0) return choices.map(String);
  if (form.unit) return [form.unit === '%' ? 'a percentage' : `a number in ${form.unit}`];
  if (form.required?.join() === 'from,to') return ['a range {from, to}'];
  if (form.title && form.type !== 'object') return [form.title];
  return typesOf(form).map((type) => TYPE_WORDS[type]);
}

function describeValue({ text, value }: Entry): string {
  if (text) return `is "${text.slice(0, 40)}"`;
  if (value === null || value === '') return 'is empty';
  return Array.isArray(value) ? 'is a list' : 'is a mapping';
}

/** Such as `stimuli.tone.frequency` and `faults[2]`. */
function nameOf(path: Path): string {
  const parts = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
  return parts.join('').replace(/^\./, '') || 'the file';
}
