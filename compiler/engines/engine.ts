import type { Circuit, Knob, Parts, Probe } from '../circuit/circuit.js';
import type { Edit } from '../circuit/edit.js';

/** The DC state of an analysis. A source that is not listed keeps the circuit's own level. */
export interface Bias {
  levels: { source: number; level: number }[];
  /** In degrees Celsius; by default the circuit's own. */
  temperature?: number;
}

export type Wave =
  | { shape: 'sine'; offset: number; amplitude: number; frequency: number }
  /** Straight lines between points, from time 0. It repeats every `period`, or holds its end. */
  | { shape: 'lines'; times: number[]; levels: number[]; period?: number };

/** One value for each probe. */
export interface OperatingPoint {
  kind: 'op';
  bias: Bias;
}

/** For each probe and frequency, the real and imaginary response to 1 V or 1 A at `source`. */
export interface AcSweep {
  kind: 'ac';
  bias: Bias;
  source: number;
  frequencies: number[];
}

/** For each probe and frequency, the circuit's own noise, in V or A for each root hertz. */
export interface NoiseSweep {
  kind: 'noise';
  bias: Bias;
  source: number;
  frequencies: number[];
}

/**
 * For each probe, `count` samples at `start + i * interval`. The run begins at time 0, from the
 * operating point with `source` at the wave's first value. Other sources with a waveform of
 * their own run it, unless the bias sets their level. A response that grows without bound is no
 * failure: its samples are cut off at `OVERLOAD`.
 */
export interface Transient {
  kind: 'transient';
  bias: Bias;
  source: number;
  wave: Wave;
  start: number;
  interval: number;
  count: number;
  /** Where given, an engine may stop after so many samples, and repeat the last of them. */
  until?: number;
}

/**
 * Two values, whatever the probes: the real and imaginary part, in radians a second, of the
 * rightmost pole. The real part is -Infinity where there is no pole. Linear engine only.
 */
export interface Poles {
  kind: 'poles';
  bias: Bias;
}

export type Analysis = OperatingPoint | AcSweep | NoiseSweep | Transient | Poles;

/** What an instrument reads when it is overloaded. */
export const OVERLOAD = 9.9e37;

/** Every fault, on every part, under every analysis. */
export interface Batch {
  circuit: Circuit;
  knobs: Knob[];
  faults: Edit[][];
  parts: Parts;
  analyses: Analysis[];
  probes: Probe[];
}

/**
 * One row for each fault and part, at `(fault * parts.count + part) * rowWidth`. A row holds the
 * analyses in order, and each of those holds the probes in order. A run's bits do not depend on
 * which other faults or parts share its batch.
 */
export interface BatchResult {
  /** NaN throughout an analysis that failed. */
  values: Float64Array;
  failures: Failure[];
}

export interface Failure {
  fault: number;
  part: number;
  analysis: number;
  /** In the user's names, such as "no convergence at node X1.tail". */
  reason: string;
  /** A time-out or a crash, which may not happen again, and so is never cached. */
  transient?: boolean;
}

export interface Engine {
  /** Such as `ngspice-39`: part of the cache's key, and of the record of a compile. */
  version(): Promise<string>;
  /** One batch at a time, on one core. */
  simulate(batch: Batch): Promise<BatchResult>;
  /** Takes back values that nobody will read again, to hold a later result. */
  recycle?(values: Float64Array): void;
  /** Ends whatever the engine started, even in the middle of a batch. */
  close(): Promise<void>;
}
