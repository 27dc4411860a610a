import type { ConditionsSpec } from './stimuli.js';
import type {
  Count,
  Duration,
  Hertz,
  Name,
  OneOrMore,
  OpenShare,
  Quantity,
  SignalName,
} from './values.js';

export type PerformanceKind =
  | 'peak-frequency'
  | 'q'
  | 'gain'
  | 'bandwidth'
  | 'offset'
  | 'supply-current'
  | 'slew-rate'
  | 'settling-time';

/**
 * A datasheet limit, to be decided from the stimuli's cheap measurements.
 * @sample
 * performances:
 *   corner: { kind: bandwidth, source: Vin, observe: v(out), between: [10Hz, 1MHz], min: 1.9kHz }
 *   idle:
 *     kind: supply-current
 *     observe: i(Vdd)
 *     max: 160uA
 *     conditions: { temperature: [-40, 125] }
 *     losses: { maxFaultLoss: 1% }
 */
export interface PerformanceSpec {
  /** What the datasheet limits. */
  kind: PerformanceKind;
  /** The input. Only `offset` and `supply-current` can do without. */
  source?: Name;
  /** The output, or a supply's current. */
  observe: SignalName;
  /** The lower limit. A gain may be in dB. */
  min?: Quantity;
  /** The upper limit. */
  max?: Quantity;
  /** The band in which a peak, a Q or a bandwidth is looked for. */
  between?: [Hertz, Hertz];
  /** Where a gain is measured. Without it, the peak gain `between`, or else the gain at DC. */
  frequency?: Hertz;
  /** The source's DC level. By default its own. */
  level?: Quantity;
  /** The input step of a slew rate or a settling time. */
  step?: { from: Quantity; to: Quantity };
  /** How long the step's response is watched. */
  duration?: Duration;
  /** The band around the final value in which a response counts as settled. */
  within?: OpenShare;
  /** The limit must hold under every one of these. By default the spec's conditions. */
  conditions?: OneOrMore<ConditionsSpec>;
  /**
   * A further step is added for it only while that lowers the mean squared error of its estimate
   * by this share. By default 20%.
   */
  minImprovement?: OpenShare;
  /** The most samples or coefficients that its test may use. By default all. */
  observations?: Count;
  /** How to trade shipped bad parts against scrapped good ones. */
  losses?: {
    /**
     * What the fault loss weighs against the yield loss. By default 1.
     * @exclusiveMinimum 0
     */
    faultLossWeight?: number;
    /** A cap on the share of bad parts that pass. */
    maxFaultLoss?: OpenShare;
    /** A cap on the share of good parts that fail. */
    maxYieldLoss?: OpenShare;
  };
}
