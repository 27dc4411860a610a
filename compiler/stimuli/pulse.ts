import { roundToDigits } from '../../runtime/text/format.js';
import type { PulseStimulus } from '../../schemas/program.js';
import type { Wave } from '../engines/engine.js';
import type { PulsePlan } from '../project/stimulus-plan.js';
import { evenChoices, isOrder, logChoices, valueLabel } from './choices.js';
import { observeSamples, sampledDuration, sampledRecipe } from './sampled.js';
import type { Search, SettingOf, StimulusKind } from './stimulus-kind.js';

/** Ranges are tried on the grid of Pronath et al.: four periods a decade, and three duties. */
const PERIODS_PER_DECADE = 4;
const DUTIES_IN_A_RANGE = 3;
const RATES_PER_DECADE = 3;
/** By default an edge takes this share of the time between samples, or of the narrower level. */
const EDGE_SHARE = 0.01;

export const pulse: StimulusKind<PulsePlan, PulseStimulus> = {
  async settings(plan, search) {
    const fastest = search.project.tester.converter?.rate ?? Infinity;
    const rates = logChoices(plan.sampleRate, RATES_PER_DECADE, 3).filter(
      (rate) => rate <= fastest,
    );
    return logChoices(plan.period, PERIODS_PER_DECADE, 3).flatMap((period) =>
      evenChoices(plan.duty, DUTIES_IN_A_RANGE).flatMap((duty) =>
        rates.map((sampleRate) => settingOf(plan, { period, duty, sampleRate }, search)),
      ),
    );
  },

  labels: ({ period, duty, sampleRate }, plan) => [
    ...(isOrder(plan.period) ? [] : [valueLabel(period, 's')]),
    ...(isOrder(plan.duty) ? [] : [valueLabel(100 * duty, 'pct')]),
    ...(isOrder(plan.sampleRate) ? [] : [valueLabel(sampleRate, 'Hz')]),
  ],

  duration: sampledDuration,
  recipe: (setting, drive) => sampledRecipe(setting, pulseWave(setting.stimulus), drive),
  observe: observeSamples,
};

/** The capture begins with the first pulse, from rest. Samples fall in the middle of their slots. */
function settingOf(
  plan: PulsePlan,
  { period, duty, sampleRate }: Pick<PulseStimulus, 'period' | 'duty' | 'sampleRate'>,
  { conditions, settlingTime }: Search,
): SettingOf<PulseStimulus> {
  const { source, low, high, periods } = plan;
  const interval = 1 / sampleRate;
  const shortest = Math.min(interval, duty * period, (1 - duty) * period);
  const edgeTime = plan.edgeTime ?? roundToDigits(EDGE_SHARE * shortest, 3);
  return {
    stimulus: { kind: 'pulse', source, low, high, period, duty, periods, sampleRate, edgeTime },
    conditions,
    ...(settlingTime > 0 && { rest: settlingTime }),
    settle: interval / 2,
    capture: { interval, count: Math.max(1, Math.round(periods * period * sampleRate)) },
  };
}

function pulseWave({ low, high, period, duty, edgeTime }: PulseStimulus): Wave {
  const times = [0, edgeTime, duty * period, duty * period + edgeTime, period];
  return { shape: 'lines', times, levels: [low, high, high, low, low], period };
}
