/** What one PRBS step shows of the faults, on the nominal part. */
export interface PatternResult {
  step: string;
  analyses: PatternAnalysis[];
  /** One of each set of equivalent faults, but none whose simulation failed. */
  faults: {
    id: string;
    /** The signal and analysis that show the fault by the widest margin; null where none does. */
    best: { signal: string; measure: string } | null;
    sightings: PatternSighting[];
  }[];
  /** The good part's, from time 0, in the signal's unit for each unit of the source and second. */
  impulseResponses: { signal: string; interval: number; values: number[] }[];
}

export interface PatternAnalysis {
  signal: string;
  measure: string;
  /** How many faults it sees at all, and how many it shows best. */
  seen: number;
  best: number;
}

export interface PatternSighting {
  signal: string;
  measure: string;
  /** How many points lie outside their bounds. */
  instances: number;
  /** The coefficient of variation: the share of such points, times their summed relative deviation. */
  cv: number;
}
