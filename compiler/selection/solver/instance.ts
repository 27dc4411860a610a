/** The tests, in ascending order, any one of which meets a requirement. Never empty. */
export type Row = Int32Array;

export interface Prices {
  stepCosts: readonly number[];
  tests: readonly { step: number; cost: number }[];
}

/** A cover problem as the solver's stages see it: requirement by requirement. */
export interface Instance extends Prices {
  rows: Row[];
}

/** The work that is left, in entries visited. A count gives every machine the same answer. */
export interface Effort {
  /** For reductions and our own search. */
  search: number;
  /** For HiGHS, which is not loaded where this is 0. */
  highs: number;
}

/** Runs a search on at most `limit` of the effort, and charges what it used. */
export function withShare<T>(effort: Effort, limit: number, work: (share: Effort) => T): T {
  const granted = Math.min(effort.search, limit);
  const share = { search: granted, highs: 0 };
  const result = work(share);
  effort.search -= granted - share.search;
  return result;
}

/** Costs are sums of seconds, so two equal ones may differ in their last bits. */
export function isCheaper(cost: number, than: number): boolean {
  return cost < than * (1 - 1e-9);
}

export function costOf({ stepCosts, tests }: Prices, chosen: readonly number[]): number {
  const steps = new Set(chosen.map((test) => tests[test].step));
  let cost = 0;
  for (const step of steps) cost += stepCosts[step];
  for (const test of chosen) cost += tests[test].cost;
  return cost;
}

export function rowHas(row: Row, test: number): boolean {
  let low = 0;
  let high = row.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (row[middle] < test) low = middle + 1;
    else high = middle;
  }
  return row[low] === test;
}

/** Like `filter`, which is several times slower on a typed array. */
export function narrowed(row: Row, keep: (test: number, position: number) => boolean): Row {
  const kept = new Int32Array(row.length);
  let count = 0;
  for (let i = 0; i < row.length; i++) if (keep(row[i], i)) kept[count++] = row[i];
  return count === row.length ? row : kept.subarray(0, count);
}

export function unmetRows(rows: readonly Row[], chosen: readonly number[]): Row[] {
  return rows.filter((row) => !chosen.some((test) => rowHas(row, test)));
}

/** What is left to decide once `chosen` are in the set: their steps are then paid for. */
export function afterChoosing(instance: Instance, chosen: readonly number[]): Instance {
  const stepCosts = [...instance.stepCosts];
  for (const test of chosen) stepCosts[instance.tests[test].step] = 0;
  return { stepCosts, tests: instance.tests, rows: unmetRows(instance.rows, chosen) };
}

export function entryCount(rows: readonly Row[]): number {
  return rows.reduce((sum, row) => sum + row.length, 0);
}

/** For each of `count` items, the lists that hold it, in ascending order. */
export function transpose(lists: readonly ArrayLike<number>[], count: number): Int32Array[] {
  const sizes = new Int32Array(count);
  for (const list of lists) for (let i = 0; i < list.length; i++) sizes[list[i]]++;
  const holders = Array.from(sizes, (size) => new Int32Array(size));
  for (let index = lists.length - 1; index >= 0; index--) {
    const list = lists[index];
    for (let i = 0; i < list.length; i++) holders[list[i]][--sizes[list[i]]] = index;
  }
  return holders;
}

export function ascending(tests: Iterable<number>): number[] {
  return [...new Set(tests)].sort((a, b) => a - b);
}
