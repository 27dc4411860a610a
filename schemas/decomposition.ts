/** The current checks by which the evaluator names a failing part's faulty subnetworks. */
export interface Decomposition {
  cuts: Cut[];
  subnetworks: Subnetwork[];
}

export interface Cut {
  node: string;
  /** The cut is balanced where all of these hold. There is one for each diagnostic step. */
  checks: CurrentCheck[];
}

/** At a cut the currents balance (0), do not (1), or leave more than half unaccounted for (2). */
export type Upset = 0 | 1 | 2;

export interface Subnetwork {
  name: string;
  /** The cuts that it is connected to, by index. */
  cuts: number[];
  /** What its simulated faults did to each cut, and the share of them that did so. */
  symptoms: { upsets: Upset[]; share: number }[];
}

/** The real and the imaginary part. */
export type Phasor = [number, number];

/**
 * Kirchhoff's current law with the nominal subnetworks. With `v` the voltages followed by a 1 for
 * the tester's sources, the currents add up to `sum(weights[i] v[i])`, times some admittance. The
 * check holds while the square of its size is within `sum(window[i][j] v[i] conj(v[j]))`.
 */
export interface CurrentCheck {
  /** For each voltage, its test's name; or for a tone, those of its gain and its phase. */
  voltages: string[][];
  weights: Phasor[];
  window: Phasor[][];
}

/** What the currents at the cuts say about one failing part. */
export interface Location {
  /** The nodes at which the currents do not balance. */
  unbalanced: string[];
  /** The solutions of the diagnostic function, likeliest first. None where all cuts balance. */
  suspects: { subnetworks: string[]; probability: number }[];
}
