import { isTrusted, MISSING, toValue } from '../evaluator/readings.js';
import { parseQuantity } from '../text/quantity.js';
import type { Cells } from './csv-cells.js';
import type { TestColumn } from './csv-header.js';
import { shiftDecimal } from './logged-units.js';
import { quote } from './lot-reader.js';
import { parsePlainNumber } from './plain-number.js';

const NOT_TAKEN = /^(?:|-+|–|—|#?n\/?a|null|none)$/i;
/** `1,234` and `1.234`: either a decimal mark or a mark between thousands. */
const LIKE_THOUSANDS = /^[+\-\u2212]?[1-9]\d{0,2}[.,]\d{3}(?![\de.,])/i;
/** `1,234.5`, `1.234,5` and `1 234,5`, where the decimal mark leaves no doubt. */
const GROUPED = /^[+\-\u2212]?[1-9]\d{0,2}([.,'\s])\d{3}(?:\1\d{3}){0,4}(?!\1)[.,]\d/;
const BETWEEN_THOUSANDS = /[.,'\s](?=\d{3}[.,'\s]\d)/g;

export type DecimalMark = '.' | ',';

/** The decimal mark that the first cell free of doubt shows, if there is one. */
export function findDecimalMark(cells: readonly string[]): DecimalMark | undefined {
  for (const cell of cells) {
    const mark = /^[+-]?\d*([.,])\d[^.,]*$/.exec(cell)?.[1];
    if (mark && !LIKE_THOUSANDS.test(cell)) return mark as DecimalMark;
  }
  return undefined;
}

/**
 * A cell's value in base units, or why it has none. Where the file's decimal mark is not known
 * yet, `1.234` has a decimal point, and `1,234` has a decimal comma only between semicolons.
 */
export function readNumberCell(
  cells: Cells,
  column: TestColumn,
  mark: DecimalMark | undefined,
  delimiter: string,
): number | string {
  const plain = cells.numberAt(column.column, mark ?? '.');
  if (!Number.isNaN(plain)) return shiftDecimal(toValue(plain), column.exponent);
  const text = cells.textAt(column.column).replace(/^'/, '');
  if (NOT_TAKEN.test(text)) return MISSING;
  if (GROUPED.test(text)) {
    return readQuantity(text.replace(BETWEEN_THOUSANDS, '').replace(',', '.'), text, column);
  }
  const commaIsDecimal = mark === ',' || (mark === undefined && delimiter === ';');
  const isDoubtful = text.includes(',') ? !commaIsDecimal : mark === ',';
  if (isDoubtful && LIKE_THOUSANDS.test(text)) {
    return `${quote(text)} is ambiguous: its mark may be decimal, or stand between thousands`;
  }
  return readQuantity(text.replace(',', '.'), text, column);
}

function readQuantity(text: string, cell: string, { test, exponent }: TestColumn): number | string {
  const plain = parsePlainNumber(text, '.');
  if (!Number.isNaN(plain)) return shiftDecimal(toValue(plain), exponent);
  const digits = Number.parseFloat(text);
  if (!Number.isNaN(digits) && !isTrusted(digits)) return toValue(digits);
  const quantity = parseQuantity(text, test.unit);
  if ('cause' in quantity) return `${quote(cell)} ${quantity.cause}`;
  if (quantity.plusMinus) return `${quote(cell)} is a range, not a reading`;
  if (quantity.unit !== '' || exponent === 0) return quantity.value;
  if (/\d$/.test(text) && !/[a-df-z]/i.test(text)) return shiftDecimal(quantity.value, exponent);
  return `${quote(cell)} is ambiguous: both it and its column have a prefix`;
}
