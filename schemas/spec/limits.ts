import type { OpenShare, Quantity } from './values.js';

/**
 * One rule that sets test limits: `yieldLoss`, `sigma`, `within`, `corners`, or `low` and `high`.
 * @sample
 * decision:
 *   limits: { sigma: 4 }
 */
export interface LimitsSpec {
  /** The share of good parts that the whole program may reject. */
  yieldLoss?: OpenShare;
  /**
   * So many standard deviations of good parts, on each side of their mean.
   * @exclusiveMinimum 0
   * @maximum 1000
   */
  sigma?: number;
  /** Around the nominal reading: a percentage of it, or an amount in the reading's unit. */
  within?: Quantity;
  /** The extremes over the corners of the tolerances. */
  corners?: true | null;
  /** A fixed lower limit, in the reading's unit. A gain may be in dB. */
  low?: Quantity;
  /** A fixed upper limit. */
  high?: Quantity;
}

/**
 * A rule for every measurement, rules by measurement, or both.
 * @title limits
 */
export interface StimulusLimits extends LimitsSpec {
  dc?: LimitsSpec;
  gain?: LimitsSpec;
  phase?: LimitsSpec;
  rms?: LimitsSpec;
  samples?: LimitsSpec;
  slope?: LimitsSpec;
  autocorrelation?: LimitsSpec;
  crosscorrelation?: LimitsSpec;
  digitized?: LimitsSpec;
  fourier?: LimitsSpec;
  wavelet?: LimitsSpec;
  polynomial?: LimitsSpec;
}
