import { roundToDigits } from '../../runtime/text/format.js';
import type { SineStimulus } from '../../schemas/program.js';
import { unitOf } from '../bench/binding.js';
import type { CandidateStep, CandidateTest } from '../candidates/candidate.js';
import { testsOf } from '../candidates/list-candidates.js';
import type { SinePlan } from '../project/stimulus-plan.js';
import { frequencyOf } from '../sensitivity/sweeps.js';
import type { Workbench } from '../workbench.js';
import { asNewTest } from './other-signals.js';

/** Decades from 1 Hz to 1 GHz, of which a SPICE engine makes one sweep. */
const TONES = Array.from({ length: 10 }, (_, decade) => 10 ** decade);
/** Where the spec has no sine: a tone small enough for most circuits, and where we start to look. */
const SMALL_AMPLITUDE: Record<string, number> = { V: 0.01, A: 1e-6 };
const USUAL_FREQUENCY = 1e4;
const MOST_PLANS = 2;

/** Tests at frequencies that the spec does not offer, the nearest to its own first. */
export function testsAtOtherTones(
  work: Workbench,
  candidates: readonly CandidateStep[],
): CandidateTest[] {
  const tones = candidates.filter(({ plan }) => plan.kind === 'sine');
  const bySource = new Map(tones.toReversed().map((step) => [step.plan.source, step]));
  const models = tones.length > 0 ? [...bySource.values()] : [smallTone(work, candidates[0])];
  return models.slice(0, MOST_PLANS).flatMap((model) => {
    const offered = tones.filter(({ plan }) => plan.source === model.plan.source);
    const decadesAway = (tone: number): number =>
      Math.min(
        ...[model, ...offered].map((step) => Math.abs(Math.log10(tone / frequencyOf(step)))),
      );
    return TONES.filter((tone) => !offered.some((step) => offers(step, tone)))
      .sort((a, b) => decadesAway(a) - decadesAway(b))
      .flatMap((frequency) => {
        const stimulus = { ...(model.setting.stimulus as SineStimulus), frequency };
        const step = {
          ...model,
          id: `${model.id}_${frequency}`,
          setting: { ...model.setting, stimulus },
        };
        return testsOf(step, [], work, new Set()).map(asNewTest);
      });
  });
}

function offers({ plan }: CandidateStep, tone: number): boolean {
  const { frequency } = plan as SinePlan;
  return 'values' in frequency
    ? frequency.values.includes(tone)
    : frequency.from <= tone && tone <= frequency.to;
}

/** Its plan has no name, as it is none of the spec's. */
function smallTone({ bench }: Workbench, model: CandidateStep): CandidateStep {
  const { stimulus: own, conditions } = model.setting;
  const source = bench.source(own.source);
  const amplitude = SMALL_AMPLITUDE[unitOf(source)];
  const offset = 'low' in own ? roundToDigits((own.low + own.high) / 2, 6) : source.level;
  const plan: SinePlan = {
    ...model.plan,
    name: '',
    kind: 'sine',
    measure: ['gain', 'phase'],
    limits: {},
    amplitude: { values: [amplitude] },
    offset: { values: [offset] },
    frequency: { values: [] },
  };
  const stimulus = {
    kind: 'sine' as const,
    source: source.name,
    amplitude,
    offset,
    frequency: USUAL_FREQUENCY,
  };
  return { ...model, plan, setting: { stimulus, conditions, settle: 0 } };
}
