import { formatQuantity, roundToDigits } from '../../runtime/text/format.js';
import type { Choice } from '../project/project.js';

export function isOrder(choice: Choice): boolean {
  return 'values' in choice && choice.values.length === 1;
}

/** The listed values, or `count` evenly spaced ones across a range. */
export function evenChoices(choice: Choice, count: number): number[] {
  if ('values' in choice) return choice.values;
  const { from, to } = choice;
  return Array.from({ length: count }, (_, i) => {
    const value = from + ((to - from) * i) / (count - 1);
    return Math.abs(value) < 1e-9 * (to - from) ? 0 : roundToDigits(value, 9);
  });
}

/** The listed values, or a logarithmic grid across a range, with both of its ends. */
export function logChoices(choice: Choice, perDecade: number, digits: number): number[] {
  if ('values' in choice) return choice.values;
  const { from, to } = choice;
  const intervals = Math.ceil(perDecade * Math.log10(to / from) - 1e-6);
  const inner = Array.from({ length: Math.max(0, intervals - 1) }, (_, i) =>
    roundToDigits(from * 10 ** ((i + 1) / perDecade), digits),
  );
  return [...new Set([from, ...inner.filter((value) => value > from && value < to), to])];
}

/** A value as a piece of a name that every tester takes: -2.5 V is `m2p5V`. */
export function valueLabel(value: number, unit: string): string {
  const plain = unit === 'Hz' && value >= 1 && value < 1e5;
  const text = plain ? `${roundToDigits(value, 6)}Hz` : formatQuantity(value, unit, 6);
  return text.replaceAll('-', 'm').replace('.', 'p').replace(/\W/g, '');
}
