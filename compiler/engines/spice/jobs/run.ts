import type { Circuit } from '../../../circuit/circuit.js';

/** One analysis of one part with one fault, by their indices in the batch. */
export interface Run {
  fault: number;
  part: number;
  analysis: number;
  attempt: Attempt;
}

/**
 * How ngspice looks for the operating point: by Newton's method alone, by also stepping gmin and
 * the sources, or by powering the circuit up from rest.
 */
export type Search = 'newton' | 'fixed-steps' | 'adaptive-steps' | 'power-up';

export interface Attempt {
  search: Search;
  /** How far the tolerances are eased: 0 is not at all. */
  easing: number;
  /** In place of the analysis, only look for a guess at the operating point. */
  isGuess?: boolean;
  /** Whether Newton's method is steadied where a model's own slopes mislead it. */
  isDamped?: boolean;
  /** A guess, to start from. */
  nodesets?: Circuit['nodesets'];
  /** How many of the fallbacks the run has used up. */
  fallbacks?: number;
  /** The most points that a transient may take, in place of the usual bound. */
  pointLimit?: number;
}

/** Newton's method from nothing, as ngspice itself begins. */
export const COLD_START: Attempt = { search: 'newton', easing: 0 };
