import type { PrbsStimulus } from '../../schemas/program.js';
import type { Wave } from '../engines/engine.js';
import type { SettingOf } from '../stimuli/stimulus-kind.js';

export function patternWave({ bits, low, high, bitRate, edgeTime }: PrbsStimulus): Wave {
  const levelOf = (bit: string): number => (bit === '1' ? high : low);
  const times = [0];
  const levels = [levelOf(bits[0])];
  for (let i = 1; i < bits.length; i++) {
    if (bits[i] === bits[i - 1]) continue;
    times.push(i / bitRate, i / bitRate + edgeTime);
    levels.push(levelOf(bits[i - 1]), levelOf(bits[i]));
  }
  const period = bits.length / bitRate;
  return { shape: 'lines', times: [...times, period], levels: [...levels, levels[0]], period };
}

/** The pattern as 1 and -1, at the instants of the capture. */
export function patternAtSamples({ stimulus, settle, capture }: SettingOf<PrbsStimulus>): number[] {
  const { bits, bitRate } = stimulus;
  return Array.from({ length: capture!.count }, (_, i) => {
    const bit = Math.floor((settle + i * capture!.interval) * bitRate + 1e-9);
    return bits[bit % bits.length] === '1' ? 1 : -1;
  });
}
