import type { Estimate } from '../../schemas/coverage.js';
import { exactInterval } from '../statistics/binomial.js';
import { sumOf } from '../statistics/summary.js';

/** What became of a part with a known fault. It is 0 for one that did not fail. */
export const MISSED = 1;
export const HIT = 2;

/**
 * The faults differ in weight and share their parts, so the interval is that of as many
 * independent trials as would scatter as much as the parts' own hit rates do.
 */
export function hitRateOf(tallies: { outcomes: Uint8Array }[], weights: number[]): Estimate {
  const parts = [...(tallies[0]?.outcomes.keys() ?? [])];
  const totalsOf = (least: number, power = 1): number[] =>
    parts.map((part) =>
      sumOf(tallies.map(({ outcomes }, f) => (outcomes[part] >= least ? weights[f] ** power : 0))),
    );
  const [failed, hits] = [totalsOf(MISSED), totalsOf(HIT)];
  const total = sumOf(failed);
  if (total === 0) return exactInterval(0, 0);
  const value = Math.min(1, sumOf(hits) / total);
  const variance = sumOf(parts.map((part) => ((hits[part] - value * failed[part]) / total) ** 2));
  const byWeights = total ** 2 / sumOf(totalsOf(MISSED, 2));
  const trials =
    value > 0 && value < 1 ? Math.min(byWeights, (value * (1 - value)) / variance) : byWeights;
  return { ...exactInterval(value * trials, trials), value };
}
