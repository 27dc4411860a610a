import type { Setting, Test } from '../../schemas/program.js';
import type { Bounds } from '../limits/bounds.js';
import type { Spread } from '../limits/spread.js';
import type { StimulusPlan } from '../project/stimulus-plan.js';

/** What is computed from one observed signal: each feature is a candidate test. */
export interface Measurement {
  features(subject: Subject): Feature[];
  /** The bin of a part that fails such a test, unless the spec sets another. */
  bin: number;
  /** Whether its subject must come with `nominal`. */
  needsNominal?: boolean;
}

export interface Subject {
  setting: Setting;
  /** Absent when a finished program is read, which asks only for tests without a formula. */
  plan?: StimulusPlan;
  /** The nominal good part's trace. */
  nominal?: Float64Array;
  signalUnit: string;
  sourceUnit: string;
}

/** One or more numbers, each of which a good part keeps within its own bounds. */
export interface Feature {
  /** Tells apart the features of one measurement, as a piece of the test's name. */
  label?: string;
  unit: string;
  width: number;
  /** For an angle, 360. */
  wrap?: number;
  /** For a sum whose terms cancel, their size: the simulator's error goes by that. */
  magnitude?: number;
  /** Whether these are samples in time, of which those on a logic edge go untested. */
  masksEdges?: boolean;
  /** Writes `width` numbers from `out[at]` on. */
  compute(observation: Float64Array, out: Float64Array, at: number): void;
  /** Turns the bounds that a limit rule gives into those that the test can really apply. */
  shape?(bounds: Bounds, spread: Spread): Bounds;
  /** The test as the evaluator sees it. Without this, it is a reading between its bounds. */
  lower?(bounds: Bounds, where: { step: string; signal: string }): Lowered;
}

export type Lowered = Pick<Test, 'low' | 'high' | 'unit' | 'formula'>;
