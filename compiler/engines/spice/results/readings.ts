import { OVERLOAD, type Transient } from '../../engine.js';
import type { BatchPlan } from '../jobs/batch-plan.js';
import { NOISE_VECTOR } from '../jobs/commands.js';
import type { Run } from '../jobs/run.js';
import { FREQUENCY_TOLERANCE, type Sweep } from '../jobs/sweeps.js';
import { pointLimit, type TransientPlan, windowLimit } from '../jobs/transient-plan.js';
import { column, type Plot } from './raw-file.js';
import { resample } from './resample.js';

/** Why a run gave no readings: no operating point, a transient that got stuck, or too long a one. */
export type Setback = 'unsolved' | 'stuck' | 'restless';

/** A run's plots by their order, with the status that ngspice gave: 0 for success. */
export type PlotSource = (plot: number, status: 0 | 1) => Plot | undefined;

/** No circuit holds a teravolt: a transient that ends there has run away. */
const RUNAWAY = 1e12;

/** Checks a run's plots, and fills `out` with its readings if they can be trusted. */
export function takeReadings(
  batch: BatchPlan,
  run: Run,
  plotAt: PlotSource,
  out: Float64Array,
): Setback | undefined {
  const analysis = batch.analyses[run.analysis];
  const { sweeps, transient } = batch.plans[run.analysis];
  if (analysis.kind === 'transient' && transient) {
    const plot = plotAt(0, 0) ?? plotAt(0, 1);
    const limit = run.attempt.pointLimit ?? pointLimit(transient.expectedPoints);
    return plot ? readTransient(batch, analysis, transient, limit, plot, out) : 'unsolved';
  }
  out.fill(NaN);
  if ('frequencies' in analysis) {
    const read = analysis.kind === 'ac' ? readAc : readNoise;
    read(batch, sweeps, analysis.frequencies, plotAt, out);
  } else {
    const plot = plotAt(0, 0);
    if (plot?.points === 1) out.set(batch.signals.map((signal) => signalOf(plot, signal)[0]));
  }
  return out.every(Number.isFinite) ? undefined : 'unsolved';
}

/** NaN where a vector is missing. */
function signalOf(
  plot: Plot,
  { plus, minus }: BatchPlan['signals'][number],
  part: 0 | 1 = 0,
): Float64Array {
  const read = (vector?: string): Float64Array =>
    (vector && column(plot, vector, part)) || new Float64Array(plot.points).fill(vector ? NaN : 0);
  const values = read(plus);
  if (minus) read(minus).forEach((value, point) => (values[point] -= value));
  return values;
}

/** Hands over each sweep's plot, with the index of its first frequency, if it is the one asked for. */
function forEachSweep(
  sweeps: Sweep[],
  frequencies: number[],
  plotOf: (sweep: number) => Plot | undefined,
  take: (plot: Plot, picks: number[], first: number) => void,
): void {
  let first = 0;
  sweeps.forEach(({ points, picks }, sweep) => {
    const plot = plotOf(sweep);
    const swept = plot && plot.points >= points && column(plot, 'frequency');
    const isAsked = (actual: number, asked: number): boolean =>
      Math.abs(actual - asked) <= asked * FREQUENCY_TOLERANCE;
    if (swept && picks.every((pick, i) => isAsked(swept[pick], frequencies[first + i]))) {
      take(plot, picks, first);
    }
    first += picks.length;
  });
}

function readAc(
  { signals }: BatchPlan,
  sweeps: Sweep[],
  frequencies: number[],
  plotAt: PlotSource,
  out: Float64Array,
): void {
  const take = (plot: Plot, picks: number[], first: number): void =>
    signals.forEach((signal, probe) => {
      const at = 2 * (probe * frequencies.length + first);
      for (const part of [0, 1] as const) {
        const values = signalOf(plot, signal, part);
        picks.forEach((pick, i) => (out[at + 2 * i + part] = values[pick]));
      }
    });
  forEachSweep(sweeps, frequencies, (sweep) => plotAt(sweep, 0), take);
}

function readNoise(
  { probes }: BatchPlan,
  sweeps: Sweep[],
  frequencies: number[],
  plotAt: PlotSource,
  out: Float64Array,
): void {
  probes.forEach((_, probe) => {
    const take = (plot: Plot, picks: number[], first: number): void => {
      const values = signalOf(plot, { plus: NOISE_VECTOR });
      picks.forEach((pick, i) => (out[probe * frequencies.length + first + i] = values[pick]));
    };
    forEachSweep(sweeps, frequencies, (sweep) => plotAt(probe * sweeps.length + sweep, 0), take);
  });
}

function readTransient(
  { signals }: BatchPlan,
  analysis: Transient,
  plan: TransientPlan,
  limit: number,
  plot: Plot,
  out: Float64Array,
): Setback | undefined {
  const times = column(plot, 'time');
  if (!times || times[0] !== 0) return 'unsolved';
  const traces = signals.map((signal) => signalOf(plot, signal));
  const sound = times.subarray(0, soundPoints(times, traces, plan, limit));
  const hasRunAway = traces.some((trace) => Math.abs(trace[sound.length - 1]) > RUNAWAY);
  const { count, until = count } = analysis;
  for (const [probe, trace] of traces.entries()) {
    const samples = out.subarray(probe * count, probe * count + until);
    const taken = resample(sound, trace, plan.samples, samples);
    if (taken < until && !hasRunAway) return isOverLimit(times, plan, limit) ? 'restless' : 'stuck';
    samples.fill(trace[sound.length - 1] < 0 ? -OVERLOAD : OVERLOAD, taken);
    samples.forEach((value, i) => (samples[i] = Math.max(-OVERLOAD, Math.min(OVERLOAD, value))));
    out.fill(samples[until - 1], probe * count + until, (probe + 1) * count);
  }
  return hitsCorners(sound, plan) ? undefined : 'stuck';
}

/** The first window that ran into its bound: from there on, the stimulus is out of step. */
function overrunWindow(times: Float64Array, plan: TransientPlan, limit: number): number {
  return plan.windows.findIndex(({ from }, i) => times[windowLimit(plan, i, limit) - 1] <= from);
}

function isOverLimit(times: Float64Array, plan: TransientPlan, limit: number): boolean {
  return times.length >= limit || overrunWindow(times, plan, limit) >= 0;
}

/** How many points come before the first that is no number, or that had the wrong stimulus. */
function soundPoints(
  times: Float64Array,
  traces: Float64Array[],
  plan: TransientPlan,
  limit: number,
): number {
  const overrun = overrunWindow(times, plan, limit);
  let points = overrun < 0 ? times.length : windowLimit(plan, overrun, limit);
  for (const trace of traces) {
    for (let point = 0; point < points; point++) if (!Number.isFinite(trace[point])) points = point;
  }
  return points;
}

/** Whether ngspice put a point on each corner of the stimulus, and so cut none of them. */
function hitsCorners(times: Float64Array, { corners, maxStep }: TransientPlan): boolean {
  let point = 0;
  return corners.every((corner) => {
    const slack = maxStep * 1e-7 + corner * 1e-14;
    while (times[point] < corner - slack) point++;
    return point >= times.length || times[point] <= corner + slack;
  });
}
