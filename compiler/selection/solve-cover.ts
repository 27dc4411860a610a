import type { Cover, CoverProblem } from './cover-problem.js';
import { solveExactly } from './solver/exact.js';
import { greedyCover } from './solver/greedy.js';
import { ascending, costOf, isCheaper, transpose, type Effort } from './solver/instance.js';
import { widenMargins, type MarginInstance } from './solver/margins.js';

const COST_EFFORT: Effort = { search: 4e8, highs: 3e8 };
const MARGIN_EFFORT: Effort = { search: 1.5e8, highs: 0 };

/**
 * The cheapest tests that meet every requirement that any test meets. The work is bounded by a
 * count: where it runs out, the set is the best one found and `lowerBound` says what is proved.
 * `effort` scales that count.
 */
export async function solveCover(problem: CoverProblem, effort = 1): Promise<Cover> {
  const scaled = ({ search, highs }: Effort): Effort => ({
    search: search * effort,
    highs: highs * effort,
  });
  const { instance, weights } = byRequirement(problem);
  const greedy = greedyCover(instance, weights);
  const exact = await solveExactly(instance, scaled(COST_EFFORT));
  const greedyWins = isCheaper(costOf(instance, greedy), costOf(instance, exact.tests));
  const cheapest = greedyWins ? greedy : exact.tests;
  const hasMargins = problem.tests.some((test) => test.margins);
  const widest = hasMargins ? widenMargins(instance, cheapest, scaled(MARGIN_EFFORT)) : cheapest;
  const tests = ascending(widest);
  const cost = costOf(instance, tests);
  const optimal = !isCheaper(exact.lowerBound, cost);
  return { tests, cost, lowerBound: optimal ? cost : exact.lowerBound, optimal };
}

/** A forced test becomes a requirement that only it meets. */
function byRequirement(problem: CoverProblem): { instance: MarginInstance; weights: number[] } {
  const { stepCosts, tests, forced = [] } = problem;
  const covers = tests.map((test) => test.covers);
  const rows = transpose(covers, problem.weights.length);
  const margins = rows.map((row) => new Float64Array(row.length));
  const filled = new Int32Array(rows.length);
  for (const test of tests) {
    for (let i = 0; i < test.covers.length; i++) {
      const row = test.covers[i];
      margins[row][filled[row]++] = test.margins?.[i] || 0;
    }
  }
  const coverable = <T>(items: T[]): T[] => items.filter((_, row) => rows[row].length > 0);
  return {
    instance: {
      stepCosts,
      tests,
      rows: [...coverable(rows), ...forced.map((test) => Int32Array.of(test))],
      margins: [...coverable(margins), ...forced.map(() => Float64Array.of(Infinity))],
    },
    weights: coverable(problem.weights),
  };
}
