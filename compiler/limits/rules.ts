import type { CandidateTest } from '../candidates/candidate.js';
import { peakOf } from '../statistics/vectors.js';
import { type Band, bandOf, type Bounds } from './bounds.js';
import type { Spread } from './spread.js';

/** Good parts that all read alike would else get limits of no width. In least sigmas. */
const LEAST_ROOM = 3;

/**
 * A test's limits under its rule. `scales` is where a yield budget puts them, in scales of each
 * tail. Limits that come from the spread are widened by the tester's accuracy; those that the
 * user wrote stay as written.
 */
export function limitsOf({ rule, feature }: CandidateTest, spread: Spread, scales: number): Band {
  const bounds = boundsByRule(rule, spread, scales);
  spread.masked?.forEach((isMasked, point) => {
    if (isMasked) [bounds.low[point], bounds.high[point]] = [-Infinity, Infinity];
  });
  return bandOf(feature.shape?.(bounds, spread) ?? bounds, spread.sigma, feature.wrap);
}

/** Whether the user gave the limits, so that they take no account of how good parts vary. */
export function isWritten({ kind }: CandidateTest['rule']): boolean {
  return kind === 'within' || kind === 'fixed';
}

function boundsByRule(rule: CandidateTest['rule'], spread: Spread, scales: number): Bounds {
  const { nominal, mean, sigma, centre, below, above, least } = spread;
  switch (rule.kind) {
    case 'yieldLoss':
      return guarded(spread, (i) => [
        centre[i] - Math.max(scales * below[i], LEAST_ROOM * least[i]),
        centre[i] + Math.max(scales * above[i], LEAST_ROOM * least[i]),
      ]);
    case 'sigma':
      return guarded(spread, (i) => [
        mean[i] - rule.sigmas * sigma[i],
        mean[i] + rule.sigmas * sigma[i],
      ]);
    case 'corners':
      return guarded(spread, (i) => [spread.extremes!.low[i], spread.extremes!.high[i]]);
    case 'within': {
      const reach = rule.relative ? rule.amount * peakOf(nominal) : rule.amount;
      return {
        low: nominal.map((value) => value - reach),
        high: nominal.map((value) => value + reach),
      };
    }
    case 'fixed':
      return {
        low: nominal.map(() => rule.low ?? -Infinity),
        high: nominal.map(() => rule.high ?? Infinity),
      };
  }
}

function guarded({ guard }: Spread, limitsAt: (point: number) => [number, number]): Bounds {
  const bounds = { low: new Float64Array(guard.length), high: new Float64Array(guard.length) };
  guard.forEach((margin, point) => {
    const [low, high] = limitsAt(point);
    [bounds.low[point], bounds.high[point]] = roundedOutwards(low - margin, high + margin);
  });
  return bounds;
}

/** Limits that people can read: no more digits than a thousandth of their distance needs. */
function roundedOutwards(low: number, high: number): [number, number] {
  if (!(high > low) || !Number.isFinite(high - low)) return [low, high];
  const exponent = Math.floor(Math.log10(high - low)) - 3;
  const unit = 10 ** exponent;
  return [
    Number(`${Math.floor(low / unit)}e${exponent}`),
    Number(`${Math.ceil(high / unit)}e${exponent}`),
  ];
}
