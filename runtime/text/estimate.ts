import type { Estimate } from '../../schemas/coverage.js';
import { formatPercent } from './format.js';

/** A share with its interval: `0.25% (0.19% to 0.33%)`. */
export function formatEstimate({ value, low, high }: Estimate, decimals = 2): string {
  const [share, from, to] = [value, low, high].map((each) => formatPercent(each, decimals));
  return from === to ? share : `${share} (${from} to ${to})`;
}
