/** A weighted set cover in which the tests of one step share the cost of setting it up. */
export interface CoverProblem {
  /** What it costs to use a step at all. */
  stepCosts: number[];
  tests: CoverTest[];
  /** The weight of each requirement. One that no test covers is ignored. */
  weights: number[];
  /** Tests that are in the set whatever they cost. */
  forced?: number[];
}

export interface CoverTest {
  step: number;
  cost: number;
  /** The requirements that the test meets, in ascending order. */
  covers: ArrayLike<number>;
  /** How clearly it meets each of them. Among sets of equal cost, the widest margins win. */
  margins?: ArrayLike<number>;
}

export interface Cover {
  tests: number[];
  cost: number;
  lowerBound: number;
  optimal: boolean;
}
