import { Random } from '../../statistics/random.js';
import { greedyCover, withoutRedundant } from './greedy.js';
import { solveWithHighs } from './highs.js';
import {
  afterChoosing,
  ascending,
  costOf,
  isCheaper,
  unmetRows,
  withShare,
  type Effort,
  type Instance,
  type Row,
} from './instance.js';
import { reduce } from './reduce.js';
import { searchBelow } from './search.js';

export interface Solution {
  tests: number[];
  lowerBound: number;
}

/** Our own search gets about as long as HiGHS would take to load. */
const SEARCH_WORK = 6e7;
const IMPROVING_WORK = 1e8;
const REPLACEMENT = { rounds: 150, mostTests: 6, work: 1e6 };
/** HiGHS cannot be stopped inside its first relaxation, so rows are handed over in portions. */
const PORTION = { rows: 400, entries: 40_000 };

/** The cheapest cover that the effort finds, and what it proves. */
export async function solveExactly(instance: Instance, effort: Effort): Promise<Solution> {
  const { essential, kernel } = reduce(instance, effort);
  const best = new Incumbent(kernel);
  best.consider(withShare(effort, SEARCH_WORK, (share) => searchBelow(kernel, best.cost, share)));
  if (!best.proved) withShare(effort, IMPROVING_WORK, (share) => improve(kernel, best, share));

  const rows: Row[] = [];
  let unmet = kernel.rows;
  while (!best.proved && effort.highs > 0 && unmet.length > 0) {
    rows.push(...firstPortion(unmet));
    const result = await solveWithHighs({ ...kernel, rows }, best.tests, effort);
    best.consider(result);
    unmet = result.tests ? unmetRows(kernel.rows, result.tests) : [];
  }
  return {
    tests: [...essential, ...best.tests],
    lowerBound: costOf(instance, essential) + Math.min(best.lowerBound, best.cost),
  };
}

/** Drops a few tests, neighbours or not, and looks for a cheaper way to meet their rows. */
function improve(instance: Instance, best: Incumbent, effort: Effort): void {
  const random = new Random('cover');
  const below = (count: number): number => Math.floor(random.uniform() * count);
  for (let round = 0; round < REPLACEMENT.rounds && effort.search > 0; round++) {
    const kept = ascending(best.tests);
    const count = 2 + below(REPLACEMENT.mostTests - 1);
    const dropped =
      round % 2 === 0
        ? kept.splice(below(kept.length), count)
        : Array.from({ length: count }, () => kept.splice(below(kept.length), 1)).flat();
    effort.search -= 10 * instance.rows.length * Math.min(kept.length, 10);
    const rest = afterChoosing(instance, kept);
    const { tests } = withShare(effort, REPLACEMENT.work, (share) =>
      searchBelow(rest, costOf(rest, dropped), share),
    );
    if (tests) best.consider({ tests: [...kept, ...tests] });
  }
}

function firstPortion(rows: Row[]): Row[] {
  let entries = 0;
  return rows
    .slice(0, PORTION.rows)
    .filter((row, index) => (entries += row.length) <= PORTION.entries || index === 0);
}

/** The best cover and the best bound so far. */
class Incumbent {
  tests: number[];
  cost: number;
  lowerBound = 0;

  constructor(private readonly instance: Instance) {
    this.tests = greedyCover(instance);
    this.cost = costOf(instance, this.tests);
  }

  get proved(): boolean {
    return !isCheaper(this.lowerBound, this.cost);
  }

  /** The tests may meet only some of the rows; they are completed greedily. */
  consider({ tests, lowerBound }: Partial<Solution>): void {
    this.lowerBound = Math.max(this.lowerBound, lowerBound ?? 0);
    if (!tests) return;
    const rest = greedyCover(afterChoosing(this.instance, tests));
    const whole = withoutRedundant(this.instance, [...tests, ...rest]);
    const cost = costOf(this.instance, whole);
    if (isCheaper(cost, this.cost)) [this.tests, this.cost] = [whole, cost];
  }
}
