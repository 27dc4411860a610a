import jStat from 'jstat';
import type { Estimate } from '../../schemas/coverage.js';
import { Z_95 } from './normal.js';

/**
 * Clopper and Pearson's interval, which holds the true share at least as often as `confidence`.
 * `hits` may be a fraction.
 */
export function exactInterval(hits: number, trials: number, confidence = 0.95): Estimate {
  if (trials === 0) return { value: 0, low: 0, high: 1 };
  const tail = (1 - confidence) / 2;
  return {
    value: hits / trials,
    low: hits <= 0 ? 0 : jStat.beta.inv(tail, hits, trials - hits + 1),
    high: hits >= trials ? 1 : jStat.beta.inv(1 - tail, hits + 1, trials - hits),
  };
}

/** Wilson's 95% interval: right on average, where the exact one is always a little wide. */
export function scoreInterval(hits: number, trials: number): Estimate {
  const square = Z_95 ** 2;
  const middle = (hits + square / 2) / (trials + square);
  const reach =
    (Z_95 * Math.sqrt((hits * (trials - hits)) / trials + square / 4)) / (trials + square);
  return { value: hits / trials, low: middle - reach, high: middle + reach };
}

/** The probability of `hits` or fewer in `trials`. */
export function binomialCdf(hits: number, trials: number, share: number): number {
  if (hits < 0) return 0;
  return hits >= trials ? 1 : jStat.beta.cdf(1 - share, trials - hits, hits + 1);
}
