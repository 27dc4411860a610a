/** The signatures by which the evaluator names a failing part's fault. */
export interface Dictionary {
  /** The names of the tests that signatures describe, in their order. */
  tests: string[];
  groups: AmbiguityGroup[];
  /** Where the program has sweeps, what locates a deviation of any size. */
  locator?: Locator;
}

/** Its lists of numbers have an entry for each point of each curve, in order. */
export interface Locator {
  curves: Curve[];
  good: Signature;
  paths: DeviationPath[];
}

/** A fitted polynomial: the tests that give `a0`, `a1` and on, and where its value is taken. */
export interface Curve {
  tests: string[];
  at: number[];
}

/** How the curves change as one part drifts, at each of some rising signed shares. */
export interface DeviationPath {
  part: string;
  deviations: number[];
  changes: number[][];
}

/** A part that may be off in value. */
export interface Deviation {
  part: string;
  /** How far off, as a signed share, and one sigma of that estimate. */
  deviation: number;
  sigma: number;
  /** That it is this part, given that just one is off. */
  probability: number;
}

/** Faults that the program does not tell apart. */
export interface AmbiguityGroup {
  faults: string[];
  /** The parts to suspect. A bridge or a stuck node stands for itself. */
  parts: string[];
  /** The good circuit is in this group too. */
  good?: boolean;
  signatures: Signature[];
}

/**
 * How the readings of parts with one fault scatter: `mean`, plus each of `shifts` times a standard
 * normal number, plus `sigma` times one more for each test.
 */
export interface Signature {
  /** How common the fault is, relative to the others. */
  weight: number;
  mean: number[];
  /** The ways in which tolerances move several readings together. */
  shifts: number[][];
  /** What is left of each reading's scatter, such as noise. Always above 0. */
  sigma: number[];
}

/** One line of a part's diagnosis. */
export interface Suspect {
  faults: string[];
  probability: number;
  parts?: string[];
  /** The part may have no fault, and merely lie in the tail of the good parts. */
  good?: boolean;
}
