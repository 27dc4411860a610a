import type { List, Name, Ohms, OneOrMore, Pattern, Quantity } from './values.js';

export type FaultRule =
  DeviationRule | OpenRule | ShortRule | TransistorRule | BridgeRule | StuckRule;

/** @exclusiveMinimum 0 */
type Weight = number;

/**
 * Each rule has a `kind` and lists faults. Where two rules give the same fault, the later one holds.
 * [Faults](faults.md) has the models and the ids.
 * @sample
 * faults:
 *   - { kind: open, on: [R*, C*], except: R2 }
 *   - { kind: short, on: C*, weight: 2 }
 */
export interface RuleBase {
  /** Parts or nodes to leave out, or single faults by id, such as `R1:short`. */
  except?: OneOrMore<Pattern>;
  /**
   * How likely each fault is, against the others. `area` is the part's area in square micrometres
   * times its multiplier, and `{ area: 3 }` three times that. By default 1.
   */
  weight?: Weight | 'area' | { area: Weight };
}

interface PartRule extends RuleBase {
  /** The parts. */
  on: OneOrMore<Pattern>;
}

/**
 * @unit F
 * @minimum 0
 */
type Farads = number;

/**
 * A part whose value is wrong. It still varies within its tolerance.
 * @sample
 * faults:
 *   - { kind: deviation, on: [R*, C*], by: ±20% }
 *   - { kind: deviation, on: C1, to: [3.3nF] }
 *   - { kind: deviation, on: X1.M1, parameter: w, by: -50% }
 */
export interface DeviationRule extends PartRule {
  kind: 'deviation';
  /** Changes in percent. `±20%` is both `-20%` and `+20%`. */
  by?: OneOrMore<Quantity>;
  /** Wrong values. */
  to?: OneOrMore<Quantity>;
  /** An instance parameter to change in place of the value, such as `w`. */
  parameter?: Name;
}

/**
 * A resistor, capacitor, inductor or diode that is cut off at its first pin.
 * @sample
 * faults:
 *   - { kind: open, on: R*, resistance: [10Meg, 1G] }
 */
export interface OpenRule extends PartRule {
  kind: 'open';
  /** What is left across the gap; a list gives a fault for each. By default 100 Mohm. */
  resistance?: OneOrMore<Ohms>;
  /** The capacitance across the gap. By default 1 fF. */
  capacitance?: Farads;
}

/**
 * A resistor, capacitor, inductor or diode with its pins joined.
 * @sample
 * faults:
 *   - { kind: short, on: C*, resistance: [1, 500] }
 */
export interface ShortRule extends PartRule {
  kind: 'short';
  /** A list gives a fault for each. By default 1 ohm. */
  resistance?: OneOrMore<Ohms>;
}

export type TransistorFaultType =
  | 'd-open'
  | 'g-open'
  | 's-open'
  | 'gd-short'
  | 'gs-short'
  | 'ds-short'
  | 'db-short'
  | 'gb-short'
  | 'sb-short'
  | 'c-open'
  | 'b-open'
  | 'e-open'
  | 'bc-short'
  | 'be-short'
  | 'ce-short';

/**
 * Opens and shorts at the pins of MOS, bipolar and junction field-effect transistors.
 * @sample
 * faults:
 *   - { kind: transistor, on: X1.M*, weight: area }
 *   - { kind: transistor, on: X1.M6, types: [g-open] }
 */
export interface TransistorRule extends PartRule {
  kind: 'transistor';
  /** By default five for a MOS or JFET and six for a BJT: see [Faults](faults.md). */
  types?: OneOrMore<TransistorFaultType>;
  /** Of the shorts; a list gives a fault for each. By default 1 ohm. */
  resistance?: OneOrMore<Ohms>;
  /** Of the opens; a list gives a fault for each. By default 100 Mohm. */
  openResistance?: OneOrMore<Ohms>;
}

/**
 * Two nodes joined. By default, every pair of top-level nodes, ground aside, that no two-terminal
 * part joins.
 * @sample
 * faults:
 *   - { kind: bridge }
 *   - { kind: bridge, nodes: [sum, 0], resistance: 1k }
 */
export interface BridgeRule extends RuleBase {
  kind: 'bridge';
  /** Bridge every pair of these nodes. */
  nodes?: OneOrMore<Pattern>;
  /** Bridge the pairs of these nodes that no two-terminal part joins. */
  on?: OneOrMore<Pattern>;
  /** A list gives a fault for each. By default 1 ohm. */
  resistance?: OneOrMore<Ohms>;
}

/**
 * A node tied to the low rail, and to the high rail.
 * @sample
 * faults:
 *   - { kind: stuck, on: [out, X1.y], rails: { low: vss, high: vdd } }
 */
export interface StuckRule extends RuleBase {
  kind: 'stuck';
  /** The nodes. By default every top-level node but the rails. */
  on?: OneOrMore<Pattern>;
  /** Another name for `on`. */
  nodes?: OneOrMore<Pattern>;
  /** `0` for the low rail, `1` for the high one. By default both. */
  at?: (0 | 1) | List<0 | 1>;
  /** The rails' nodes. By default the lowest and the highest of ground and the supplies. */
  rails?: { low?: Name; high?: Name };
  /** A list gives a fault for each. By default 1 ohm. */
  resistance?: OneOrMore<Ohms>;
}
