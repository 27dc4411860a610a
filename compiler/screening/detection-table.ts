import type { CandidateStep, CandidateTest } from '../candidates/candidate.js';
import type { Band } from '../limits/bounds.js';
import type { Spread } from '../limits/spread.js';
import type { Fault } from '../project/project.js';
import type { Complex } from '../stimuli/small-signal.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';

/** What we know, while choosing tests, of how well each candidate shows each fault. */
export interface DetectionTable {
  /** One of each set of equivalent faults, weighing as much as the whole set. */
  faults: Fault[];
  /** Each fault's rightmost pole; NaN in a circuit that is not linear. */
  poles: Complex[];
  /** The candidates that are fit for use, in the spec's order. */
  columns: Map<CandidateTest, Column>;
  /** The steps whose settling time is final, and how each must be simulated. */
  confirmed: Map<CandidateStep, Confirmation>;
}

/** One candidate test. The typed arrays have an entry for each fault. */
export interface Column {
  spread: Spread;
  /** Where its limits will probably lie. */
  band: Band;
  /** The share of good parts that its written limits reject. 0 where the limits follow the spread. */
  loss: number;
  /**
   * The normal quantile of the probability of detection: how many of its own sigmas the fault
   * lies beyond the limit. -Infinity where the simulation failed.
   */
  margins: Float64Array;
  /** Spinks' DIST: the nominal faulty part's distance from the good one, in good parts' sigmas. */
  distances: Float64Array;
  /** 1 where the margin comes from Monte Carlo, and 0 where from the nominal part alone. */
  sampled: Uint8Array;
}

export interface Confirmation {
  good: Fidelity;
  faults: Fidelity[];
  /** The faults whose cells no transient has confirmed, though it might differ. */
  inDoubt: Set<number>;
}

export function fitTestsOf(table: DetectionTable, step: CandidateStep): CandidateTest[] {
  return step.tests.filter((test) => table.columns.has(test));
}

/** How a step must be simulated, for a fault by its index or else for the good circuit. */
export function fidelityIn(table: DetectionTable, step: CandidateStep, fault?: number): Fidelity {
  const confirmation = table.confirmed.get(step);
  return (fault === undefined ? confirmation?.good : confirmation?.faults[fault]) ?? 'steady';
}

/** Each fault's widest margin in any of these columns. */
export function widestMargins({ faults }: DetectionTable, columns: Iterable<Column>): number[] {
  const widest = faults.map(() => -Infinity);
  for (const { margins } of columns)
    margins.forEach((margin, f) => (widest[f] = Math.max(widest[f], margin)));
  return widest;
}

/** The test among `tests` that shows a fault best. */
export function bestTestFor(
  table: DetectionTable,
  tests: readonly CandidateTest[],
  fault: number,
): CandidateTest | undefined {
  let [best, widest]: [CandidateTest | undefined, number] = [undefined, -Infinity];
  for (const test of tests) {
    const margin = table.columns.get(test)!.margins[fault];
    if (margin > widest) [best, widest] = [test, margin];
  }
  return best;
}
