import type { Cover } from '../selection/cover-problem.js';
import { solveExactly } from '../selection/solver/exact.js';
import { greedyPicks } from '../selection/solver/greedy.js';
import {
  afterChoosing,
  ascending,
  costOf,
  entryCount,
  isCheaper,
  rowHas,
  type Effort,
  type Instance,
  type Prices,
  type Row,
} from '../selection/solver/instance.js';
import { widenMargins } from '../selection/solver/margins.js';
import { withoutImpliedRows } from '../selection/solver/reduce.js';
import { CoverSearch } from '../selection/solver/search.js';

/** Tests must tell each pair of items apart. The pairs are too many to be written down. */
export interface PairProblem extends Prices {
  items: number;
  /** The tests that tell two items apart; nothing where one of `chosen` does, or none has to. */
  unmet(a: number, b: number, chosen: readonly number[]): Row | undefined;
  margin?(test: number, a: number, b: number): number;
  /** What is known beforehand about the least cost. */
  lowerBound?: number;
}

interface Pair {
  a: number;
  b: number;
  row: Row;
}

/** How many unmet pairs are looked at together. */
const WINDOW = 2000;
const MOST_ROUNDS = 25;
const MOST_MARGIN_ROUNDS = 4;
const COST_EFFORT: Effort = { search: 6e8, highs: 3e8 };
const MARGIN_EFFORT: Effort = { search: 5e7, highs: 0 };
const LISTING_EFFORT: Effort = { search: 3e8, highs: 0 };

/**
 * Solves for the hardest pairs known so far, which bounds the cost from below, and learns the
 * pairs that this answer leaves unmet, until a set that meets them all reaches the bound.
 */
export class PairCover {
  private readonly known = new Map<number, Pair>();

  constructor(private readonly problem: PairProblem) {}

  async solve(): Promise<Cover> {
    const { problem } = this;
    const effort = { ...COST_EFFORT };
    let best = this.complete([], effort);
    let lowerBound = problem.lowerBound ?? 0;
    const isOpen = (): boolean => isCheaper(lowerBound, costOf(problem, best));
    for (let round = 0; round < MOST_ROUNDS && isOpen() && effort.search > 0; round++) {
      const knownBefore = this.known.size;
      const relaxed = await solveExactly(this.instance(), effort);
      lowerBound = Math.max(lowerBound, relaxed.lowerBound);
      const whole = this.complete(relaxed.tests, effort);
      if (isCheaper(costOf(problem, whole), costOf(problem, best))) best = whole;
      if (this.known.size === knownBefore) break;
    }
    best = this.widen(best);
    const cost = costOf(problem, best);
    const optimal = !isOpen();
    return { tests: ascending(best), cost, lowerBound: optimal ? cost : lowerBound, optimal };
  }

  /** After `solve`: up to `limit` sets of the least cost, and whether they are all there are. */
  list(cost: number, limit: number): { sets: number[][]; complete: boolean } {
    const effort = { ...LISTING_EFFORT };
    const instance = this.instance();
    instance.rows = withoutImpliedRows(instance.rows, instance.tests.length, effort);
    const sets: number[][] = [];
    const finished = new CoverSearch(instance, effort).run({
      wants: (other) => sets.length <= limit && !isCheaper(cost, other),
      found: (tests) => sets.push(ascending(tests)),
      moreRows: (chosen) => take(this.unmetPairs(chosen, effort), 50).map(({ row }) => row),
    });
    return { sets: sets.slice(0, limit), complete: finished && sets.length <= limit };
  }

  private instance(pairs = [...this.known.values()]): Instance {
    const { stepCosts, tests } = this.problem;
    return { stepCosts, tests, rows: pairs.map(({ row }) => row) };
  }

  /** Each item has its turn before any has another. `chosen` may grow while this runs. */
  private *unmetPairs(chosen: readonly number[], effort: Effort): Generator<Pair> {
    const { items, tests } = this.problem;
    for (let gap = 1; gap < items; gap++) {
      effort.search -= 4 * (items - gap);
      for (let a = 0; a + gap < items; a++) {
        const row = this.problem.unmet(a, a + gap, chosen);
        if (!row) continue;
        effort.search -= tests.length;
        yield { a, b: a + gap, row };
      }
    }
  }

  /** Adds tests greedily until every pair is met, and learns the hardest pairs on the way. */
  private complete(start: readonly number[], effort: Effort): number[] {
    const chosen = [...start];
    const unmet = this.unmetPairs(chosen, effort);
    let window: Pair[] = [];
    let hardest: Pair[] = [];
    for (;;) {
      const fresh = take(unmet, WINDOW - window.length);
      hardest = [...hardest, ...fresh].sort((p, q) => p.row.length - q.row.length).slice(0, WINDOW);
      window = [...window, ...fresh];
      if (window.length === 0) break;
      const rest = {
        ...afterChoosing(this.instance([]), chosen),
        rows: this.instance(window).rows,
      };
      effort.search -= 2 * entryCount(rest.rows);
      const [test] = greedyPicks(rest);
      chosen.push(test);
      window = window.filter(({ row }) => !rowHas(row, test));
    }
    this.learn(hardest);
    return this.withoutSpare(chosen, effort);
  }

  private withoutSpare(tests: number[], effort: Effort): number[] {
    let kept = tests;
    for (const test of tests) {
      const others = kept.filter((other) => other !== test);
      const needsIt = ({ row }: Pair): boolean =>
        rowHas(row, test) && !others.some((other) => rowHas(row, other));
      if (effort.search < 0 || [...this.known.values()].some(needsIt)) continue;
      if (this.learn(take(this.unmetPairs(others, effort), 1)) === 0) kept = others;
    }
    return kept;
  }

  private widen(start: number[]): number[] {
    const { margin } = this.problem;
    for (let round = 0; margin && round < MOST_MARGIN_ROUNDS; round++) {
      const effort = { ...MARGIN_EFFORT };
      const margins = [...this.known.values()].map(({ a, b, row }) =>
        Float64Array.from(row, (test) => margin(test, a, b)),
      );
      const widest = widenMargins({ ...this.instance(), margins }, start, effort);
      if (this.learn(take(this.unmetPairs(widest, effort), WINDOW)) === 0) return widest;
    }
    return start;
  }

  private learn(pairs: Pair[]): number {
    for (const pair of pairs) this.known.set(pair.a * this.problem.items + pair.b, pair);
    return pairs.length;
  }
}

/** The next items of an iterator, which is left open. */
function take<T>(iterator: Iterator<T>, count: number): T[] {
  const items: T[] = [];
  while (items.length < count) {
    const next = iterator.next();
    if (next.done) break;
    items.push(next.value);
  }
  return items;
}
