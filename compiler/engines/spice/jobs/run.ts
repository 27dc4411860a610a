import type { Circuit } from '../../../circuit/circuit.js';

/** One analysis of one part with one fault, by their indices in the batch. */
export interface Run {
  fault: number;
  part: number;
  analysis: number;
  attempt: Attempt;
}

/**
 * How ngspice looks for the operating point: by Newton's method alone, or also by stepping gmin
 * and the sources, in fixed or adaptive steps. A power-up runs in place of the analysis, and gives
 * only a guess.
 */
export type Search = 'newton' | 'fixed-steps' | 'adaptive-steps' | 'power-up';

export interface Attempt {
  search: Search;
  /** A row of the table of solver aids. */
  effort: number;
  /** A first guess at the operating point. */
  nodesets?: Circuit['nodesets'];
  /** The most points that a transient may take, in place of the usual bound. */
  pointLimit?: number;
}
