import type { Place } from '../../schemas/problem.js';
import type { Test } from '../../schemas/program.js';
import { isTrusted } from '../evaluator/readings.js';
import { fail } from '../problems.js';
import { parseUnit, type Refusal } from '../text/units.js';
import { quote } from './lot-reader.js';

/** The power of ten that turns a logged unit into the test's own, or why there is none. */
export function readUnit(logged: string, test: Test): number | Refusal {
  if (logged.trim().toLowerCase() === test.unit.toLowerCase()) return 0;
  const unit = parseUnit(logged, test.unit);
  return 'cause' in unit ? unit : unit.exponent;
}

/** The same for a column's unit, where a wrong one refuses the lot. */
export function unitExponent(logged: string, test: Test, place: Place): number {
  const unit = readUnit(logged, test);
  if (typeof unit === 'number') return unit;
  fail(unit.code, `the column for ${quote(test.name)} ${unit.cause}`, place, unit.hint);
}

/**
 * Moves the decimal point, so that 3.3 mV is exactly 0.0033 V and lies on such a limit.
 * An overload stays one in any unit.
 */
export function shiftDecimal(value: number, exponent: number): number {
  if (exponent === 0 || !isTrusted(value)) return value;
  const [digits, own] = value.toExponential().split('e');
  return Number(`${digits}e${Number(own) + exponent}`);
}
