import type { Transient, Wave } from '../../engine.js';

export interface Corners {
  /** Strictly rising, from 0. */
  times: number[];
  levels: number[];
}

/**
 * A wave of straight lines, written out until its first corner at or after `end`. SPICE has no
 * vertical edge, so a jump takes `shortestEdge`, starting from the instant that it is due.
 */
export function cornersUntil(
  wave: Extract<Wave, { shape: 'lines' }>,
  end: number,
  shortestEdge: number,
): Corners {
  const times = [0];
  const levels = [wave.levels[0]];
  const add = (time: number, level: number): void => {
    const last = times.length - 1;
    if (times[last] >= end) return;
    if (time - times[last] < shortestEdge && level === levels[last]) return;
    times.push(Math.max(time, times[last] + shortestEdge));
    levels.push(level);
  };
  const repeats = wave.period ? Math.floor(end / wave.period) + 2 : 1;
  for (let repeat = 0; repeat < repeats; repeat++) {
    const origin = repeat * (wave.period ?? 0);
    wave.times.forEach((time, index) => add(origin + time, wave.levels[index]));
  }
  return { times, levels };
}

/** The same wave with a corner on each sample too, which makes ngspice solve for that instant. */
export function withSampleCorners(
  wave: Corners,
  { start, interval, count }: Pick<Transient, 'start' | 'interval' | 'count'>,
  shortestEdge: number,
): Corners {
  const { times, levels } = wave;
  const merged: Corners = { times: [], levels: [] };
  let sample = 0;
  times.forEach((from, corner) => {
    merged.times.push(from);
    merged.levels.push(levels[corner]);
    const to = times[corner + 1] ?? Infinity;
    const slope = to === Infinity ? 0 : (levels[corner + 1] - levels[corner]) / (to - from);
    for (; sample < count && start + sample * interval < to - shortestEdge; sample++) {
      const time = start + sample * interval;
      if (time < merged.times[merged.times.length - 1] + shortestEdge) continue;
      merged.times.push(time);
      merged.levels.push(levels[corner] + slope * (time - from));
    }
  });
  return merged;
}
