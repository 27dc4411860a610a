import type { Estimate } from '../../schemas/coverage.js';
import { scoreInterval } from '../statistics/binomial.js';
import { sigmaOf, sumOf } from '../statistics/summary.js';
import { countOf, REJECTED } from './judge-parts.js';

interface TriedFault {
  pod: Estimate & { counted: boolean };
  outcomes: Uint8Array;
}

/**
 * The weighted mean probability of detection. Its interval is recovered from the faults' own
 * (Zou and Donner's MOVER), and widened because the faults were tried on the same parts. An
 * unknown fault counts as 0, at both ends.
 */
export function weightedCoverage(
  graded: readonly TriedFault[],
  weights: readonly number[],
): Estimate {
  const total = sumOf(weights);
  if (total === 0) return { value: 0, low: 0, high: 1 };
  const shares = weights.map((weight) => weight / total);
  const value = Math.min(1, sumOf(graded.map(({ pod }, f) => weights[f] * pod.value)) / total);
  const inflation = Math.sqrt(designEffect(graded, shares));

  // The excess width of exact intervals would add up over the faults.
  const intervals = graded.map(({ pod, outcomes }) =>
    pod.counted ? scoreInterval(countOf(outcomes, REJECTED), outcomes.length) : pod,
  );
  const reachTowards = (end: 'low' | 'high'): number => {
    const reaches = intervals.map((each, f) => shares[f] * Math.abs(each[end] - each.value));
    const counted = Math.sqrt(
      sumOf(reaches.map((reach, f) => (graded[f].pod.counted ? reach ** 2 : 0))),
    );
    // Faults without effect all share the yield loss, so their errors add up in full.
    const together = sumOf(reaches.filter((_, f) => !graded[f].pod.counted));
    return Math.hypot(inflation * counted, together);
  };
  return {
    value,
    low: Math.max(0, value - reachTowards('low')),
    high: Math.min(1, value + reachTowards('high')),
  };
}

/** The estimate's variance, over what it would be if each fault had had parts of its own. */
function designEffect(graded: readonly TriedFault[], shares: number[]): number {
  const counted = graded.flatMap(({ pod, outcomes }, f) =>
    pod.counted ? [{ outcomes, share: shares[f] }] : [],
  );
  const sizes = [...new Set(counted.map(({ outcomes }) => outcomes.length))].sort((a, b) => a - b);
  // What each part adds to the estimate. Parts are independent, and alike within one round.
  const added = new Float64Array(sizes.at(-1) ?? 0);
  let independent = 0;
  for (const { outcomes, share } of counted) {
    const rejects = Float64Array.from(outcomes, (outcome) => (outcome === REJECTED ? 1 : 0));
    independent += (share * sigmaOf(rejects)) ** 2 / rejects.length;
    rejects.forEach((reject, part) => (added[part] += (share * reject) / rejects.length));
  }
  const rounds = sizes.map((size, i) => added.subarray(sizes[i - 1] ?? 0, size));
  const shared = sumOf(rounds.map((round) => round.length * sigmaOf(round) ** 2));
  return independent > 0 ? Math.max(1, shared / independent) : 1;
}
