import type { List, Name, OneOrMore, Pattern, Quantity } from './values.js';

/**
 * How good parts vary. A rule has one of `on`, `model` and `param`. Where two rules name the same
 * number, the later one holds. Spread from a `param` or from `process` adds to a part's own.
 * @title a tolerance
 * @sample
 * tolerances:
 *   - { on: [R*, C*], by: 1% }
 *   - { on: X1.Rb, by: 15%, distribution: uniform }
 *   - { on: X1.M*, parameter: w, by: 1% }
 *   - { model: [nch, pch], parameter: vto, by: 90mV }
 */
export interface ToleranceSpec {
  /** Parts, each of which varies by itself. */
  on?: OneOrMore<Pattern>;
  /** Models, each of which varies once for the whole die. */
  model?: OneOrMore<Pattern>;
  /** Top-level `.param`s. All that depends on one follows it. */
  param?: OneOrMore<Pattern>;
  /** Names to leave out. */
  except?: OneOrMore<Pattern>;
  /** Such as `w` or `vto`. By default a part's own value. */
  parameter?: Name;
  /** Three sigma of a normal, or the half-width of a uniform: a percentage or an amount. */
  by: Quantity;
  /** By default `normal`. */
  distribution?: 'normal' | 'uniform';
}

/**
 * Process spread that the netlist's own libraries describe.
 * @sample
 * process:
 *   corners: [ss, ff]
 *   statistics: mismatch
 */
export interface ProcessSpec {
  /** Sections of a library that the netlist calls. A die lies between them, each at 3 sigma. */
  corners?: List<Name>;
  /** Draw the netlist's `agauss` and like calls: once a die, once an instance, or both (`true`). */
  statistics?: boolean | 'global' | 'mismatch';
}
