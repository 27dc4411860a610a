import { isCheaper, rowHas, type Effort, type Instance, type Row } from './instance.js';

export interface SearchGoal {
  /** Whether a cover of this cost would still be of interest. */
  wants(cost: number): boolean;
  found(tests: number[], cost: number): void;
  /** Rows that the instance does not list and that `chosen` leaves unmet. */
  moreRows?(chosen: readonly number[]): Row[];
}

/** Branch and bound. It settles small problems in less time than HiGHS takes to load. */
export class CoverSearch {
  private readonly chosen: number[] = [];
  private readonly banned: Uint8Array;
  private readonly stepOf: Int32Array;
  private readonly testCosts: Float64Array;
  /** Nothing, for the steps of the chosen tests. */
  private readonly stepCosts: Float64Array;
  private readonly testSlack: Float64Array;
  private readonly stepSlack: Float64Array;
  private readonly lastRowOfStep: Int32Array;
  private readonly gains: Int32Array;

  constructor(
    private readonly instance: Instance,
    private readonly effort: Effort,
  ) {
    const { tests, stepCosts } = instance;
    this.banned = new Uint8Array(tests.length);
    this.stepOf = Int32Array.from(tests, (test) => test.step);
    this.testCosts = Float64Array.from(tests, (test) => test.cost);
    this.stepCosts = Float64Array.from(stepCosts);
    this.testSlack = new Float64Array(tests.length);
    this.stepSlack = new Float64Array(stepCosts.length);
    this.lastRowOfStep = new Int32Array(stepCosts.length);
    this.gains = new Int32Array(tests.length);
  }

  lowerBound(): number {
    return this.ascend(this.instance.rows).bound;
  }

  /** Reports each wanted cover once. False where the effort ran out first. */
  run(goal: SearchGoal): boolean {
    return this.visit(this.instance.rows, 0, goal);
  }

  private visit(listed: Row[], spent: number, goal: SearchGoal): boolean {
    const rows = listed.length > 0 ? listed : (goal.moreRows?.(this.chosen) ?? []);
    if (rows.length === 0) {
      goal.found([...this.chosen], spent);
      return true;
    }
    if (this.effort.search < 0) return false;
    const branches = this.branches(rows, spent, goal);
    const finished = branches.every(({ test, least }) => {
      const done = !goal.wants(least) || this.visitWith(test, rows, spent, goal);
      this.banned[test] = 1;
      return done;
    });
    for (const { test } of branches) this.banned[test] = 0;
    return finished;
  }

  private visitWith(test: number, rows: Row[], spent: number, goal: SearchGoal): boolean {
    const step = this.stepOf[test];
    const stepCost = this.stepCosts[step];
    this.effort.search -= 4 * rows.length;
    this.chosen.push(test);
    this.stepCosts[step] = 0;
    const unmet = rows.filter((row) => !rowHas(row, test));
    const finished = this.visit(unmet, spent + stepCost + this.testCosts[test], goal);
    this.stepCosts[step] = stepCost;
    this.chosen.pop();
    return finished;
  }

  /** The ways to meet the hardest row, the most promising first, each with its least cost. */
  private branches(
    rows: Row[],
    spent: number,
    goal: SearchGoal,
  ): { test: number; least: number }[] {
    const { bound, hardest } = this.ascend(rows);
    if (!goal.wants(spent + bound)) return [];
    const { gains, stepOf, testCosts } = this;
    let mostGain = 0;
    let leastCost = Infinity;
    for (let test = 0; test < gains.length; test++) {
      if (gains[test] === 0) continue;
      mostGain = Math.max(mostGain, gains[test]);
      leastCost = Math.min(leastCost, testCosts[test]);
    }
    return [...hardest]
      .filter((test) => !this.banned[test])
      .map((test) => {
        const price = testCosts[test] + this.stepCosts[stepOf[test]];
        const byDuals = bound + this.testSlack[test] + this.stepSlack[stepOf[test]];
        const byCount = price + leastCost * Math.ceil((rows.length - gains[test]) / mostGain);
        return { test, least: spent + Math.max(byDuals, byCount), rate: price / gains[test] };
      })
      .sort((a, b) => a.rate - b.rate);
  }

  /**
   * Dual ascent: each row in turn claims what all of its tests, and all of their steps, have
   * left of their costs. No cover costs less than the claims' sum.
   */
  private ascend(rows: Row[]): { bound: number; hardest: Row } {
    const { banned, stepOf, testSlack, stepSlack, gains } = this;
    testSlack.set(this.testCosts);
    stepSlack.set(this.stepCosts);
    this.lastRowOfStep.fill(-1);
    gains.fill(0);
    this.effort.search -= gains.length + 200;
    let [bound, hardest, fewest] = [0, rows[0], Infinity];
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      let testClaim = Infinity;
      let stepClaim = Infinity;
      let choices = 0;
      for (let i = 0; i < row.length; i++) {
        const test = row[i];
        if (banned[test]) continue;
        choices++;
        gains[test]++;
        if (testSlack[test] < testClaim) testClaim = testSlack[test];
        if (stepSlack[stepOf[test]] < stepClaim) stepClaim = stepSlack[stepOf[test]];
      }
      this.effort.search -= row.length;
      if (choices === 0) return { bound: Infinity, hardest: row };
      if (choices < fewest) [hardest, fewest] = [row, choices];
      if (testClaim + stepClaim > 0) this.claim(row, index, testClaim, stepClaim);
      bound += testClaim + stepClaim;
    }
    return { bound, hardest };
  }

  private claim(row: Row, index: number, fromTests: number, fromSteps: number): void {
    for (let i = 0; i < row.length; i++) {
      const test = row[i];
      if (this.banned[test]) continue;
      this.testSlack[test] -= fromTests;
      const step = this.stepOf[test];
      if (this.lastRowOfStep[step] !== index) this.stepSlack[step] -= fromSteps;
      this.lastRowOfStep[step] = index;
    }
  }
}

export interface Searched {
  /** The cheapest cover found below the ceiling. */
  tests?: number[];
  /** No cover costs less. It reaches the cover's cost, or the ceiling, where all is proved. */
  lowerBound: number;
}

export function searchBelow(instance: Instance, ceiling: number, effort: Effort): Searched {
  const search = new CoverSearch(instance, effort);
  let best: number[] | undefined;
  const finished = search.run({
    wants: (cost) => isCheaper(cost, ceiling),
    found: (tests, cost) => ([best, ceiling] = [tests, cost]),
  });
  return { tests: best, lowerBound: finished ? ceiling : Math.min(ceiling, search.lowerBound()) };
}
