import type { SineStimulus } from '../../schemas/program.js';
import type { CandidateStep, CandidateTest } from '../candidates/candidate.js';
import { bandOf, type Band } from '../limits/bounds.js';
import { limitsOf } from '../limits/rules.js';
import { groupBy } from '../lists.js';
import type { DetectionTable } from '../screening/detection-table.js';

/** Candidate steps that differ only in their frequency, which the spec leaves free. */
export interface Sweep {
  /** As they were listed, which is how the cache knows them. */
  steps: CandidateStep[];
  ascending: CandidateStep[];
  /** One test for each signal and measurement that depends on the frequency. */
  channels: CandidateTest[];
}

export function frequencyOf(step: CandidateStep): number {
  return (step.setting.stimulus as SineStimulus).frequency;
}

export function sweepsOf(candidates: readonly CandidateStep[]): Sweep[] {
  const free = candidates.filter(
    ({ plan }) => plan.kind === 'sine' && !('values' in plan.frequency),
  );
  const groups = groupBy(free, ({ plan, setting }) =>
    JSON.stringify([plan.name, { ...setting.stimulus, frequency: 0 }, setting.conditions]),
  );
  return [...groups.values()]
    .map((steps) => ({
      steps,
      ascending: steps.toSorted((a, b) => frequencyOf(a) - frequencyOf(b)),
      channels: channelsOf(steps),
    }))
    .filter(({ steps, channels }) => steps.length > 1 && channels.length > 0);
}

function channelsOf(steps: CandidateStep[]): CandidateTest[] {
  const tests = steps.flatMap((step) => step.tests).filter(({ measure }) => measure !== 'dc');
  return [...new Map(tests.map((test) => [`${test.signal} ${test.measure}`, test])).values()];
}

/** The candidates on either side of a frequency: the same one twice, where it is a candidate's. */
export function stepsAround({ ascending }: Sweep, frequency: number): CandidateStep[] {
  const next = ascending.findIndex((step) => frequencyOf(step) >= frequency);
  return [ascending[frequencyOf(ascending[next]) === frequency ? next : next - 1], ascending[next]];
}

export function testLike(model: CandidateTest, step: CandidateStep): CandidateTest | undefined {
  return step.tests.find(
    ({ signal, measure }) => signal === model.signal && measure === model.measure,
  );
}

/**
 * A measurement's limits at any frequency of a sweep. Those that come from the good parts' spread
 * are interpolated between the candidates; there are none beside one that is unfit for use.
 */
export function limitsAt(
  sweep: Sweep,
  channel: CandidateTest,
  frequency: number,
  nominal: number,
  table: DetectionTable,
): Band | undefined {
  const steps = stepsAround(sweep, frequency);
  const [below, above] = steps.map((step) => table.columns.get(testLike(channel, step)!));
  if (!below || !above) return undefined;
  if (channel.rule.kind === 'within' || channel.rule.kind === 'fixed') {
    return limitsOf(channel, { ...below.spread, nominal: Float64Array.of(nominal) }, 0);
  }
  const [low, high] = steps.map(frequencyOf);
  const share = low === high ? 0 : Math.log(frequency / low) / Math.log(high / low);
  const limit = (side: 'low' | 'high', sign: number): Float64Array => {
    const [a, b] = [below, above].map(({ band, spread }) =>
      Math.abs(band[side][0] - spread.nominal[0]),
    );
    return Float64Array.of(nominal + sign * a ** (1 - share) * b ** share);
  };
  return bandOf(
    { low: limit('low', -1), high: limit('high', 1) },
    below.spread.sigma,
    below.band.wrap,
  );
}
