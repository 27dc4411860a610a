import { parseUnit, type Refusal } from './units.js';

export interface Quantity {
  /** In base units; a percentage is a fraction. */
  value: number;
  /** The unit that was written, without its prefix: `V`, `ohm`, `%` (also for ppm), or empty. */
  unit: string;
  /** It began with `±` or `+/-`. */
  plusMinus: boolean;
}

const MAX_LENGTH = 100;
const SIGN = /^(?:Â?±|\+\/?-|[+-])?/;
const NUMBER = /^(\d+\.?\d*|\.\d+)(?:e([+-]?\d+))?(.*)$/is;
/** `4k7`, `4R7`, `3V3`, `2n2F`: the letter stands for the decimal point. */
const LETTER_AS_POINT = /^(\d+)(meg|[tgkmunprv\u00b5\u03bc])(\d+)(\D*)$/i;

/**
 * Reads a number as people type it: `4k7`, `1.5 kHz`, `10µA`, `±5%`. With `expected`, any other
 * unit is refused, and a number without one passes.
 */
export function parseQuantity(
  text: string,
  expected?: string | readonly string[],
): Quantity | Refusal {
  const trimmed = text.trim().replace(/[\u2212\u2013]/g, '-');
  if (trimmed.length > MAX_LENGTH) return { code: 'bad-number', cause: 'is too long for a number' };
  const sign = SIGN.exec(trimmed)?.[0] ?? '';
  const body = trimmed.slice(sign.length).trimStart().replace(LETTER_AS_POINT, '$1.$3$2$4');
  const match = NUMBER.exec(body);
  if (!match) return { code: 'bad-number', cause: 'is not a number' };
  const [, digits, exponent = '0', suffix] = match;
  if (/^\s*[.,'_\d]/.test(suffix)) return strayDigits(suffix);
  const unit = parseUnit(suffix, expected);
  if ('cause' in unit) return unit;
  // Shifting the exponent in the text keeps 3.3n exactly 3.3e-9.
  const size = Number(`${digits}e${Number(exponent) + unit.exponent}`);
  if (!Number.isFinite(size)) return { code: 'bad-number', cause: 'is out of range' };
  const value = sign === '-' && size !== 0 ? -size : size;
  return { value, unit: unit.unit, plusMinus: !['', '+', '-'].includes(sign) };
}

function strayDigits(suffix: string): Refusal {
  const hint = 'Write a decimal point, and nothing between the thousands.';
  return suffix.startsWith(',')
    ? { code: 'ambiguous-number', cause: 'is ambiguous: a comma has two meanings', hint }
    : { code: 'bad-number', cause: 'is not a number', hint };
}
