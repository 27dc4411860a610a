import type { Estimate } from './coverage.js';
import type { PerformanceKind } from './spec/performances.js';

/** How well the program decides one datasheet performance, on parts without a defect. */
export interface PerformanceResult {
  /** The share of parts that meet it under every condition. */
  yield: number;
  /** Of the parts that do not, the share that its tests pass. */
  faultLoss: number;
  /** Of the parts that do, the share that its tests fail. */
  yieldLoss: number;
  /** The furthest that a bad part which passed lay from its limit, as a share of the limit. */
  mrd: number;
  /** At 95%. `beyondMrd` is for the share of bad parts that pass although they lie beyond `mrd`. */
  intervals: Record<'yield' | 'faultLoss' | 'yieldLoss' | 'beyondMrd', Omit<Estimate, 'value'>>;
  /** The fresh parts behind these figures. Half are drawn near a limit, and weighted. */
  parts: number;
  /** What Fisher's discriminant makes of the same observations of the same parts. */
  fisher?: { faultLoss: Estimate; yieldLoss: Estimate; mrd: number };
  kind: PerformanceKind;
  unit: string;
  /** The steps that were added for it, in order. It uses those of the other performances too. */
  testPoints: TestPointChoice[];
  limits: LimitResult[];
}

export interface TestPointChoice {
  step: string;
  /** The RMS error of a linear estimate of the performance, with this step and all before it. */
  error: number;
}

/** One side of a performance, and the test that decides it. */
export interface LimitResult {
  side: 'min' | 'max';
  /** The datasheet's. */
  limit: number;
  /** The nominal part's value, in its worst condition. */
  nominal: number;
  /** The test's value is an estimate of the performance, and its limit is `threshold`. */
  test: string;
  threshold: number;
  /** The steps that the test reads, and how many samples or coefficients of them. */
  steps: string[];
  observations: number;
  /** The losses at this limit that were expected from the parts which trained the test. */
  training: { faultLoss: number; yieldLoss: number };
  /** The likeliest part on the limit, in sigmas. Absent where that is more than 6 away. */
  worstCase?: { distance: number; point: { variable: string; sigmas: number }[] };
  /** Some of the graded parts: the true performance, and the test's value. */
  pairs: [number, number][];
}
