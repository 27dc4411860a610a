import { fail } from '../../../runtime/problems.js';
import { type ProblemList, quote } from '../problem-list.js';
import type { Statement } from '../text/statements.js';

/** Digits, an exponent, letters, and the digits that follow them in `4k7`. */
export const NUMBER = /(\d+(?:\.\d*)?|\.\d+)(?:[ed]([-+]?\d+))?([\p{L}¼]*)(\d*)\p{L}*/iuy;

const POWERS: Record<string, number | undefined> = {
  t: 12,
  g: 9,
  k: 3,
  m: -3,
  u: -6,
  n: -9,
  p: -12,
  f: -15,
};

/** Both micro signs, and each of them saved as UTF-8 and read as Latin-1. */
const MICRO = /^(Â?µ|μ|Î¼)/;
const MIL = 25.4e-6;

/** A whole word as a number, or nothing if it is no number. */
export function parseNumber(
  text: string,
  at: Statement,
  problems: ProblemList,
): number | undefined {
  NUMBER.lastIndex = text[0] === '-' || text[0] === '+' ? 1 : 0;
  const match = NUMBER.exec(text);
  if (!match || NUMBER.lastIndex < text.length) return undefined;
  const value = valueOfNumber(match, at, problems, false);
  return text[0] === '-' ? -value : value;
}

export function valueOfNumber(
  [text, digits, exponent, letters, decimals]: RegExpExecArray,
  { dialect, place }: Statement,
  problems: ProblemList,
  inExpression: boolean,
): number {
  const suffix = letters.replace(MICRO, 'u').toLowerCase();
  if (decimals !== '') {
    const wellFormed = /^(meg|[tgkmunpfr])$/.test(suffix) && /^\d+$/.test(digits) && !exponent;
    if (!wellFormed) fail('bad-number', `${quote(text)} is not a number`, place);
    if (dialect !== 'ltspice') {
      const plain = `${digits}.${decimals}${suffix === 'r' ? '' : letters}`;
      const message = `${quote(text)} is ${plain} in LTspice, but ${digits}${letters} in ngspice`;
      fail('ambiguous-number', message, place, `Write ${plain}, or set "dialect: ltspice".`);
    }
  }
  const isMega = suffix.startsWith('meg') || (dialect === 'hspice' && suffix === 'x');
  const power = Number(exponent ?? 0) + (isMega ? 6 : (POWERS[suffix[0]] ?? 0));
  // Shifting the exponent in the text rounds once, so that 10u is exactly 1e-5.
  const value = Number(`${digits}${decimals && `.${decimals}`}e${power}`);
  if (!Number.isFinite(value)) fail('bad-number', `${quote(text)} is too large`, place);
  if (!suffix.startsWith('mil')) return value;
  if (!inExpression || dialect !== 'ngspice') return value * 1e3 * MIL;
  const message = `in an expression ngspice reads ${quote(text)} as milli, not as 25.4 um`;
  problems.warn('mil-is-milli', message, place, 'Write the length in metres.');
  return value;
}

/** For where mega is what people mean: a resistance or a frequency. */
export function warnOfCapitalM(text: string, at: Statement, problems: ProblemList): void {
  if (!/^[-+{']?[\d.]+M(?![eE][gG]|[iI][lL])[\p{L}\d]*[}']?$/u.test(text)) return;
  const message = `M is milli in SPICE, so ${quote(text)} is read as thousandths`;
  problems.warn('capital-m', message, at.place, 'Write Meg for mega, or m for milli.');
}
