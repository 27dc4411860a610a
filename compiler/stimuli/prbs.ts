import { fail } from '../../runtime/problems.js';
import { formatQuantity } from '../../runtime/text/format.js';
import type { PrbsStimulus } from '../../schemas/program.js';
import { searchBitRates } from '../prbs/bit-rates.js';
import { patternWave } from '../prbs/pattern.js';
import { maximalSequence } from '../prbs/sequence.js';
import type { PrbsPlan } from '../project/stimulus-plan.js';
import { evenChoices, isOrder, valueLabel } from './choices.js';
import { observeSamples, sampledDuration, sampledRecipe } from './sampled.js';
import type { Search, SettingOf, StimulusKind } from './stimulus-kind.js';

/** By default an edge takes this share of the time between samples. */
const EDGE_SHARE = 0.1;
/** By default, the most samples in a bit, and in a capture that has more than one in each. */
const USUAL_SAMPLES = { bit: 10, capture: 20_000 };
/** On a SPICE engine we simulate no more bits of settling than this. */
const MOST_SETTLING_BITS = 64;

export const prbs: StimulusKind<PrbsPlan, PrbsStimulus> = {
  async settings(plan, search) {
    const rates = await searchBitRates(plan, search);
    const lengths = evenChoices(plan.length, 2).toSorted((a, b) => a - b);
    const allowed = withinConverter(plan, rates, samplesPerBitOf(plan, lengths[0]), search);
    return lengths.flatMap((length) =>
      allowed.map((rate) => settingOf(plan, length, rate, search)),
    );
  },

  labels: ({ length, bitRate }, plan) => [
    ...(isOrder(plan.length) ? [] : [`${length}bits`]),
    ...(isOrder(plan.bitRate) ? [] : [valueLabel(bitRate, 'Hz')]),
  ],

  size: ({ length }) => length,
  duration: sampledDuration,
  recipe: (setting, drive) => sampledRecipe(setting, patternWave(setting.stimulus), drive),
  observe: observeSamples,
};

function samplesPerBitOf(plan: PrbsPlan, length: number): number {
  const fitting = Math.max(1, Math.floor(USUAL_SAMPLES.capture / length));
  return plan.samplesPerBit ?? Math.min(USUAL_SAMPLES.bit, fitting);
}

function withinConverter(
  plan: PrbsPlan,
  rates: number[],
  samplesPerBit: number,
  { project }: Search,
): number[] {
  const fastest = (project.tester.converter?.rate ?? Infinity) / samplesPerBit;
  const slowest = 'values' in plan.bitRate ? Math.min(...rates) : plan.bitRate.from;
  if (slowest > fastest) {
    const message = `at ${samplesPerBit} samples a bit, the tester's converter allows no more than ${formatQuantity(fastest, 'Hz')}`;
    fail('converter-too-slow', message, plan.place, 'Lower bitRate or samplesPerBit.');
  }
  const allowed = rates.filter((rate) => rate <= fastest);
  return 'values' in plan.bitRate || allowed.length === rates.length
    ? allowed
    : [...new Set([...allowed, fastest])];
}

/**
 * The capture is one period. It begins once the start has died away, so a pattern that has just
 * begun reads like one that has long been running. Samples fall midway between their slots' ends,
 * clear of the pattern's edges.
 */
function settingOf(
  plan: PrbsPlan,
  length: number,
  bitRate: number,
  search: Search,
): SettingOf<PrbsStimulus> {
  const { source, low, high } = plan;
  const samplesPerBit = samplesPerBitOf(plan, length);
  const interval = 1 / (bitRate * samplesPerBit);
  const edgeTime = plan.edgeTime ?? EDGE_SHARE * interval;
  const { bits, rest } = waitOf(length, bitRate, search);
  return {
    stimulus: {
      kind: 'prbs',
      source,
      low,
      high,
      length,
      bitRate,
      samplesPerBit,
      edgeTime,
      ...maximalSequence(length),
    },
    conditions: search.conditions,
    ...(rest !== undefined && plan.settle === undefined && { rest }),
    settle: bits / bitRate + interval / 2,
    capture: { interval, count: length * samplesPerBit },
  };
}

/** The bits before the capture. One that begins before the start has died away needs a rest first. */
function waitOf(
  length: number,
  bitRate: number,
  { settlingTime, effort, poles }: Search,
): { bits: number; rest?: number } {
  // A clock or a comparator hides the step response, but the circuit may still remember its past.
  if (settlingTime === 0) return { bits: 1, rest: poles ? undefined : length / bitRate };
  const bits = Math.ceil(settlingTime * bitRate);
  return effort.cheap || bits <= MOST_SETTLING_BITS
    ? { bits }
    : { bits: MOST_SETTLING_BITS, rest: settlingTime };
}
