import type { Circuit, Device } from '../../../circuit/circuit.js';
import type { Transient } from '../../engine.js';
import { type Corners, cornersUntil } from './wave-corners.js';

/** How one transient analysis runs in ngspice. */
export interface TransientPlan {
  /** The stimulus, or the first window of a long one. */
  waveform: NonNullable<Device['waveform']>;
  /** The later windows: each takes over at the first point after `from`. */
  windows: { from: number; values: number[] }[];
  /** The instants at which the stimulus bends, where ngspice must put a point. */
  corners: number[];
  maxStep: number;
  end: number;
  /** About how many points a well-behaved circuit needs. */
  expectedPoints: number;
}

/** The trapezoidal rule then shifts a frequency by (2 pi / n)^2 / 12: 2 parts in 10,000. */
const STEPS_PER_CYCLE = Number(process.env.SPC ?? 128);
const STEPS_PER_SAMPLE = Number(process.env.SPS ?? 2);
const POINTS_PER_CORNER = 30;
/** ngspice searches a PWL source from its start at every iteration, so it gets a few at a time. */
const CORNERS_PER_WINDOW = 128;
/** A step that lands on a corner by chance makes ngspice 39 lose all the corners after it. */
const OFF_BEAT = 1 - Math.SQRT2 / 1000;

export function planTransient(circuit: Circuit, analysis: Transient): TransientPlan {
  const { wave, start, interval, count } = analysis;
  const lastSample = start + (count - 1) * interval;
  const others = runningWaveforms(circuit, analysis);
  const tones = others.flatMap(({ shape, values }) => (shape === 'sin' ? [values[2] ?? 0] : []));
  if (wave.shape === 'sine') tones.push(wave.frequency);
  const sampleStep = wave.shape === 'sine' ? Infinity : (interval || lastSample) / STEPS_PER_SAMPLE;
  const toneStep = 1 / (STEPS_PER_CYCLE * Math.max(0, ...tones));
  const maxStep = Math.min(sampleStep, toneStep, (lastSample || interval) / 16) * OFF_BEAT;
  const end = lastSample + 2 * maxStep;
  const stimulus =
    wave.shape === 'sine'
      ? {
          waveform: { shape: 'sin', values: [wave.offset, wave.amplitude, wave.frequency] },
          windows: [],
          corners: [],
        }
      : inWindows(cornersUntil(wave, end, maxStep * 1e-5));
  const corners = others.reduce((sum, other) => sum + cornerCount(other, end), 0);
  const expectedPoints = end / maxStep + POINTS_PER_CORNER * (stimulus.corners.length + corners);
  return { ...stimulus, maxStep, end, expectedPoints };
}

/** Whether a source other than the stimulus runs its own waveform. */
export function keepsWaveform({ source, bias }: Transient, device: number): boolean {
  return device !== source && !bias.levels.some((level) => level.source === device);
}

function runningWaveforms(circuit: Circuit, analysis: Transient): TransientPlan['waveform'][] {
  return circuit.devices.flatMap(({ waveform }, device) =>
    waveform && keepsWaveform(analysis, device) ? [waveform] : [],
  );
}

function cornerCount({ shape, values }: TransientPlan['waveform'], end: number): number {
  if (shape === 'pwl') return values.length / 2;
  return shape === 'pulse' ? 4 * Math.ceil(end / (values[6] || end)) : 0;
}

/** Windows overlap, as ngspice has booked the next corner by the time that it pauses. */
function inWindows({
  times,
  levels,
}: Corners): Pick<TransientPlan, 'waveform' | 'windows' | 'corners'> {
  const windowAt = (first: number): number[] =>
    times.slice(first, first + CORNERS_PER_WINDOW + 3).flatMap((t, i) => [t, levels[first + i]]);
  const windows: TransientPlan['windows'] = [];
  for (let first = CORNERS_PER_WINDOW; first + 3 < times.length; first += CORNERS_PER_WINDOW) {
    windows.push({ from: (times[first] + times[first + 1]) / 2, values: windowAt(first) });
  }
  const values = times.length > 1 ? windowAt(0) : [0, levels[0], 1e9, levels[0]];
  return { waveform: { shape: 'pwl', values }, windows, corners: times.slice(1) };
}

/** Where to stop a run that oscillates or crawls, given how many points a sound one takes. */
export function pointLimit(usualPoints: number, times = 3): number {
  return Math.ceil(times * (usualPoints + 100));
}

/** The points that a run may have taken by the end of a window; the stimulus's first is 0. */
export function windowLimit({ windows }: TransientPlan, window: number, limit: number): number {
  return Math.ceil((limit * (window + 1)) / (windows.length + 1));
}
