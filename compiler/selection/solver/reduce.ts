import {
  afterChoosing,
  ascending,
  entryCount,
  narrowed,
  transpose,
  type Effort,
  type Instance,
  type Row,
} from './instance.js';

export interface Reduced {
  /** Tests that some cheapest cover holds. */
  essential: number[];
  /** What remains to be decided, with its shortest rows first. */
  kernel: Instance;
}

/** Shrinks a problem by essential tests and by dominance, without changing its least cost. */
export function reduce(instance: Instance, effort: Effort): Reduced {
  const essential: number[] = [];
  let kernel = instance;
  for (;;) {
    const entries = entryCount(kernel.rows);
    effort.search -= 8 * entries + 50 * kernel.tests.length;
    const alone = ascending(kernel.rows.filter((row) => row.length === 1).map((row) => row[0]));
    essential.push(...alone);
    kernel = afterChoosing(kernel, alone);
    kernel.rows = withoutImpliedRows(kernel.rows, kernel.tests.length, effort);
    kernel.rows = withoutDominatedTests(kernel, effort);
    if (entryCount(kernel.rows) === entries) return { essential, kernel };
  }
}

/** A row that holds all of another's tests is met whenever that one is. Shortest rows first. */
export function withoutImpliedRows(rows: readonly Row[], testCount: number, effort: Effort): Row[] {
  const kept: Row[] = [];
  const holder = new Int32Array(testCount).fill(-1);
  rows
    .toSorted((a, b) => a.length - b.length)
    .forEach((row, index) => {
      for (let i = 0; i < row.length; i++) holder[row[i]] = index;
      effort.search -= 5 * kept.length;
      if (effort.search < 0 || !kept.some((other) => allMarked(other, holder, index))) {
        kept.push(row);
      }
    });
  return kept;
}

function allMarked(items: Int32Array, marks: Int32Array, mark: number): boolean {
  // Ends first: neighbouring frequencies make long runs that differ only there.
  if (marks[items[items.length - 1]] !== mark) return false;
  for (let i = 0; i < items.length; i++) if (marks[items[i]] !== mark) return false;
  return true;
}

/** A test is dominated where another meets all its rows and never costs more in its place. */
function withoutDominatedTests({ rows, tests, stepCosts }: Instance, effort: Effort): Row[] {
  const columns = transpose(rows, tests.length);
  const liveInStep = new Int32Array(stepCosts.length);
  const live = Uint8Array.from(columns, (column) => (column.length > 0 ? 1 : 0));
  tests.forEach(({ step }, test) => (liveInStep[step] += live[test]));

  const canReplace = (test: number, other: number): boolean => {
    const [{ step, cost }, replaced] = [tests[test], tests[other]];
    if (step === replaced.step) return cost <= replaced.cost;
    const freed = liveInStep[replaced.step] === 1 ? stepCosts[replaced.step] : 0;
    return cost + stepCosts[step] <= replaced.cost + freed;
  };

  const holder = new Int32Array(rows.length).fill(-1);
  const candidates = [...tests.keys()].filter((test) => live[test]);
  for (const test of candidates) {
    if (!live[test] || effort.search < 0) continue;
    const column = columns[test];
    for (let i = 0; i < column.length; i++) holder[column[i]] = test;
    effort.search -= candidates.length;
    for (const other of candidates) {
      if (other === test || !live[other] || columns[other].length > column.length) continue;
      if (!allMarked(columns[other], holder, test) || !canReplace(test, other)) continue;
      live[other] = 0;
      liveInStep[tests[other].step]--;
    }
  }
  return rows.map((row) => narrowed(row, (test) => live[test] === 1));
}
