/** A unit as we spell it, such as `Hz`, `%` or the empty one, and its prefix as a power of ten. */
export interface Unit {
  unit: string;
  exponent: number;
}

/** Why a text is no quantity. The cause follows the text itself: `"1M" is ambiguous: ...`. */
export interface Refusal {
  code: 'bad-number' | 'wrong-unit' | 'ambiguous-number';
  cause: string;
  hint?: string;
}

const PREFIXES = { meg: 6, t: 12, g: 9, k: 3, m: -3, u: -6, n: -9, p: -12, f: -15 };

const SPELLINGS: Record<string, string[]> = {
  V: ['v', 'volt', 'volts'],
  A: ['a', 'amp', 'amps'],
  Hz: ['hz', 'hertz', 'bps', 'sps'],
  s: ['s', 'sec'],
  ohm: ['ohm', 'ohms', 'r'],
  F: ['f'],
  H: ['h'],
  m: ['m'],
  deg: ['deg', 'degree', 'degrees', '°'],
  degC: ['degc', '°c', 'c'],
  dB: ['db'],
};

const UNITS = new Map(
  Object.entries(SPELLINGS).flatMap(([unit, spellings]) => spellings.map((text) => [text, unit])),
);
const SHARES = new Map(Object.entries({ '%': -2, percent: -2, ppm: -6 }));
const UNPREFIXED = new Set(['deg', 'degC', 'dB']);

/**
 * Reads a prefix and a unit in any letter case, such as `kHz`, `µA`, `Meg` or `V/us`. With
 * `expected`, any other unit is refused; a prefix alone always passes.
 */
export function parseUnit(text: string, expected?: string | readonly string[]): Unit | Refusal {
  const plain = text
    .replace(/\s/g, '')
    .replace(/Â?[\u00b5\u03bc]/g, 'u')
    .replace(/[\u03a9\u2126\u03c9]/g, 'ohm')
    .replace('\u2103', '°C');
  const found = plain.includes('/') ? readRatio(plain) : readSimple(plain);
  if ('cause' in found || found.unit === '' || expected === undefined) return found;
  const allowed = typeof expected === 'string' ? [expected] : expected;
  if (allowed.includes(found.unit)) return found;
  const wanted = allowed.map((unit) => unit || 'no unit').join(' or ');
  return { code: 'wrong-unit', cause: `is in ${found.unit}, but ${wanted} is expected` };
}

function readRatio(text: string): Unit | Refusal {
  const parts = text.split('/');
  if (parts.length !== 2) return unknownUnit(text);
  const above = readSimple(parts[0], true);
  const below = readSimple(parts[1]);
  if ('cause' in above) return above;
  if ('cause' in below) return below;
  if (above.unit === '' || below.unit === '') return unknownUnit(text);
  return { unit: `${above.unit}/${below.unit}`, exponent: above.exponent - below.exponent };
}

function readSimple(text: string, mayBeMega = false): Unit | Refusal {
  const lower = text.toLowerCase();
  const share = SHARES.get(lower);
  if (share !== undefined) return { unit: '%', exponent: share };
  // Alone, `f` is femto and `m` is milli, as in SPICE; `F` is the farad.
  const whole = text === 'f' || lower === 'm' ? undefined : UNITS.get(lower);
  if (whole !== undefined || text === '') return { unit: whole ?? '', exponent: 0 };
  for (const [prefix, exponent] of Object.entries(PREFIXES)) {
    if (!lower.startsWith(prefix)) continue;
    const rest = lower.slice(prefix.length);
    const unit = rest === '' ? '' : UNITS.get(rest);
    if (unit === undefined || UNPREFIXED.has(unit)) continue;
    return prefix === 'm' ? milliOrMega(text, unit, mayBeMega) : { unit, exponent };
  }
  return unknownUnit(text);
}

/** SPICE reads M as milli and SI as mega, so we take it only where people mean just one. */
function milliOrMega(text: string, unit: string, mayBeMega: boolean): Unit | Refusal {
  const isCapital = text.startsWith('M');
  if (isCapital && (mayBeMega || unit === 'Hz' || unit === 'ohm')) return { unit, exponent: 6 };
  if (!isCapital && (unit !== 'Hz' || text.startsWith('mH'))) return { unit, exponent: -3 };
  return {
    code: 'ambiguous-number',
    cause: `is ambiguous: ${text} may mean milli or mega`,
    hint: `Write m${unit} for milli, or ${unit === 'Hz' ? 'M' : 'Meg'}${unit} for mega.`,
  };
}

function unknownUnit(text: string): Refusal {
  const shown = text.length > 20 ? `${text.slice(0, 20)}...` : text;
  return { code: 'wrong-unit', cause: `has the unknown unit "${shown}"` };
}
