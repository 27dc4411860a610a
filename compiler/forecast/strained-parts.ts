import { AtecError } from '../../runtime/problems.js';
import type { Bench, Sample } from '../bench/bench.js';
import { drawCoordinates, partsAt } from '../variation/parts.js';

/**
 * Clipping that sets in 3.3 sigmas out, in any direction, shows in one of so many pairs with this
 * strain more than 99 times in 100. One pair in four reaches that far.
 */
const [PAIRS, STRAIN] = [16, 3];
const STRAINED_PARTS = 2 * PAIRS;
const PURPOSE = 'strained';

/**
 * Parts that lie three times as far out as drawn ones, in opposite pairs. What rare parts do, many
 * of these do, however many tolerances it takes. Nothing where the netlist has no value for them.
 */
export function strainedSample({ project: { variation, seed } }: Bench): Sample | undefined {
  const width = variation.variables.length;
  if (variation.knobs.length === 0) return undefined;
  const drawn = drawCoordinates(variation, seed, PURPOSE, 0, PAIRS);
  const coordinates = Float64Array.from({ length: STRAINED_PARTS * width }, (_, at) => {
    const part = Math.floor(at / width);
    return (part % 2 ? -STRAIN : STRAIN) * drawn[(part >> 1) * width + (at % width)];
  });
  try {
    const parts = partsAt(variation, coordinates, STRAINED_PARTS);
    return { purpose: PURPOSE, seed, first: 0, parts, errors: 'none' };
  } catch (cause) {
    if (cause instanceof AtecError) return undefined;
    throw cause;
  }
}
