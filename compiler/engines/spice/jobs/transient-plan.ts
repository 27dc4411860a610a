import type { Circuit, Device, FormulaPiece } from '../../../circuit/circuit.js';
import type { Transient, Wave } from '../../engine.js';
import { type Corners, cornersUntil, withSampleCorners } from './wave-corners.js';

type Waveform = NonNullable<Device['waveform']>;
type Stimulus = Pick<TransientPlan, 'waveform' | 'windows' | 'corners'>;

/** How finely a transient is stepped. */
export interface Pace {
  /** How often the usual step is halved. */
  halvings: number;
  /** The points that the good circuit takes, as a multiple of those that the stimulus explains. */
  busyness: number;
  /** Whether each sample gets a point of its own, as interpolation would smear a switching edge. */
  pinsSamples?: boolean;
}

/** How one transient analysis runs in ngspice. */
export interface TransientPlan {
  /** The stimulus, or the first window of a long one. */
  waveform: Waveform;
  /** The later windows: each takes over at the first point after `from`. */
  windows: { from: number; values: number[] }[];
  /** The instants at which the stimulus bends, where ngspice must put a point. */
  corners: number[];
  /** When to read, by ngspice's clock. */
  samples: { start: number; interval: number };
  maxStep: number;
  /** The relative error at which ngspice takes a shorter step still. */
  stepError: number;
  end: number;
  /** About how many points a well-behaved circuit needs. */
  expectedPoints: number;
}

const STEPS_PER_CYCLE = 64;
const STEPS_PER_SAMPLE = 2;
/** With fewer, the short steps after each corner would hide what halving the longest one does. */
const STEPS_PER_LINE = 6;
/** A sine's is loose enough to leave it the even steps on which prewarping rests. */
const STEP_ERROR = { sine: 2e-3, lines: 1e-4 };
const LEAST_STEP_ERROR = 1e-5;
const POINTS_PER_CORNER = 30;
/** ngspice searches a PWL source from its start at every iteration, so it gets a few at a time. */
const CORNERS_PER_WINDOW = 128;
/** A step that lands on a corner by chance makes ngspice 39 lose all the corners after it. */
const OFF_BEAT = 1 - Math.SQRT2 / 1000;

export function planTransient(circuit: Circuit, analysis: Transient, pace: Pace): TransientPlan {
  const others = runningWaveforms(circuit, analysis);
  const maxStep = longestStep(analysis, others) / 2 ** pace.halvings;
  const { wave } = analysis;
  const canStretch = wave.shape === 'sine' && others.length === 0 && !keepsTime(circuit);
  const stretch = canStretch ? prewarping(wave.frequency, maxStep) : 1;
  const samples = { start: analysis.start * stretch, interval: analysis.interval * stretch };
  const count = analysis.until ?? analysis.count;
  const end = samples.start + (count - 1) * samples.interval + 2 * maxStep;
  const cornersOf = (lines: Extract<Wave, { shape: 'lines' }>): Corners => {
    const shortestEdge = maxStep * 1e-5;
    const own = cornersUntil(lines, end, shortestEdge);
    return pace.pinsSamples ? withSampleCorners(own, { ...analysis, count }, shortestEdge) : own;
  };
  const stimulus = wave.shape === 'sine' ? asSine(wave, stretch) : inWindows(cornersOf(wave));
  const corners = others.reduce((sum, other) => sum + cornerCount(other, end), 0);
  const expectedPoints = end / maxStep + POINTS_PER_CORNER * (stimulus.corners.length + corners);
  const stepError = Math.max(STEP_ERROR[wave.shape] / 4 ** pace.halvings, LEAST_STEP_ERROR);
  return {
    ...stimulus,
    samples,
    maxStep,
    stepError,
    end,
    expectedPoints: expectedPoints * pace.busyness,
  };
}

function longestStep({ wave, start, interval, count }: Transient, others: Waveform[]): number {
  const tones = others.flatMap(({ shape, values }) => (shape === 'sin' ? [values[2] ?? 0] : []));
  if (wave.shape === 'sine') tones.push(wave.frequency);
  const length = start + count * interval;
  const sampleStep =
    wave.shape === 'sine'
      ? Infinity
      : Math.min(
          (interval || length) / STEPS_PER_SAMPLE,
          length / cornersUntil(wave, length, length * 1e-15).times.length / STEPS_PER_LINE,
        );
  return (
    Math.min(sampleStep, 1 / (STEPS_PER_CYCLE * Math.max(0, ...tones)), length / 16) * OFF_BEAT
  );
}

/**
 * In even steps h, the trapezoidal rule answers a frequency w just as the true circuit answers
 * (2 / h) tan(w h / 2). A sine that is slowed by this factor so gets its exact gain and phase.
 */
function prewarping(frequency: number, step: number): number {
  const halfTurn = Math.PI * frequency * step;
  return halfTurn > 0 ? halfTurn / Math.atan(halfTurn) : 1;
}

/** Whether anything but the trapezoidal rule marks time, and would not slow down with the sine. */
function keepsTime({ devices, options }: Circuit): boolean {
  const readsTime = (piece: FormulaPiece): boolean =>
    typeof piece === 'string' && /time|ddt/.test(piece);
  const isOtherRule = options.method === 'gear' || 'xmu' in options || options.maxord === 1;
  return (
    isOtherRule ||
    devices.some(({ kind, behaviour }) => kind === 'T' || behaviour?.formula.some(readsTime))
  );
}

function asSine(wave: Extract<Wave, { shape: 'sine' }>, stretch: number): Stimulus {
  const values = [wave.offset, wave.amplitude, wave.frequency / stretch];
  return { waveform: { shape: 'sin', values }, windows: [], corners: [] };
}

/** Whether a source other than the stimulus runs its own waveform. */
export function keepsWaveform({ source, bias }: Transient, device: number): boolean {
  return device !== source && !bias.levels.some((level) => level.source === device);
}

function runningWaveforms(circuit: Circuit, analysis: Transient): Waveform[] {
  return circuit.devices.flatMap(({ waveform }, device) =>
    waveform && keepsWaveform(analysis, device) ? [waveform] : [],
  );
}

function cornerCount({ shape, values }: Waveform, end: number): number {
  if (shape === 'pwl') return values.length / 2;
  return shape === 'pulse' ? 4 * Math.ceil(end / (values[6] || end)) : 0;
}

/** Windows overlap, as ngspice has booked the next corner by the time that it pauses. */
function inWindows({ times, levels }: Corners): Stimulus {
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
