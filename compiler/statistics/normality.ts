import { normalCdf } from './normal.js';
import { meanOf, sigmaOf } from './summary.js';

/** Stephens' 5% point of the modified statistic, for a mean and a variance from the same sample. */
const CRITICAL_AT_5_PERCENT = 0.895;
/** The distance changes little between neighbours in a large sample, so some are skipped. */
const MOST_POINTS = 500;

/** Lilliefors' test at the 5% level: whether ascending values may come from a normal distribution. */
export function looksNormal(ascending: Float64Array): boolean {
  const count = ascending.length;
  const mean = meanOf(ascending);
  const sigma = sigmaOf(ascending, mean);
  if (sigma === 0) return true;
  let distance = 0;
  for (let i = 0; i < count; i += Math.ceil(count / MOST_POINTS)) {
    const expected = normalCdf((ascending[i] - mean) / sigma);
    distance = Math.max(distance, expected - i / count, (i + 1) / count - expected);
  }
  const root = Math.sqrt(count);
  return distance * (root - 0.01 + 0.85 / root) <= CRITICAL_AT_5_PERCENT;
}
