import type { Estimate } from '../../schemas/coverage.js';
import { formatPercent, formatWhole, roundToDigits } from './format.js';

/** A share with its interval: `0.25% (0.19% to 0.33%)`. */
export function formatEstimate(estimate: Estimate, decimals = 2): string {
  return withInterval(estimate, (share) => formatPercent(share, decimals));
}

/** A count with its interval, to three digits: `1,860 (1,720 to 2,010)`. */
export function formatEstimatedCount(estimate: Estimate): string {
  return withInterval(estimate, (count) => formatWhole(roundToDigits(count, 3)));
}

function withInterval({ value, low, high }: Estimate, format: (value: number) => string): string {
  const [middle, from, to] = [value, low, high].map(format);
  return from === to ? middle : `${middle} (${from} to ${to})`;
}
