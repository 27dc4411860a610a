import { fail } from '../../runtime/problems.js';
import type { ClockWave } from '../../runtime/station/clock.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type { Capture, PrbsStimulus, Step } from '../../schemas/program.js';

/** One tester cycle for each sample interval. Cycle 0 starts with the stimulus. */
export interface Cycles {
  period: number;
  /** Before cycle 0, with every input at its first level. */
  resting: number;
  /** The cycle of the first sample, and where in each cycle a sample is taken. */
  firstSample: number;
  strobe: number;
  count: number;
}

/** What a driver does in one cycle: its level at the start, then the offset of each change. */
export interface DriveShape {
  startsHigh: boolean;
  changes: number[];
}

/** Times closer than this share of a cycle are the same. */
const SLACK = 1e-6;

export function cyclesOf({ rest = 0, settle }: Step, { interval, count }: Capture): Cycles {
  const firstSample = Math.floor(settle / interval + SLACK);
  return {
    period: interval,
    resting: Math.ceil(rest / interval - SLACK),
    firstSample,
    strobe: offsetIn(settle, firstSample, interval),
    count: firstSample + count,
  };
}

/** A two-level waveform: its first level, and the time at which each edge starts. */
export interface Edges {
  low: number;
  high: number;
  startsHigh: boolean;
  times: number[];
}

export function prbsEdges({ low, high, bits, bitRate }: PrbsStimulus, seconds: number): Edges {
  const bitAt = (index: number): string => bits[(index + bits.length) % bits.length];
  const times: number[] = [];
  for (let index = 0; index < seconds * bitRate; index++) {
    if (bitAt(index) !== bitAt(index - 1)) times.push(index / bitRate);
  }
  return { low, high, startsHigh: bitAt(-1) === '1', times };
}

export function clockEdges(name: string, wave: ClockWave, seconds: number): Edges {
  if (wave.shape === 'sine' || new Set(wave.levels).size > 2) {
    fail('target-refuses', `the stil target cannot drive ${name}, which has more than two levels`);
  }
  const { levels, period, delay } = wave;
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const starts = wave.times.filter((_, i) => levels[i] !== levels[(i + 1) % levels.length]);
  const times: number[] = [];
  for (let cycle = 0; delay + cycle * period < seconds; cycle++) {
    times.push(...starts.map((time) => delay + cycle * period + time));
  }
  return { low, high, startsHigh: levels[0] === high, times };
}

export function shapesOf({ startsHigh, times }: Edges, { period, count }: Cycles): DriveShape[] {
  let isHigh = startsHigh;
  let next = 0;
  return Array.from({ length: count }, (_, cycle) => {
    const shape: DriveShape = { startsHigh: isHigh, changes: [] };
    for (; times[next] < (cycle + 1 - SLACK) * period; next++) {
      const offset = offsetIn(times[next], cycle, period);
      isHigh = !isHigh;
      if (offset === 0) shape.startsHigh = isHigh;
      else shape.changes.push(offset);
    }
    return shape;
  });
}

function offsetIn(time: number, cycle: number, period: number): number {
  const share = time / period - cycle;
  return share < SLACK ? 0 : roundToDigits(Math.round(share / SLACK) * SLACK * period, 9);
}
