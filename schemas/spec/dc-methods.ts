import type { Name, OneOrMore, Pattern, Volts } from './values.js';

/**
 * Tests a block as a logic gate, by its [K-map](dc-methods.md). Each source with two levels is an
 * input, and each observed voltage an output. It needs `threshold`, or `low` and `high`.
 * @title logic levels
 * @sample
 * stimuli:
 *   gate:
 *     kind: dc
 *     levels: { Vin: [-1V, 1V], Vdd: [4.5V, 5.5V] }
 *     observe: v(out)
 *     logic: { low: -0.5V, high: 0.5V }
 */
export interface LogicSpec {
  /** An output above it is a 1, and one below it a 0. */
  threshold?: Volts;
  /** The highest output that is a 0: VOL. */
  low?: Volts;
  /** The lowest output that is a 1: VOH. */
  high?: Volts;
}

/**
 * Builds a [DC fault dictionary](dc-methods.md) from the `dc` stimuli, and gives them the fewest
 * extra test nodes that the decision's goal needs.
 * @sample
 * stimuli:
 *   levels: { kind: dc, source: Vin, level: [-3V, 3V], observe: v(out) }
 * dcDictionary:
 *   testNodes: [sum, X1.*]
 *   resolution: 300mV
 */
export interface DcDictionarySpec {
  /** Nodes that could be given a pad or a probe. By default none. */
  testNodes?: OneOrMore<Pattern>;
  /**
   * Voltages closer than this are not told apart. By default only tolerances and noise count.
   * @minimum 0
   */
  resolution?: Volts;
}

/**
 * Names a failing part's faulty subnetworks by [logical decomposition](dc-methods.md).
 * @sample
 * decomposition:
 *   nodes: [sum, out]
 *   subnetworks: { input: R1, feedback: [R2, C1], amplifier: X1 }
 */
export interface DecompositionSpec {
  /** The accessible nodes. The circuit is cut at each, and its voltage is measured. */
  nodes: OneOrMore<Pattern>;
  /**
   * Parts or subcircuit instances, by the subnetwork's name. What is wired to them short of a cut
   * joins them. A piece that is left over is named after its first part.
   */
  subnetworks?: Record<string, OneOrMore<Pattern>>;
  /** The `dc` or `sine` stimuli under which the nodes may be measured. By default all. */
  stimuli?: OneOrMore<Name>;
}
