import { formatPercent, formatQuantity } from '../../runtime/text/format.js';
import type { Estimate } from '../../schemas/coverage.js';

export function seconds(time: number): string {
  return formatQuantity(time, 's', 3);
}

export function interval({ low, high }: Omit<Estimate, 'value'>, decimals = 2): string {
  return `${formatPercent(low, decimals)} to ${formatPercent(high, decimals)}`;
}

/** A value that may be missing. */
export function quantity(value: number | null | undefined, unit: string, digits = 4): string {
  return value === null || value === undefined ? '' : formatQuantity(value, unit, digits);
}
