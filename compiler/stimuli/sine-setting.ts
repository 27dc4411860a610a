import type { Capture, SineStimulus } from '../../schemas/program.js';
import type { Search, SettingOf } from './stimulus-kind.js';

const SAMPLES_PER_PERIOD = 64;
/** A slow pole hardly shows within one fast period, so a tone seldom waits longer than this. */
const USUAL_PERIODS = 16;

export function sineCapture(frequency: number): Capture {
  return { interval: 1 / (frequency * SAMPLES_PER_PERIOD), count: SAMPLES_PER_PERIOD };
}

/** A setting whose settling time is an estimate, until a transient confirms the step. */
export function sineSetting(stimulus: SineStimulus, search: Search): SettingOf<SineStimulus> {
  const { frequency } = stimulus;
  const settle = Math.min(search.settlingTime, USUAL_PERIODS / frequency);
  return { stimulus, conditions: search.conditions, settle, capture: sineCapture(frequency) };
}
