import { fail, warning } from '../../runtime/problems.js';
import { formatQuantity, roundToDigits } from '../../runtime/text/format.js';
import type { SweepStimulus } from '../../schemas/program.js';
import { unitOf } from '../bench/binding.js';
import { readLevel } from '../bench/reading-errors.js';
import { fitWeights } from '../polynomial/fit.js';
import type { SweepPlan } from '../project/stimulus-plan.js';
import { lengthOf } from '../statistics/vectors.js';
import { evenChoices, isOrder, valueLabel } from './choices.js';
import { dc } from './dc.js';
import { RMS, SINE_TRACE_WIDTH } from './sine-trace.js';
import { sine } from './sine.js';
import type { Drive, Recipe, Search, SettingOf, StimulusKind } from './stimulus-kind.js';
import { chooseFrequencies } from './sweep-frequencies.js';
import { findToneWait } from './sweep-wait.js';

/** Past this many times a reading's noise in `a0`, the coefficients say little about the curve. */
const MOST_NOISE_GAIN = 30;

/** A trace is one reading for each level. */
export const sweep: StimulusKind<SweepPlan, SweepStimulus> = {
  async settings(plan, search) {
    warnOfFarOrigin(plan, search);
    const frequencies = await chooseFrequencies(plan, search);
    return Promise.all(
      frequencies.map((frequency) =>
        frequency === 0 ? levelSweep(plan, search) : toneSweep(plan, frequency, search),
      ),
    );
  },

  labels({ frequency }, plan) {
    if (!plan.frequency || isOrder(plan.frequency)) return [];
    return [frequency ? valueLabel(frequency, 'Hz') : 'dc'];
  },

  duration: ({ stimulus: { levels, frequency }, settle }) =>
    levels.length * (settle + (frequency ? 1 / frequency : 0)),

  recipe(setting, drive) {
    const { levels, frequency } = setting.stimulus;
    const points = levels.map((level) => pointRecipe(setting, level, drive));
    const [start, point] = [new Int32Array(1), new Float64Array(SINE_TRACE_WIDTH)];
    return {
      analyses: points.map(({ analyses }) => analyses[0]),
      width: levels.length,
      extract(values, row, starts, trace) {
        for (let i = 0; i < points.length; i++) {
          start[0] = starts[i];
          points[i].extract(values, row, start, point);
          trace[i] = point[frequency ? RMS : 0];
        }
      },
    };
  },

  observe({ stimulus: { frequency } }, trace, errors, out) {
    for (let i = 0; i < trace.length; i++) {
      const reading = readLevel(trace[i], errors);
      out[i] = frequency ? Math.abs(reading) : reading;
    }
  },
};

function warnOfFarOrigin(plan: SweepPlan, { bench, warn }: Search): void {
  const { from, to, points, degree, around = 0 } = plan;
  const [weights] = fitWeights(
    evenChoices({ from: from - around, to: to - around }, points),
    degree,
  );
  const gain = lengthOf(weights);
  if (gain <= MOST_NOISE_GAIN) return;
  const level = (value: number): string => formatQuantity(value, unitOf(bench.source(plan.source)));
  const message = `"${plan.name}" sweeps far from ${level(around)}, so its a0 has ${roundToDigits(gain, 2)} times a reading's noise`;
  const hint = `Add \`around: ${level((from + to) / 2)}\`, to expand the polynomial there.`;
  warn(warning('noisy-coefficients', message, plan.place, hint));
}

/** A tone always gets a transient: the curve's bend is just what a small-signal analysis lacks. */
function pointRecipe(setting: SettingOf<SweepStimulus>, level: number, drive: Drive): Recipe {
  const { source, frequency, offset = 0 } = setting.stimulus;
  if (!frequency) return dc.recipe({ ...setting, stimulus: { kind: 'dc', source, level } }, drive);
  return sine.recipe(
    { ...setting, stimulus: { kind: 'sine', source, amplitude: level, offset, frequency } },
    { ...drive, fidelity: 'timed' },
  );
}

async function levelSweep(
  { source, from, to, points }: SweepPlan,
  { conditions, settlingTime }: Search,
): Promise<SettingOf<SweepStimulus>> {
  const levels = evenChoices({ from, to }, points);
  return { stimulus: { kind: 'sweep', source, levels }, conditions, settle: settlingTime };
}

async function toneSweep(
  plan: SweepPlan,
  frequency: number,
  search: Search,
): Promise<SettingOf<SweepStimulus>> {
  const { source, offset } = plan;
  const levels = amplitudesOf(plan);
  const settle = plan.settle ?? (await findToneWait(plan, levels, frequency, search));
  const stimulus = { kind: 'sweep' as const, source, levels, frequency, offset };
  return { stimulus, conditions: search.conditions, settle };
}

/** Where the DC sweep of the same plan starts below 0, the amplitudes start one step above it. */
function amplitudesOf({ from, to, points, place }: SweepPlan): number[] {
  if (to <= 0) {
    const hint = 'Give the tones a sweep of their own.';
    fail('out-of-range', 'the amplitudes of a tone must end above 0', place, hint);
  }
  return evenChoices({ from: from < 0 ? to / points : from, to }, points);
}
