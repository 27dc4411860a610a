import type { Setting } from '../../schemas/program.js';
import { clipped } from '../bench/rails.js';

/**
 * The four numbers of a sine's trace: the fundamental's peak in phase with the source and a
 * quarter period ahead of it, the AC-coupled RMS, and the mean.
 */
export const IN_PHASE = 0;
export const QUADRATURE = 1;
export const RMS = 2;
export const MEAN = 3;
export const SINE_TRACE_WIDTH = 4;

/** Gives a function that reduces samples over whole periods, from `values[at]` on, to a trace. */
export function sineReducer(
  frequency: number,
  start: number,
  interval: number,
  count: number,
): (values: Float64Array, at: number, trace: Float64Array) => void {
  const { sines, cosines } = quadratures(frequency, start, interval, count);
  return (values, at, trace) => {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += clipped(values[at + i]);
    const mean = sum / count;
    let [inPhase, quadrature, squares] = [0, 0, 0];
    for (let i = 0; i < count; i++) {
      const swing = clipped(values[at + i]) - mean;
      inPhase += swing * sines[i];
      quadrature += swing * cosines[i];
      squares += swing * swing;
    }
    trace[IN_PHASE] = (2 * inPhase) / count;
    trace[QUADRATURE] = (2 * quadrature) / count;
    trace[RMS] = Math.sqrt(squares / count);
    trace[MEAN] = mean;
  };
}

/** Gives a function that writes the capture of a pure tone with a trace's quadratures and mean. */
export function toneSamples(
  frequency: number,
  { settle, capture }: Setting,
): (trace: Float64Array, samples: Float64Array) => void {
  const { sines, cosines } = quadratures(frequency, settle, capture!.interval, capture!.count);
  return (trace, samples) => {
    for (let i = 0; i < samples.length; i++) {
      samples[i] = trace[MEAN] + trace[IN_PHASE] * sines[i] + trace[QUADRATURE] * cosines[i];
    }
  };
}

function quadratures(
  frequency: number,
  start: number,
  interval: number,
  count: number,
): Record<'sines' | 'cosines', Float64Array> {
  const angles = Float64Array.from(
    { length: count },
    (_, i) => 2 * Math.PI * frequency * (start + i * interval),
  );
  return { sines: angles.map(Math.sin), cosines: angles.map(Math.cos) };
}

/** The fundamental's peak. */
export function magnitudeOf(trace: Float64Array): number {
  return Math.sqrt(trace[IN_PHASE] ** 2 + trace[QUADRATURE] ** 2);
}
