import { withoutRedundant } from './greedy.js';
import {
  costOf,
  entryCount,
  isCheaper,
  narrowed,
  withShare,
  type Effort,
  type Instance,
} from './instance.js';
import { reduce } from './reduce.js';
import { CoverSearch } from './search.js';

/** For each row, the margin of each of its tests. */
export interface MarginInstance extends Instance {
  margins: Float64Array[];
}

/** Once the worst margin is settled, the others are worth only this much work. */
const WORK_AFTER_WORST = 1e6;
/** A search that ends within this much is quicker than the reductions before it would be. */
const WORK_UNREDUCED = 1e5;
const WORK_PER_TRIAL = 1e7;

/**
 * A cover that costs no more than `start`, with the worst row's best margin as wide as can be.
 * That row is then held at its margin, and the worst of the others is widened in turn.
 */
export function widenMargins(instance: MarginInstance, start: number[], effort: Effort): number[] {
  const budget = costOf(instance, start);
  const held = new Map<number, number>();
  let best = start;
  while (held.size < instance.rows.length && effort.search > 0) {
    best = raiseWorst(instance, best, held, budget, effort);
    const { row, margin } = worstRow(instance, best, held);
    if (held.size === 0) effort.search = Math.min(effort.search, WORK_AFTER_WORST);
    held.set(row, margin);
  }
  return best;
}

/** Bisects over the margins that occur. The next one up is tried first, since it mostly fails. */
function raiseWorst(
  instance: MarginInstance,
  start: number[],
  held: ReadonlyMap<number, number>,
  budget: number,
  effort: Effort,
): number[] {
  let best = start;
  let levels = levelsAbove(instance, worstRow(instance, best, held).margin, held);
  effort.search -= 8 * entryCount(instance.rows);
  for (let trial = 0; levels.length > 0 && effort.search > 0; trial++) {
    const level = levels[trial === 0 ? 0 : levels.length >> 1];
    const rows = instance.rows.map((row, index) => {
      const floor = held.get(index) ?? level;
      return narrowed(row, (_, i) => instance.margins[index][i] >= floor);
    });
    effort.search -= 6 * entryCount(instance.rows);
    const found = coverWithin({ ...instance, rows }, budget, effort);
    if (found) best = found;
    const reached = worstRow(instance, best, held).margin;
    const cut = levels.findIndex((other) => (found ? other > reached : other >= level));
    levels = found ? levels.subarray(cut < 0 ? levels.length : cut) : levels.subarray(0, cut);
  }
  return best;
}

/** The margins above `reached` that every row not yet held could have, in ascending order. */
function levelsAbove(
  { margins }: MarginInstance,
  reached: number,
  held: ReadonlyMap<number, number>,
): Float64Array {
  const free = margins.filter((_, row) => !held.has(row));
  const widest = (row: Float64Array): number => row.reduce((a, b) => Math.max(a, b));
  const ceiling = free.reduce((least, row) => Math.min(least, widest(row)), Infinity);
  const levels = new Float64Array(free.reduce((sum, row) => sum + row.length, 0));
  let count = 0;
  for (const row of free) {
    for (let i = 0; i < row.length; i++) {
      if (row[i] > reached && row[i] <= ceiling) levels[count++] = row[i];
    }
  }
  return levels.subarray(0, count).sort();
}

function worstRow(
  { rows, margins, tests }: MarginInstance,
  chosen: readonly number[],
  held: ReadonlyMap<number, number>,
): { row: number; margin: number } {
  const isChosen = new Uint8Array(tests.length);
  for (const test of chosen) isChosen[test] = 1;
  let worst = { row: -1, margin: Infinity };
  rows.forEach((members, row) => {
    if (held.has(row)) return;
    let margin = -Infinity;
    for (let i = 0; i < members.length; i++) {
      if (isChosen[members[i]]) margin = Math.max(margin, margins[row][i]);
    }
    if (margin < worst.margin || worst.row < 0) worst = { row, margin };
  });
  return worst;
}

function coverWithin(instance: Instance, budget: number, effort: Effort): number[] | undefined {
  let cover: number[] | undefined;
  const search = (part: Instance, given: number[], work: number): boolean => {
    const spent = costOf(instance, given);
    const wants = (cost: number): boolean => !cover && !isCheaper(budget, spent + cost);
    const found = (tests: number[]): void => void (cover = [...given, ...tests]);
    return (
      !wants(0) ||
      withShare(effort, work, (share) => new CoverSearch(part, share).run({ wants, found }))
    );
  };
  const rows = instance.rows.toSorted((a, b) => a.length - b.length);
  if (!search({ ...instance, rows }, [], WORK_UNREDUCED) && !cover) {
    const { essential, kernel } = reduce(instance, effort);
    search(kernel, essential, WORK_PER_TRIAL);
  }
  return cover && withoutRedundant(instance, cover);
}
