import type { SineStimulus } from '../../schemas/program.js';
import { readLevel } from '../bench/reading-errors.js';
import type { Analysis } from '../engines/engine.js';
import type { SinePlan } from '../project/stimulus-plan.js';
import { isOrder, valueLabel } from './choices.js';
import { searchSine } from './sine-search.js';
import { sineCapture, sineSetting } from './sine-setting.js';
import {
  IN_PHASE,
  magnitudeOf,
  MEAN,
  QUADRATURE,
  RMS,
  SINE_TRACE_WIDTH,
  sineReducer,
} from './sine-trace.js';
import {
  biasAt,
  type Drive,
  type Recipe,
  type SettingOf,
  type StimulusKind,
} from './stimulus-kind.js';

/** The most periods that we wait. On a SPICE engine each one costs tens of time points. */
const MOST_PERIODS = { cheap: 2 ** 22, costly: 2 ** 11 };

export const sine: StimulusKind<SinePlan, SineStimulus> = {
  async settings(plan, search) {
    return (await searchSine(plan, search)).map((stimulus) => sineSetting(stimulus, search));
  },

  labels: ({ amplitude, offset, frequency }, plan, unit) => [
    ...(isOrder(plan.frequency) ? [] : [valueLabel(frequency, 'Hz')]),
    ...(isOrder(plan.amplitude) || 'from' in plan.amplitude ? [] : [valueLabel(amplitude, unit)]),
    ...(isOrder(plan.offset) ? [] : [`at${valueLabel(offset, unit)}`]),
  ],

  duration: ({ stimulus, settle }) => settle + 1 / stimulus.frequency,

  recipe: (setting, drive) =>
    drive.fidelity === 'steady' ? smallSignal(setting, drive) : largeSignal(setting, drive),

  observe(_setting, trace, errors, out) {
    const { gain, offset, noise, random } = errors;
    const magnitude = offset === 0 ? 0 : magnitudeOf(trace);
    const scale = 1 + gain + (magnitude > 0 ? offset / magnitude : 0);
    out[IN_PHASE] = trace[IN_PHASE] * scale + noise * random.normal();
    out[QUADRATURE] = trace[QUADRATURE] * scale + noise * random.normal();
    out[RMS] = Math.abs(readLevel(trace[RMS], errors));
    out[MEAN] = readLevel(trace[MEAN], errors);
  },

  settlingTimes({ stimulus: { frequency } }, settlingTime, cheap) {
    const most = cheap ? MOST_PERIODS.cheap : MOST_PERIODS.costly;
    const enough = Math.min(most, Math.max(4, (cheap ? 2 : 1) * settlingTime * frequency));
    // A slow tone is worth a wait of less than one period.
    const periods = [1 / 16, 1 / 4, 1 / 2, 1].filter(
      (wait) => wait >= 1 || wait / frequency > 1e-4,
    );
    while (periods[periods.length - 1] < enough) {
      const last = periods[periods.length - 1];
      periods.push(cheap ? Math.ceil(last * 1.4) : last * (last < 32 ? 2 : 4));
    }
    return periods.map((wait) => wait / frequency);
  },
};

function smallSignal({ stimulus }: SettingOf<SineStimulus>, drive: Drive): Recipe {
  const { amplitude, offset, frequency } = stimulus;
  const bias = biasAt(drive, offset);
  const analyses: Analysis[] = [
    { kind: 'ac', bias, source: drive.source, frequencies: [frequency] },
  ];
  const needsMean = drive.measures.includes('dc');
  if (needsMean) analyses.push({ kind: 'op', bias });
  return {
    analyses,
    width: SINE_TRACE_WIDTH,
    extract(values, row, starts, trace) {
      trace[IN_PHASE] = amplitude * values[row + starts[0]];
      trace[QUADRATURE] = amplitude * values[row + starts[0] + 1];
      trace[RMS] = magnitudeOf(trace) * Math.SQRT1_2;
      trace[MEAN] = needsMean ? values[row + starts[1]] : 0;
    },
  };
}

function largeSignal(setting: SettingOf<SineStimulus>, { bias, source }: Drive): Recipe {
  const { amplitude, offset, frequency } = setting.stimulus;
  const { interval, count } = setting.capture ?? sineCapture(frequency);
  const wave = { shape: 'sine' as const, amplitude, offset, frequency };
  const reduce = sineReducer(frequency, setting.settle, interval, count);
  return {
    analyses: [{ kind: 'transient', bias, source, wave, start: setting.settle, interval, count }],
    width: SINE_TRACE_WIDTH,
    extract: (values, row, starts, trace) => reduce(values, row + starts[0], trace),
  };
}
