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
  diagnosis: { faults: string[]; probability: number }[];
  /** Why the verdict is `error`. */
  errors?: string[];
}
