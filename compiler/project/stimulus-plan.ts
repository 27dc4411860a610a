import type { Place } from '../../schemas/problem.js';
import type { Conditions } from '../../schemas/program.js';
import type { Choice, LimitRule } from './project.js';

/** One named stimulus of the spec, with its choices still open. */
export type StimulusPlan = DcPlan | SinePlan | PrbsPlan | PulsePlan | SweepPlan;

export interface PlanBase {
  name: string;
  /** Sources and signals go by the names in `Project.sources` and `Project.signals`. */
  source: string;
  observe: string[];
  measure: string[];
  /** Each combination of temperature and other sources' levels; at least the empty one. */
  conditions: Conditions[];
  /** Its own limits, for every measurement or by measurement, in place of the decision's. */
  limits: Partial<Record<string, LimitRule>>;
  /** The user's settling time, in place of the one that we find. */
  settle?: number;
  bin?: number;
  place: Place;
}

/** Measures `dc`. */
export interface DcPlan extends PlanBase {
  kind: 'dc';
  level: Choice;
  logic?: LogicPlan;
}

/** An output is 0 up to `low`, and 1 from `high` on. */
export interface LogicPlan {
  inputs: { source: string; low: number; high: number }[];
  outputs: string[];
  low: number;
  high: number;
}

/** Measures `gain`, `phase`, `rms` and `dc`. */
export interface SinePlan extends PlanBase {
  kind: 'sine';
  /** A range is searched, from the noise and the distortion. */
  amplitude: Choice;
  /** By default, the source's own DC level. */
  offset: Choice;
  frequency: Choice;
}

/** Measures `samples`, `slope`, `autocorrelation`, `crosscorrelation` and `digitized`. */
export interface PrbsPlan extends PlanBase {
  kind: 'prbs';
  low: number;
  high: number;
  length: Choice;
  bitRate: Choice;
  samplesPerBit?: number;
  edgeTime?: number;
}

/** Measures `samples`, `fourier` and `wavelet`. */
export interface PulsePlan extends PlanBase {
  kind: 'pulse';
  low: number;
  high: number;
  period: Choice;
  duty: Choice;
  periods: number;
  sampleRate: Choice;
  edgeTime?: number;
}

/** Measures `polynomial`. */
export interface SweepPlan extends PlanBase {
  kind: 'sweep';
  from: number;
  to: number;
  points: number;
  degree: number;
  around?: number;
  /** Without it, or at 0 Hz, the DC level is swept; else the amplitude of a sine. */
  frequency?: Choice;
  offset: number;
}
