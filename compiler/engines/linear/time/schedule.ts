import type { Transient, Wave } from '../../engine.js';

type Lines = Extract<Wave, { shape: 'lines' }>;

/** Some equal steps of time in a row, with no corner of the input among them. */
export interface Stretch {
  /** The input at the start, counted from its first value. By default it runs on. */
  input?: { level: number; slope: number };
  duration: number;
  times: number;
  /** Whether each step ends in a sample. */
  sampled: boolean;
  /** How many steps in the whole schedule have this duration. */
  uses: number;
}

/** A transient's time, cut at the samples and at the corners of its wave. */
export interface Schedule {
  /** The commonest step. */
  unit: number;
  /** Between corners, the input follows u'' = -omega^2 u: a sine, or for 0 a straight line. */
  omega: number;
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

export function scheduleOf(analysis: Transient): Schedule {
  const { wave, start, interval, count } = analysis;
  const unit = interval || start || 1;
  if (wave.shape === 'lines') return { unit, omega: 0, ...linesSchedule(wave, analysis) };
  const omega = 2 * Math.PI * wave.frequency;
  const input = { level: 0, slope: wave.amplitude * omega };
  const stretches = [
    { input, duration: start, times: Math.min(count, 1), sampled: true, uses: 1 },
    { duration: interval, times: count - 1, sampled: true, uses: count - 1 },
  ];
  return { unit, omega, stretches };
}

function linesSchedule(wave: Lines, analysis: Transient): Pick<Schedule, 'skipped' | 'stretches'> {
  const { start, interval, count } = analysis;
  const period = wave.period ?? 0;
  const lines = linesOf(wave);
  // Instants that differ only by rounding are one instant.
  const slack = 8 * Number.EPSILON * (start + count * interval);
  const periods = period && Math.max(0, Math.ceil((start - slack) / period) - 1);
  const instants = Array.from({ length: count }, (_, i) => start - periods * period + i * interval);
  const steps = cut(lines, period, instants, slack);
  const onePeriod = periods ? cut(lines, period, [period], 0) : [];
  for (const step of onePeriod) step.sampled = false;
  equalise(steps.concat(onePeriod), interval, 8 * Number.EPSILON * (instants.at(-1) ?? 0));
  const skipped = periods ? { count: periods, period, stretches: merged(onePeriod) } : undefined;
  return { skipped, stretches: merged(steps) };
}

/** One period's lines; without a period, the last one never ends. */
function linesOf(wave: Lines): Line[] {
  const last = wave.period || Infinity;
  const times = [0].concat(wave.times, last);
  const levels = [firstLevel(wave)].concat(wave.levels, wave.levels.at(-1) ?? 0);
  const lines: Line[] = [];
  for (let i = 0; i + 1 < times.length; i++) {
    const [start, end] = [times[i], Math.min(times[i + 1], last)];
    const slope = (levels[i + 1] - levels[i]) / (times[i + 1] - start);
    if (end > start) lines.push({ start, end, level: levels[i] - levels[0], slope });
  }
  return lines;
}

/** Single steps up to the last instant. A sample that falls on a corner is taken just before it. */
function cut(lines: Line[], period: number, instants: number[], slack: number): Stretch[] {
  const steps: Stretch[] = [];
  let next = 0;
  if (instants[0] === 0) {
    steps.push({ duration: 0, times: 1, sampled: true, uses: 0 });
    next++;
  }
  for (let index = 0; next < instants.length; index++) {
    const line = lines[index % lines.length];
    const origin = Math.floor(index / lines.length) * period + line.start;
    const length = line.end - line.start;
    let passed = 0;
    const reach = (time: number, sampled: boolean): void => {
      const input = passed === 0 ? line : undefined;
      steps.push({ input, duration: time - passed, times: 1, sampled, uses: 0 });
      passed = time;
    };
    for (; next < instants.length && instants[next] - origin <= length + slack; next++) {
      const time = instants[next] - origin;
      reach(time >= length - slack ? length : Math.max(time, passed), true);
    }
    if (next < instants.length && passed < length) reach(length, false);
  }
  return steps;
}

/** Makes durations equal that differ only by rounding, and counts their uses. */
function equalise(steps: Stretch[], interval: number, slack: number): void {
  const others = steps.filter((step) => Math.abs(step.duration - interval) > slack);
  const usual = steps.filter((step) => Math.abs(step.duration - interval) <= slack);
  const groups = [{ duration: interval, members: usual }];
  for (const step of others.sort((a, b) => a.duration - b.duration)) {
    const last = groups[groups.length - 1];
    if (Math.abs(step.duration - last.duration) <= slack) last.members.push(step);
    else groups.push({ duration: step.duration, members: [step] });
  }
  for (const { duration, members } of groups) {
    for (const step of members) Object.assign(step, { duration, uses: members.length });
  }
}

function merged(steps: Stretch[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (const step of steps) {
    const last = stretches.at(-1);
    if (!step.input && last?.duration === step.duration && last.sampled === step.sampled) {
      last.times++;
    } else stretches.push(step);
  }
  return stretches;
}
