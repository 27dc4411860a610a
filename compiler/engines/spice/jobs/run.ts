import type { Circuit } from '../../../circuit/circuit.js';

/** One analysis of one part with one fault, by their indices in the batch. */
export interface Run {
  fault: number;
  part: number;
  analysis: number;
  attempt: Attempt;
}

/** How hard ngspice tries. Runs that share an attempt, by identity, may share a loaded deck. */
export interface Attempt {
  /** A row of the table of solver options. */
  effort: number;
  /** A first guess at the operating point. */
  nodesets?: Circuit['nodesets'];
  /** In place of the analysis, power the circuit up from rest, to find such a guess. */
  powerUp?: boolean;
  /** The most points that a transient may take, in place of the usual bound. */
  pointLimit?: number;
}
