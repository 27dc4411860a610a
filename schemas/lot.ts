import type { Location } from './decomposition.js';
import type { Deviation, Suspect } from './dictionary.js';
import type { Problem } from './problem.js';

/** What the tester read from one part: one line of a JSON Lines lot, or one row of a CSV lot. */
export interface PartReadings {
  part: string;
  /** Each test's value, by its name or number. Null is a reading that was not taken. */
  readings?: Record<string, number | null>;
  /** Samples by step id and then by signal, for the tests that have a formula. */
  captures?: Record<string, Record<string, ArrayLike<number>>>;
  site?: number;
  /** The checksum of the program that the part was tested with. */
  checksum?: string;
  /** What went wrong on the tester. Any entry makes the verdict `error`. */
  errors?: string[];
}

export type Verdict = 'pass' | 'fail' | 'error';

/** One line of `atec evaluate --json`. */
export interface PartResult {
  part: string;
  verdict: Verdict;
  bin: number;
  /** The names of the tests that failed, in the program's order. */
  failed: string[];
  /** The likely faults, most likely first. Empty for a part that did not fail. */
  diagnosis: Suspect[];
  /** The part failed, and matches no fault of the program's dictionary. */
  unmodelled?: true;
  /** Where the program has sweeps: each part whose drift would explain the failure. */
  deviations?: Deviation[];
  /** Which subnetworks are faulty, where the part failed and its accessible nodes were read. */
  location?: Location;
  /** Why the verdict is `error`. */
  errors?: string[];
  site?: number;
  /** This result replaces the one that the lot gave earlier for the same part. */
  retest?: true;
}

export interface VerdictCounts {
  parts: number;
  passed: number;
  failed: number;
  errors: number;
}

/** A lot at a glance: `atec evaluate --summary --json`. Each part counts by its last result. */
export interface LotSummary extends VerdictCounts {
  program: { name: string; checksum: string };
  file: string;
  /** False where the file ends early, so that parts may be missing. */
  complete: boolean;
  /** The share of all parts that passed. */
  yield: number;
  /** How many results a later one replaced. */
  retests: number;
  bins: { bin: number; verdict: Verdict; parts: number }[];
  /** The hard bins that the tester itself logged, for every result. Only STDF has them. */
  testerBins: { bin: number; parts: number }[];
  /** Empty where the lot names no site. */
  sites: ({ site: number } & VerdictCounts)[];
  /** In the program's order. */
  tests: TestSummary[];
  /** The tests that parts failed, commonest first. `first` counts the parts that it binned. */
  pareto: { test: string; parts: number; first: number }[];
  /** The failed parts by their most likely faults, or else subnetworks, commonest first. */
  diagnoses: { faults: string[]; good?: boolean; subnetworks?: string[]; parts: number }[];
  /** How many failed parts match no fault of the program's dictionary. */
  unmodelled: number;
  /** Doubts about the lot, drift among them, and the first few parts whose verdict is `error`. */
  problems: Problem[];
}

/** A test's readings, over the parts that passed or failed. Null is a figure that has no value. */
export interface TestSummary {
  number: number;
  name: string;
  unit: string;
  low: number | null;
  high: number | null;
  diagnostic: boolean;
  count: number;
  mean: number | null;
  sigma: number | null;
  min: number | null;
  max: number | null;
  cpk: number | null;
  histogram: Histogram;
  /** Only where the lot has drifted from the simulation. */
  drift?: Drift;
}

/** Equal bars from `from` to `to`, with the readings beyond them counted apart. */
export interface Histogram {
  from: number;
  to: number;
  counts: number[];
  below: number;
  above: number;
}

export interface Drift {
  /** From the simulated mean to the lot's median, in simulated sigmas. */
  shift: number;
  /** The lot's sigma, as its quartiles give it, over the simulated one. */
  spread: number;
}
