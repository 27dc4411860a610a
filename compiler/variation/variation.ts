import type { Place } from '../../schemas/problem.js';
import type { Knob } from '../circuit/circuit.js';

/** How good parts differ from each other. It is plain data, like a circuit. */
export interface Variation {
  /** Only the numbers that really vary. */
  knobs: Knob[];
  variables: RandomVariable[];
  /** Works out the knobs. Slot `v` holds variable `v`, and each step fills the next slot. */
  steps: Step[];
  /** For each knob, the slot that holds it. */
  slots: number[];
}

/** Independent of the others: standard normal, uniform from -1 to 1, or either -1 or 1. */
export interface RandomVariable {
  /** Such as `R1`, `X1.M3:w`, `nch:vto`, `param:gain` and `process:ss/ff`. */
  name: string;
  /** The site that it belongs to. One that the whole die shares has none. */
  site?: string;
  distribution: 'normal' | 'uniform' | 'two-point';
}

/** A constant, or one of the netlist's functions and operators on earlier slots. */
export type Step = number | { operation: string; slots: number[] };

/** One tolerance of the spec on one thing. Each rule is one random variable. */
export interface ToleranceRule {
  target: ToleranceTarget;
  /** Three sigma of a normal, or the half-width of a uniform. */
  by: number;
  /** Whether `by` is a share of the nominal value, or an amount in its unit. */
  relative: boolean;
  distribution: 'normal' | 'uniform';
  place: Place;
}

export type ToleranceTarget =
  /** An index into `Netlist.sites`. `parameter` is `value`, or one such as `w`. */
  | { kind: 'site'; site: number; parameter: string }
  /** One of `Netlist.modelNames`: all its bins and copies move together. */
  | { kind: 'model'; model: string; parameter: string }
  /** One of `Netlist.params`: everything that depends on it follows. */
  | { kind: 'param'; name: string };

/** Process spread that the netlist's own libraries describe. */
export interface ProcessSpread {
  /** Sections of a library that the netlist calls. A die lies between them, each at 3 sigma. */
  corners?: string[];
  /** Which of the netlist's `agauss` and like calls are drawn: once a die, or once an instance. */
  statistics?: { global: boolean; mismatch: boolean };
  place: Place;
}
