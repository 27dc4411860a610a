import { isCheaper, rowHas, type Effort, type Instance, type Row } from './instance.js';

export interface SearchGoal {
  /** Whether a cover of this cost would still be of interest. */
  wants(cost: number): boolean;
  found(tests: number[], cost: number): void;
  /** Rows that the instance does not list and that `chosen` leaves unmet. */
  moreRows?(chosen: readonly number[]): Row[];
}

interface Branch {
  test: number;
  /** No cover with this test costs less. */
  least: number;
  rate: number;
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
  /** How many unmet rows each test meets, and how many that need a new step each step meets. */
  private readonly gains: Int32Array;
  private readonly stepGains: Int32Array;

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
    this.stepGains = new Int32Array(stepCosts.length);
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
  private branches(rows: Row[], spent: number, goal: SearchGoal): Branch[] {
    const { bound, hardest, stepless } = this.ascend(rows);
    if (!goal.wants(spent + bound)) return [];
    const { gains, stepGains, stepOf, testCosts, stepCosts } = this;
    const testsFor = leastToMeet(gains, testCosts);
    const stepsFor = leastToMeet(stepGains, stepCosts);
    const branches: Branch[] = [];
    for (const test of hardest) {
      if (this.banned[test]) continue;
      const step = stepOf[test];
      const price = testCosts[test] + stepCosts[step];
      const byDuals = bound + this.testSlack[test] + this.stepSlack[step];
      const byCount = testsFor(rows.length - gains[test]) + stepsFor(stepless - stepGains[step]);
      const least = spent + Math.max(byDuals, price + byCount);
      branches.push({ test, least, rate: price / gains[test] });
    }
    return branches.sort((a, b) => a.rate - b.rate);
  }

  /**
   * Dual ascent: each row in turn claims what all of its tests, and all of their steps, have
   * left of their costs. No cover costs less than the claims' sum.
   */
  private ascend(rows: Row[]): { bound: number; hardest: Row; stepless: number } {
    const { banned, stepOf, stepCosts, testSlack, stepSlack, gains } = this;
    testSlack.set(this.testCosts);
    stepSlack.set(stepCosts);
    this.lastRowOfStep.fill(-1);
    this.stepGains.fill(0);
    gains.fill(0);
    this.effort.search -= 2 * gains.length + 500;
    let [bound, hardest, fewest, stepless] = [0, rows[0], Infinity, 0];
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      let testClaim = Infinity;
      let stepClaim = Infinity;
      let needsStep = true;
      let choices = 0;
      for (let i = 0; i < row.length; i++) {
        const test = row[i];
        if (banned[test]) continue;
        choices++;
        gains[test]++;
        if (testSlack[test] < testClaim) testClaim = testSlack[test];
        if (stepSlack[stepOf[test]] < stepClaim) stepClaim = stepSlack[stepOf[test]];
        if (stepCosts[stepOf[test]] === 0) needsStep = false;
      }
      this.effort.search -= 2 * row.length;
      if (choices === 0) return { bound: Infinity, hardest: row, stepless };
      if (choices < fewest) [hardest, fewest] = [row, choices];
      if (testClaim > 0) for (let i = 0; i < row.length; i++) testSlack[row[i]] -= testClaim;
      if (needsStep) this.claimFromSteps(row, stepless++, stepClaim);
      bound += testClaim + stepClaim;
    }
    return { bound, hardest, stepless };
  }

  private claimFromSteps(row: Row, mark: number, claim: number): void {
    for (let i = 0; i < row.length; i++) {
      const step = this.stepOf[row[i]];
      if (this.banned[row[i]] || this.lastRowOfStep[step] === mark) continue;
      this.lastRowOfStep[step] = mark;
      this.stepSlack[step] -= claim;
      this.stepGains[step]++;
    }
  }
}

/** What it costs to meet so many rows if every item were the cheapest and gained the most. */
function leastToMeet(gains: Int32Array, costs: Float64Array): (rows: number) => number {
  let mostGain = 0;
  let leastCost = Infinity;
  for (let item = 0; item < gains.length; item++) {
    if (gains[item] > mostGain) mostGain = gains[item];
    if (gains[item] > 0 && costs[item] < leastCost) leastCost = costs[item];
  }
  return (rows) => (rows > 0 ? leastCost * Math.ceil(rows / mostGain) : 0);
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
