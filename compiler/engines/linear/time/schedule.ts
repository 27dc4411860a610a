import type { Transient, Wave } from '../../engine.js';

type Lines = Extract<Wave, { shape: 'lines' }>;

/** A stretch of time in which the input is a straight line, counted from its first value. */
export interface Stretch {
  duration: number;
  level: number;
  slope: number;
  /** Whether a sample is taken at its end. */
  sampled: boolean;
}

/** A wave of lines, cut at its corners and at the samples. */
export interface Schedule {
  /** Whole periods that pass before the first sample. */
  skipped?: { count: number; period: number; stretches: Stretch[] };
  stretches: Stretch[];
}

interface Line {
  start: number;
  end: number;
  level: number;
  slope: number;
}

export function firstLevel(wave: Wave): number {
  return wave.shape === 'sine' ? wave.offset : (wave.levels[0] ?? 0);
}

export function scheduleOf(wave: Lines, { start, interval, count }: Transient): Schedule {
  const { period } = wave;
  const lines = linesOf(wave);
  // Instants that differ only by rounding are one instant.
  const slack = 8 * Number.EPSILON * (start + count * interval);
  const periods = period ? Math.max(0, Math.ceil((start - slack) / period) - 1) : 0;
  const first = start - periods * (period ?? 0);
  const instants = Array.from({ length: count }, (_, i) => first + i * interval);
  const stretches = cut(lines, period ?? 0, instants, slack);
  for (const stretch of stretches) {
    if (Math.abs(stretch.duration - interval) <= slack) stretch.duration = interval;
  }
  if (!period || periods === 0) return { stretches };
  const whole = cut(lines, period, [period], slack).map((each) => ({ ...each, sampled: false }));
  return { skipped: { count: periods, period, stretches: whole }, stretches };
}

/** One period's lines; without a period, the last one never ends. */
function linesOf(wave: Lines): Line[] {
  const last = wave.period || Infinity;
  const times = [0, ...wave.times, last];
  const levels = [firstLevel(wave), ...wave.levels, wave.levels.at(-1) ?? 0];
  const lines: Line[] = [];
  for (let i = 0; i + 1 < times.length; i++) {
    const [start, end] = [times[i], Math.min(times[i + 1], last)];
    const slope = (levels[i + 1] - levels[i]) / (times[i + 1] - start);
    if (end > start) lines.push({ start, end, level: levels[i] - levels[0], slope });
  }
  return lines;
}

/** A sample that falls on a corner is taken just before it. */
function cut(lines: Line[], period: number, instants: number[], slack: number): Stretch[] {
  const stretches: Stretch[] = [];
  let next = 0;
  for (let index = 0; next < instants.length; index++) {
    const { start, end, level, slope } = lines[index % lines.length];
    const origin = Math.floor(index / lines.length) * period + start;
    const length = end - start;
    let passed = 0;
    const reach = (time: number, sampled: boolean): void => {
      stretches.push({ duration: time - passed, level: level + slope * passed, slope, sampled });
      passed = time;
    };
    for (; next < instants.length && instants[next] - origin <= length + slack; next++) {
      const time = instants[next] - origin;
      reach(time >= length - slack ? length : Math.max(time, passed), true);
    }
    if (next < instants.length && passed < length) reach(length, false);
  }
  return stretches;
}
