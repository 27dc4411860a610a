import type { DcDictionaryResult, DecompositionResult, KmapResult } from './dc-methods.js';
import type { PatternResult } from './patterns.js';
import type { PerformanceResult } from './performances.js';
import type { Problem } from './problem.js';
import type { Conditions } from './program.js';
import type { Remedy } from './remedies.js';

export type EngineName = 'linear' | 'ngspice' | 'embedded';

/** A share, with its 95% interval. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

/** How good a program is: `coverage.json`. Every share is graded on fresh parts. */
export interface Coverage {
  format: 1;
  name: string;
  /** The checksum of the program that was graded. */
  checksum: string;
  engine: EngineName;
  engineVersion: string;
  seed: number;
  /** Simulations run by this compile: one for each circuit, part and stimulus setting. */
  simulations: number;
  /** Simulations that the cache made unnecessary. */
  simulationsReused: number;
  /** The weighted mean `pod` of the faults that are not excluded, with unknown ones as 0. */
  coverage: Estimate;
  /**
   * The share of good parts that the program rejects: the error of the first kind. A good part has
   * no fault and meets every performance.
   */
  yieldLoss: Estimate;
  /** The number of fresh good parts behind `yieldLoss`. */
  goodParts: number;
  /** Where only a sample of the faults was simulated, its size. `coverage` is then the sample's. */
  sampledFaults?: number;
  /** Faulty parts among a million that pass, where the spec gives a defect rate. */
  escapesPerMillion?: Estimate;
  /** The spec's coverage floor, and whether the coverage reaches it. */
  floor?: { value: number; met: boolean };
  faults: FaultResult[];
  selection: SelectionResult;
  /** The steps whose limits come from transients, since the small-signal result differs. */
  largeSignalSteps: string[];
  /** The smallest deviation of each part that is detected, as a signed share; null for none. */
  smallestDetected: Record<string, { down: number | null; up: number | null }>;
  /** For each part, how each go/no-go reading depends on it. */
  sensitivities?: Record<string, Sensitivity[]>;
  /** The fewest frequency ranges that detect every fault that has one. */
  fewestRanges?: TestRange[];
  /** Where the goal is to diagnose, the groups of faults that the program does not tell apart. */
  ambiguityGroups: string[][];
  diagnosis?: DiagnosisResult;
  dcDictionary?: DcDictionaryResult;
  /** For each stimulus with `logic`, and each of its conditions. */
  kmaps?: KmapResult[];
  decomposition?: DecompositionResult;
  performances: Record<string, PerformanceResult>;
  /** For each PRBS step, how its signals and analyses compare. */
  patterns?: PatternResult[];
  /** Every file that was read, by its path from the spec. */
  inputs: { path: string; sha256: string }[];
  warnings: Problem[];
}

export interface SelectionResult {
  /** Tester seconds. */
  cost: number;
  /** No set of the candidates does the same in less time. */
  lowerBound: number;
  optimal: boolean;
  candidates: number;
}

export type FaultStatus = 'detected' | 'partial' | 'undetected' | 'unknown' | 'excluded';

export interface FaultResult {
  id: string;
  status: FaultStatus;
  /** The probability that the whole program rejects a part that is good but for this fault. */
  pod: number;
  weight: number;
  /** Why the fault is excluded, is unknown or escapes, or what else there is to know about it. */
  reason?: string;
  /** For an escaping fault that was looked into: each change that would catch it, if any. */
  remedies?: Remedy[];
  /** The frequencies at which each measurement detects the fault. */
  ranges?: DetectionRange[];
  /** The 95% interval of `pod`, and the number of fresh parts behind it. */
  interval?: { low: number; high: number };
  parts?: number;
  /** The probability that a part with this fault passes: the error of the second kind. */
  escape?: number;
  /** The id of an equivalent fault, which was simulated in this one's place. */
  sameAs?: string;
  /** False for a fault that the sample of faults left out. */
  sampled?: boolean;
  /** The circuit has a pole in the right half-plane, so it was graded in the time domain. */
  unstable?: boolean;
  /** The test that shows the fault best, and its distance from good parts in their sigmas. */
  bestTest?: string;
  distance?: number;
  /** For a deviation: the share of rejected parts in which the sweeps locate it. */
  located?: Estimate;
}

export interface DetectionRange {
  stimulus: string;
  signal: string;
  measure: string;
  from: number;
  to: number;
  /** The rest of the setting, where the stimulus has several. */
  amplitude?: number;
  offset?: number;
  conditions?: Conditions;
}

export interface TestRange extends DetectionRange {
  /** Where in the range its faults lie furthest beyond the limits. */
  frequency: number;
  /** The faults that this range shows better than the others do. */
  faults: string[];
}

/** How a reading `T` depends on a part's value `x`. Null is a figure that has no value. */
export interface Sensitivity {
  test: string;
  /** `(x / T) dT/dx`. */
  differential: number | null;
  /** `x dT/dx`, in the test's unit, which has a meaning also where the reading is near 0. */
  slope: number | null;
  /** The reading's relative change over the part's, for each deviation that the spec lists. */
  incremental: { deviation: number; value: number | null }[];
}

export interface DiagnosisResult {
  by: 'fault' | 'part';
  /** Of fresh faulty parts that are rejected, the share whose first-ranked group holds their fault. */
  hitRate: Estimate;
  rejectedParts: number;
  /** The share of those parts that matched no signature. They count as misses. */
  unmodelled: number;
  /** The number of faults in each of `ambiguityGroups`, and on average in a first-ranked one. */
  groupSizes: number[];
  meanGroupSize: number;
  /** Faults that could not be simulated, and so are never named. */
  withoutSignature: string[];
  /** The diagnostic steps, which a failing part takes on top of the go/no-go ones. */
  selection: SelectionResult;
}
