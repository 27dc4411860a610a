import type { Place, Problem } from '../../schemas/problem.js';
import type { Conditions, Signal, Source } from '../../schemas/program.js';
import type { PerformanceKind } from '../../schemas/spec/performances.js';
import type { Circuit, Probe } from '../circuit/circuit.js';
import type { Edit } from '../circuit/edit.js';
import type { Site } from '../circuit/site.js';
import type { DcDictionaryPlan } from '../dc-dictionary/bind-dictionary.js';
import type { DecompositionPlan } from '../decomposition/bind-decomposition.js';
import type { Variation } from '../variation/variation.js';
import type { InputFiles } from './input-files.js';
import type { StimulusPlan } from './stimulus-plan.js';

/** A spec bound to its netlist: every name found, every unit resolved, every default filled in. */
export interface Project {
  name: string;
  seed: number;
  /** With the tester's source resistance in place, and no waveform on a stimulus source. */
  circuit: Circuit;
  sites: Site[];
  /** The top-level sources. */
  sources: BoundSource[];
  /** Every signal that a stimulus or a performance observes, once. */
  signals: BoundSignal[];
  variation: Variation;
  faults: Fault[];
  stimuli: StimulusPlan[];
  performances: PerformancePlan[];
  dcDictionary?: DcDictionaryPlan;
  decomposition?: DecompositionPlan;
  tester: Tester;
  decision: Decision;
  sampling: Sampling;
  binning: Binning;
  /** A built-in target's name, or a folder of the user's templates. */
  targets: { name: string; templates?: string; place: Place }[];
  /** The path of the station file. */
  station?: { path: string; place: Place };
  inputs: InputFiles;
  warnings: Problem[];
}

export type BoundSource = Source & { device: number };
export type BoundSignal = Signal & { probe: Probe };

export interface Fault {
  id: string;
  kind: string;
  /** The site that is at fault; a bridge and a stuck node have none. */
  site?: string;
  weight: number;
  edits: Edit[];
  /** Why the fault is not simulated, and counts for nothing. */
  excluded?: string;
  /** The id of an earlier fault that gives the same circuit, and is simulated in its place. */
  sameAs?: string;
}

/** A single value is an order; a list or a range is a choice left to the compiler. */
export type Choice = { values: number[] } | { from: number; to: number };

export type LimitRule =
  | { kind: 'yieldLoss'; budget: number }
  | { kind: 'sigma'; sigmas: number }
  /** Around the nominal reading: a share of it, or an amount in the reading's unit. */
  | { kind: 'within'; amount: number; relative: boolean }
  | { kind: 'corners' }
  | { kind: 'fixed'; low: number | null; high: number | null };

/** The decision's rule where the spec gives none. */
export const DEFAULT_LIMITS = { kind: 'yieldLoss', budget: 0.003 } as const;

export interface Decision {
  limits: LimitRule;
  goal: 'detect' | 'diagnose' | 'grade';
  /** Whether a diagnosis must tell faults apart, or only the parts that they are in. */
  diagnoseBy: 'fault' | 'part';
  /** The share of manufactured parts that have a fault. */
  defectRate?: number;
  /** The coverage below which the compile exits with 1. */
  minCoverage?: number;
}

/** For an ideal tester, noise and accuracy are 0. */
export interface Tester {
  /** One sigma, on each reading and each sample. `jitter` is the trigger's, in seconds. */
  noise: { voltage: number; current: number; jitter: number };
  /** The bound of the systematic error: `gain` times the reading, plus `offset`. */
  accuracy: Record<'voltage' | 'current', { gain: number; offset: number }>;
  /** Digitises captured voltages. `noise` is its own, and `rate` its highest sample rate. */
  converter?: { bits: number; from: number; to: number; rate?: number; noise?: number };
  sourceResistance: number;
  /** Seconds to set up each step, and to take each reading. */
  timing: { step: number; reading: number };
}

/** The user's overrides of how much is simulated. */
export interface Sampling {
  /** Good parts that set the limits; as many fresh ones grade the yield loss. */
  goodParts?: number;
  /** The most fresh parts for one fault. */
  faultyParts?: number;
  /** Simulate only so many faults, drawn by weight. */
  faults?: number;
}

export interface Binning {
  pass: number;
  error: number;
  /** Numbers and bins by test name, where `*` matches anything. The first match holds. */
  tests: { name: string; number?: number; bin?: number; place: Place }[];
}

export type { PerformanceKind };

export interface PerformancePlan {
  name: string;
  kind: PerformanceKind;
  source?: string;
  observe: string;
  min?: number;
  max?: number;
  /** The band in which a peak, a Q or a bandwidth is looked for. */
  between?: [number, number];
  /** Where a gain is measured; without it, the peak gain `between`, or else the gain at DC. */
  frequency?: number;
  /** The source's DC level. */
  level?: number;
  /** The input step of a slew rate or a settling time, how long it is watched, and the band. */
  step?: { from: number; to: number };
  duration?: number;
  within?: number;
  /** The limit must hold under each of these. There is always one, if only the empty one. */
  conditions: Conditions[];
  /** The least share of its estimate's squared error for which a further step is taken. */
  minImprovement: number;
  /** The most samples or coefficients that its test may use. */
  observations?: number;
  /** How much a shipped bad part weighs against a scrapped good one, or a cap on either loss. */
  losses: { faultLossWeight: number; maxFaultLoss?: number; maxYieldLoss?: number };
  place: Place;
}
