import type { Device } from '../circuit/circuit.js';
import type { Wave } from '../engines/engine.js';

/** What an output gives: a level, or from `delay` after time 0 a waveform that starts at it. */
export interface Drive {
  level: number;
  wave?: Wave;
  delay?: number;
}

export function scaleDrive({ level, wave, delay }: Drive, scale: number): Drive {
  if (wave === undefined) return { level: level * scale };
  const scaled: Wave =
    wave.shape === 'sine'
      ? { ...wave, offset: wave.offset * scale, amplitude: wave.amplitude * scale }
      : { ...wave, levels: wave.levels.map((each) => each * scale) };
  return { level: level * scale, wave: scaled, delay };
}

export function periodOf(wave: Wave): number {
  return wave.shape === 'sine' ? 1 / wave.frequency : wave.period!;
}

/** The waveform as a SPICE source's own, good for the first `seconds`. */
export function spiceWaveform(wave: Wave, delay: number, seconds: number): Device['waveform'] {
  if (wave.shape === 'sine') {
    return { shape: 'sin', values: [wave.offset, wave.amplitude, wave.frequency, delay] };
  }
  const values = delay > 0 ? [0, wave.levels[0]] : [];
  const period = periodOf(wave);
  for (let cycle = 0; cycle === 0 || delay + cycle * period <= seconds; cycle++) {
    wave.times.forEach((time, index) => {
      if (index > 0 || cycle === 0) values.push(delay + cycle * period + time, wave.levels[index]);
    });
  }
  return { shape: 'pwl', values };
}

/** The corners of a generator's points, which it joins by straight lines, and then repeats. */
export function cornersOf(codes: Int16Array): number[] {
  const codeAt = (index: number): number => codes[index % codes.length];
  const corners = [0];
  // The slopes from the last corner that pass every point since, to within its rounding.
  let [least, most] = [-Infinity, Infinity];
  for (let index = 1; index <= codes.length; index++) {
    let from = corners[corners.length - 1];
    const slope = (codeAt(index) - codeAt(from)) / (index - from);
    if (slope < least || slope > most) {
      corners.push((from = index - 1));
      [least, most] = [-Infinity, Infinity];
    }
    const rise = codeAt(index) - codeAt(from);
    least = Math.max(least, (rise - 1) / (index - from));
    most = Math.min(most, (rise + 1) / (index - from));
  }
  return [...corners, codes.length];
}
