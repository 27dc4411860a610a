import { parseQuantity } from '../../runtime/text/quantity.js';
import type { Refusal } from '../../runtime/text/units.js';
import { choicesOf, typesOf, type Schema } from './schema.js';

/** Of no JSON type, so that it fits no schema. */
const NO_NUMBER = Symbol('no number');
const TRUTHS = new Map(Object.entries({ true: true, yes: true, false: false, no: false }));

/**
 * A scalar as the schema wants it: a word in the schema's letter case, a quantity as a number, and
 * a name as it was typed, so that node `01` is not the number 1.
 */
export function readScalar(
  text: string,
  parsed: unknown,
  forms: Schema[],
): { value: unknown } | Refusal {
  const word = text.trim().toLowerCase();
  const choice = forms.flatMap(choicesOf).find((known) => String(known).toLowerCase() === word);
  if (choice !== undefined) return { value: choice };
  const allows = (type: string): boolean => forms.some((form) => typesOf(form).includes(type));
  if (allows('boolean') && TRUTHS.has(word)) return { value: TRUTHS.get(word) };
  const free = forms.filter((form) => choicesOf(form).length === 0);
  if (parsed === null) return { value: null };
  if (free.some((form) => !form.unit && typesOf(form).includes('string'))) {
    return { value: text.trim() };
  }
  const numeric = free.find((form) => typesOf(form).some((type) => /number|integer/.test(type)));
  if (!numeric) return { value: Number.isFinite(parsed) ? parsed : text };
  const quantity = parseQuantity(text, numeric.unit ?? '');
  // What is no number at all is left to the schema, which knows all that was expected.
  if ('cause' in quantity) return /\d/.test(text) ? quantity : { value: NO_NUMBER };
  // A spread, which cannot be negative, may be written with both signs; a level may not.
  return quantity.plusMinus && (numeric.minimum ?? numeric.exclusiveMinimum) !== 0
    ? { code: 'bad-number', cause: 'has two signs, but one value is expected' }
    : { value: quantity.value };
}
