// Reading numbers is most of the work in a CSV lot, and `Number` is slow on those with many digits.

/** Each of these is exact as a double. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** The digits gather in two 32-bit integers, a head and a tail, of up to nine each. */
const ROOM_FOR_A_DIGIT = 1e8;
const MOST_TAIL_DIGITS = 9;
/** Splits a double into two halves whose products are exact (Dekker). */
const SPLITTER = 2 ** 27 + 1;

const ZERO = 48;
const PLUS = 43;
const MINUS = 45;
const EXPONENT = /^e[+-]?\d+$/i;

/**
 * A number such as `-1.25e-3`, to the same last bit as `Number` gives, and NaN for any other text.
 * It stands from `first` up to `stop`, and `mark` is its decimal mark.
 */
export function parsePlainNumber(
  text: string,
  mark: string,
  first = 0,
  stop = text.length,
): number {
  const markCode = mark.charCodeAt(0);
  const sign = first < stop ? text.charCodeAt(first) : 0;
  const start = sign === MINUS || sign === PLUS ? first + 1 : first;
  let markAt = -1;
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let end = start;
  for (; end < stop; end++) {
    const code = text.charCodeAt(end);
    const digit = code - ZERO;
    if (digit < 0 || digit > 9) {
      if (code !== markCode || markAt >= 0) break;
      markAt = end;
    } else if (head < ROOM_FOR_A_DIGIT) {
      head = (10 * head + digit) | 0;
    } else {
      tail = (10 * tail + digit) | 0;
      tailDigits++;
    }
  }
  if (end - start === (markAt < 0 ? 0 : 1)) return NaN;
  let decimals = markAt < 0 ? 0 : end - markAt - 1;
  if (end < stop) {
    if (!EXPONENT.test(text.slice(end, stop))) return NaN;
    decimals -= Number(text.slice(end + 1, stop));
  }
  const size = scaleDown(head, tail, tailDigits, decimals);
  if (Number.isNaN(size)) return Number(text.slice(first, stop).replace(mark, '.'));
  return sign === MINUS ? -size : size;
}

/** The digits of `head` and `tail` over a power of ten, or NaN where the last bit is not sure. */
function scaleDown(head: number, tail: number, tailDigits: number, decimals: number): number {
  if (decimals < 0 || decimals >= POWERS_OF_TEN.length || tailDigits > MOST_TAIL_DIGITS) return NaN;
  const divisor = POWERS_OF_TEN[decimals];
  const shift = POWERS_OF_TEN[tailDigits];
  const whole = head * shift + tail;
  if (whole <= Number.MAX_SAFE_INTEGER) return whole / divisor;
  const quotient = whole / divisor;
  const undone = whole - quotient * divisor - productError(quotient, divisor);
  const remainder = undone + (head * shift - whole + tail + productError(head, shift));
  const doubt = whole * 1e-24;
  const result = quotient + (remainder + doubt) / divisor;
  return result === quotient + (remainder - doubt) / divisor ? result : NaN;
}

/** What rounding takes from `a * b`, exactly. */
function productError(a: number, b: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
