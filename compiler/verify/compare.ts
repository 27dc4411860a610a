import type { Estimate } from '../../schemas/coverage.js';
import { weightedCoverage } from '../grading/coverage-interval.js';
import { countOf, REJECTED, UNDECIDED } from '../grading/judge-parts.js';
import { binomialCdf, exactInterval } from '../statistics/binomial.js';
import { normalQuantile, Z_95 } from '../statistics/normal.js';
import { sumOf } from '../statistics/summary.js';
import type { Comparison } from './verify.js';

/** How often chance alone may fail one figure of a right program, or any of its faults. */
export const FALSE_ALARM = 0.002;

/** They disagree where no share within the claimed interval makes such outcomes likely enough. */
export function compareShare(
  name: string,
  claimed: Estimate,
  outcomes: Uint8Array,
  falseAlarm: number,
): Comparison {
  const rejected = countOf(outcomes, REJECTED);
  const parts = outcomes.length - countOf(outcomes, UNDECIDED);
  const soFew = binomialCdf(rejected, parts, claimed.low);
  const soMany = 1 - binomialCdf(rejected - 1, parts, claimed.high);
  return {
    name,
    claimed,
    found: exactInterval(rejected, parts),
    parts,
    agrees: Math.min(soFew, soMany) >= falseAlarm / 2,
  };
}

export interface TriedFault {
  weight: number;
  claimed: Estimate;
  outcomes: Uint8Array;
}

/** Faults that were not tried keep their claimed share, so only the tried ones can disagree. */
export function compareCoverage(
  claimed: Estimate,
  tried: readonly TriedFault[],
  totalWeight: number,
): Comparison {
  const weights = tried.map(({ weight }) => weight);
  const graded = tried.map(({ outcomes }) => {
    const found = exactInterval(
      countOf(outcomes, REJECTED),
      outcomes.length - countOf(outcomes, UNDECIDED),
    );
    return { outcomes, pod: { ...found, counted: true } };
  });
  const found = weightedCoverage(graded, weights);
  const share = totalWeight > 0 ? sumOf(weights) / totalWeight : 0;
  const claimedOfTried =
    sumOf(tried.map(({ weight, claimed }) => weight * claimed.value)) / (totalWeight || 1);
  const moved = (value: number): number =>
    Math.min(1, Math.max(0, claimed.value - claimedOfTried + share * value));
  const whole = { value: moved(found.value), low: moved(found.low), high: moved(found.high) };

  const [lower, upper] = whole.value < claimed.value ? [whole, claimed] : [claimed, whole];
  const sigma = Math.hypot(lower.high - lower.value, upper.value - upper.low) / Z_95;
  return {
    name: 'coverage',
    claimed,
    found: whole,
    parts: sumOf(tried.map(({ outcomes }) => outcomes.length)),
    agrees: upper.value - lower.value <= -normalQuantile(FALSE_ALARM / 2) * sigma + Number.EPSILON,
  };
}
