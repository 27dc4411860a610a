import type { Wave } from '../../engine.js';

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
