import type { SweepPlan } from '../project/stimulus-plan.js';
import { logChoices } from './choices.js';
import type { Search } from './stimulus-kind.js';

/** The frequencies at which a plan sweeps; 0 is DC. */
export async function chooseFrequencies(
  { frequency }: SweepPlan,
  _search: Search,
): Promise<number[]> {
  if (!frequency) return [0];
  if ('values' in frequency) return frequency.values;
  const { from, to } = frequency;
  return [...(from === 0 ? [0] : []), ...logChoices({ from: from || to / 100, to }, 2, 3)];
}
