import type { Histogram } from './lot.js';

/** What the report shows beside the program and its coverage: `report.json`. Every list is bounded. */
export interface ReportData {
  format: 1;
  /** The checksum of the program that it describes. */
  checksum: string;
  assumptions: Assumptions;
  distributions: Distribution[];
  /** From the graded parts, as all limits move in or out together. */
  lossCurve: { yieldLoss: number; coverage: number }[];
  /** Estimated from the search. Both are absent where there is no fault. */
  timeCurve?: TimeCurve;
  matrix?: DetectionMatrix;
  responses: FrequencyResponse[];
  waveforms: Waveform[];
}

/** What the spec says or leaves to its default, in words. */
export interface Assumptions {
  faultModels: { kind: string; model: string; faults: number }[];
  variation: string;
  tester: string;
  limits: string;
}

/** One test's readings on graded parts. */
export interface Distribution {
  test: string;
  /** For a test of many points, a reading is the worst point's excursion, which is 1 on its bound. */
  ofExcursions: boolean;
  good: Histogram;
  /** As many parts of each fault that grading ran through this test, and how many faults those are. */
  faulty: Histogram;
  faults: number;
}

export interface TimeCurve {
  /** After each step, in the program's order; of a long program, after every few. */
  steps: { seconds: number; coverage: number }[];
  /** With every candidate test. */
  attainable: number;
}

export interface DetectionMatrix {
  faults: string[];
  /** How many distinct faults the search simulated. */
  searched: number;
  /** For each fault, the percentage that the test rejects by itself; null where it is not known. */
  tests: { test: string; percents: (number | null)[] }[];
}

/** Null is a point without a value, or without a bound. */
export type Series = (number | null)[];

/** The nominal part between its bounds, and the same part with some faults that lie near them. */
export interface Curves {
  signal: string;
  measure: string;
  unit: string;
  x: number[];
  nominal: Series;
  low: Series;
  high: Series;
  faulty: { id: string; values: Series }[];
}

/** Against frequency. The bounds are the limits that the search expected at each candidate. */
export interface FrequencyResponse extends Curves {
  stimulus: string;
  /** The rest of the setting, in words. */
  setting: string;
  /** The frequencies at which the program makes this measurement. */
  chosen: number[];
}

/** A capture, or a transform of it. The bounds are the program's own. */
export interface Waveform extends Curves {
  step: string;
  /** The test whose bounds these are. A capture that tests reduce to coefficients has none. */
  test?: string;
  xLabel: string;
  xUnit: string;
}
