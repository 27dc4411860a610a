import { rowHas, transpose, type Instance } from './instance.js';

export function greedyCover(instance: Instance, weights?: readonly number[]): number[] {
  return withoutRedundant(instance, [...greedyPicks(instance, weights)]);
}

/** Again and again the test that gains most weight for each second, until all rows are met. */
export function* greedyPicks(instance: Instance, weights?: readonly number[]): Generator<number> {
  const { rows, tests } = instance;
  const stepCosts = [...instance.stepCosts];
  const columns = transpose(rows, tests.length);
  const weightOf = (row: number): number => weights?.[row] ?? 1;
  const gains = columns.map((column) => column.reduce((sum, row) => sum + weightOf(row), 0));
  const unmetCounts = columns.map((column) => column.length);
  const met = new Uint8Array(rows.length);
  for (;;) {
    let best = -1;
    let bestRate = -Infinity;
    tests.forEach(({ step, cost }, test) => {
      if (unmetCounts[test] === 0) return;
      const price = cost + stepCosts[step];
      const rate = price > 0 ? gains[test] / price : Infinity;
      if (rate > bestRate) [best, bestRate] = [test, rate];
    });
    if (best < 0) return;
    yield best;
    stepCosts[tests[best].step] = 0;
    for (const row of columns[best]) {
      if (met[row]) continue;
      met[row] = 1;
      for (const test of rows[row]) {
        gains[test] -= weightOf(row);
        unmetCounts[test]--;
      }
    }
  }
}

/** Drops each test whose rows the others meet, the dearest first. */
export function withoutRedundant(
  { rows, tests, stepCosts }: Instance,
  chosen: readonly number[],
): number[] {
  const columns = new Map(
    chosen.map((test) => [test, [...rows.keys()].filter((row) => rowHas(rows[row], test))]),
  );
  const timesMet = new Int32Array(rows.length);
  const testsInStep = new Int32Array(stepCosts.length);
  for (const test of chosen) {
    testsInStep[tests[test].step]++;
    for (const row of columns.get(test)!) timesMet[row]++;
  }
  const saving = (test: number): number => {
    const { step, cost } = tests[test];
    return cost + stepCosts[step] / testsInStep[step];
  };
  return chosen
    .toSorted((a, b) => saving(b) - saving(a))
    .filter((test) => {
      if (columns.get(test)!.some((row) => timesMet[row] === 1)) return true;
      for (const row of columns.get(test)!) timesMet[row]--;
      return false;
    });
}
