import type { Program, Source, Step } from '../../schemas/program.js';
import { fail } from '../problems.js';
import { isStatic, lookUp } from './demands.js';

/** A clock as a generator plays it: from `delay` after the step starts, for ever. */
export type ClockWave = { delay: number } & (
  | { shape: 'sine'; offset: number; amplitude: number; frequency: number }
  | { shape: 'lines'; period: number; times: number[]; levels: number[] }
);

/** An edge of no length, as a share of the period. */
const SHORTEST_EDGE = 1e-4;

/** Undefined for a source that has no waveform of its own. */
function clockWave(program: Program, { name, waveform }: Source): ClockWave | undefined {
  if (!waveform) return undefined;
  const { shape, values } = waveform;
  const span = longestStep(program);
  if (shape === 'pulse' && !values[7]) return pulseClock(values, span);
  if (shape === 'pwl') {
    const times = values.filter((_, index) => index % 2 === 0);
    const levels = values.filter((_, index) => index % 2 === 1);
    return playedOnce([0, ...times], [levels[0], ...levels], span);
  }
  if (/^sine?$/.test(shape) && values[2] > 0 && !values[4] && !values[5]) {
    const [offset, amplitude, frequency, delay = 0] = values;
    return { shape: 'sine', offset, amplitude, frequency, delay };
  }
  return fail(
    'target-refuses',
    `no tester program can play the ${shape} waveform of the source ${name}`,
    undefined,
    'Give it a DC level, a pulse that repeats for ever, a pwl, or a sine without damping or phase.',
  );
}

/** A clock stands still where the step sets its level, and for DC readings, as it did in SPICE. */
export function clockIn(program: Program, step: Step, source: Source): ClockWave | undefined {
  const isHeld = lookUp(step.conditions?.levels, source.name) !== undefined;
  return isHeld || isStatic(step.stimulus) ? undefined : clockWave(program, source);
}

export function clockLevels(wave: ClockWave): number[] {
  if (wave.shape === 'lines') return wave.levels;
  return [wave.offset - wave.amplitude, wave.offset + wave.amplitude];
}

function pulseClock(values: number[], span: number): ClockWave {
  const [first, second, delay = 0, rise, fall, width, period] = values;
  const edge = SHORTEST_EDGE * (period || span);
  const top = rise || edge;
  const end = top + (width || period || span);
  const times = [0, top, end, end + (fall || edge)];
  const levels = [first, second, second, first];
  if (!period) return { ...playedOnce(times, levels, span), delay };
  const kept = times.filter((time) => time < period).length;
  return {
    shape: 'lines',
    delay,
    period,
    times: [...times.slice(0, kept), period],
    levels: [...levels.slice(0, kept), levels[kept - 1]],
  };
}

/** A waveform that does not repeat holds its last level until every step is over. */
function playedOnce(times: number[], levels: number[], span: number): ClockWave {
  const period = 2 * Math.max(span, ...times);
  const last = levels[levels.length - 1];
  return { shape: 'lines', delay: 0, period, times: [...times, period], levels: [...levels, last] };
}

function longestStep({ steps }: Program): number {
  const spans = steps.map(
    ({ settle, capture }) => settle + (capture ? capture.count * capture.interval : 0),
  );
  return Math.max(1e-6, ...spans);
}
