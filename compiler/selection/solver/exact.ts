import { greedyCover, withoutRedundant } from './greedy.js';
import { solveWithHighs } from './highs.js';
import {
  afterChoosing,
  costOf,
  isCheaper,
  unmetRows,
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
const SEARCH_WORK = 3e7;
/** HiGHS cannot be stopped inside its first relaxation, so rows are handed over in portions. */
const PORTION = { rows: 400, entries: 40_000 };

/** The cheapest cover that the effort finds, and what it proves. */
export async function solveExactly(instance: Instance, effort: Effort): Promise<Solution> {
  const { essential, kernel } = reduce(instance, effort);
  const best = new Incumbent(kernel);
  const share = { ...effort, search: Math.min(effort.search, SEARCH_WORK) };
  effort.search -= share.search;
  best.consider(searchBelow(kernel, best.cost, share));
  effort.search += share.search;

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
