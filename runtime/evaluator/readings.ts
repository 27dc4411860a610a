import type { Test } from '../../schemas/program.js';

/** Instruments report an overload as 9.9e37. This is below it by more than a float32 rounds. */
export const LARGEST_READING = 9.8999e37;

/** Stands for a reading that was not taken. Like NaN and an overload, it is never trusted. */
export const MISSING = -Number.MAX_VALUE;

/** False for a reading that is missing, NaN, infinite or overloaded. */
export function isTrusted(value: number): boolean {
  return Math.abs(value) <= LARGEST_READING;
}

/** What a tester gave, as a value to judge. Anything but a number or null is NaN. */
export function toValue(reading: unknown): number {
  if (reading === undefined || reading === null) return MISSING;
  if (typeof reading !== 'number') return NaN;
  return reading === MISSING ? -Infinity : reading;
}

/** Why a value is not trusted, to follow a test's name. */
export function describeUntrusted(value: number): string {
  if (value === MISSING) return 'no reading';
  return Number.isNaN(value) ? 'the reading is not a number' : 'the reading is overloaded';
}

/** An angle, moved by whole turns to lie nearest to the middle of its limits, or to its one limit. */
export function wrapToLimits(
  value: number,
  { low, high, wrap }: Pick<Test, 'low' | 'high' | 'wrap'>,
): number {
  if (wrap === undefined || !isTrusted(value)) return value;
  const middle = ((low ?? high ?? value) + (high ?? low ?? value)) / 2;
  return value + wrap * Math.floor((middle - value) / wrap + 0.5);
}

/** Whether a trusted value lies within the test's limits, which are inclusive. */
export function withinLimits(value: number, test: Test): boolean {
  const wrapped = wrapToLimits(value, test);
  return wrapped >= (test.low ?? -Infinity) && wrapped <= (test.high ?? Infinity);
}
