import { warning } from '../../runtime/problems.js';
import { formatQuantity } from '../../runtime/text/format.js';
import type { SineStimulus } from '../../schemas/program.js';
import { unitOf } from '../bench/binding.js';
import type { SinePlan } from '../project/stimulus-plan.js';
import { evenChoices } from './choices.js';
import { searchAmplitude } from './sine-amplitude.js';
import { searchFrequencies } from './sine-frequencies.js';
import { type Complex, smallSignalResponses } from './small-signal.js';
import type { Search } from './stimulus-kind.js';

const OFFSETS_IN_A_RANGE = 7;
/** An offset is dropped where the gain changes by more than this share across the sine's swing. */
const MOST_GAIN_CHANGE = 0.5;

/**
 * The stimulus search of Spinks et al.: offsets at which the circuit is near enough to linear, an
 * amplitude from the noise and the distortion, and frequencies that follow the response. Screening
 * then ranks them for each fault by the response's change over its process spread.
 */
export async function searchSine(plan: SinePlan, search: Search): Promise<SineStimulus[]> {
  const allOffsets = evenChoices(plan.offset, OFFSETS_IN_A_RANGE);
  const middle = allOffsets[Math.floor(allOffsets.length / 2)];
  const frequencies = await searchFrequencies(plan, middle, search);
  const amplitudes =
    'values' in plan.amplitude
      ? plan.amplitude.values
      : [await searchAmplitude(plan, plan.amplitude, allOffsets, frequencies, search)];
  const stimuli: SineStimulus[] = [];
  for (const amplitude of amplitudes) {
    for (const offset of await linearOffsets(plan, amplitude, allOffsets, frequencies, search)) {
      for (const frequency of frequencies) {
        stimuli.push({ kind: 'sine', source: plan.source, amplitude, offset, frequency });
      }
    }
  }
  return stimuli;
}

async function linearOffsets(
  plan: SinePlan,
  amplitude: number,
  offsets: number[],
  frequencies: number[],
  search: Search,
): Promise<number[]> {
  const asWritten = search.project.decision.goal === 'grade' && 'values' in plan.offset;
  if (offsets.length === 1 || search.effort.cheap || asWritten) return offsets;
  const levels = offsets.flatMap((offset) => [offset - amplitude, offset + amplitude]);
  const responses = await smallSignalResponses(plan, levels, frequencies, search);
  const isLinear = (_: number, i: number): boolean =>
    plan.observe.some(
      (_name, signal) =>
        gainChange(responses[2 * i][signal], responses[2 * i + 1][signal]) <= MOST_GAIN_CHANGE,
    );
  const kept = offsets.filter(isLinear);
  if (kept.length === 0) return offsets;
  if (kept.length < offsets.length && 'values' in plan.offset) {
    const unit = unitOf(search.bench.source(plan.source));
    const dropped = offsets.filter((offset) => !kept.includes(offset));
    const where = dropped.map((offset) => formatQuantity(offset, unit)).join(', ');
    const message = `"${plan.name}" leaves out the offset ${where}: the circuit is far from linear there`;
    search.warn(warning('offset-not-linear', message, plan.place));
  }
  return kept;
}

/** The distance between two responses, as a share of their size. NaN where either is unknown. */
function gainChange(below: Complex[], above: Complex[]): number {
  let [difference, size] = [0, 0];
  below.forEach((low, i) => {
    const high = above[i];
    difference += Math.hypot(high.re - low.re, high.im - low.im);
    size += Math.max(Math.hypot(low.re, low.im), Math.hypot(high.re, high.im));
  });
  return difference / size;
}
