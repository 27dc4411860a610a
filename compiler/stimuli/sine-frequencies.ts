import { roundToDigits } from '../../runtime/text/format.js';
import type { SinePlan } from '../project/stimulus-plan.js';
import { findHiddenResonances } from '../sensitivity/hidden-resonances.js';
import { logChoices } from './choices.js';
import { type Complex, smallSignalResponses } from './small-signal.js';
import type { Search } from './stimulus-kind.js';

/** Six digits keep a grid regular enough for a SPICE engine to run it as one sweep. */
const GRIDS = {
  cheap: { perDecade: 20, digits: 3, fewest: 24, mostTurn: Math.PI / 12, mostAdded: 80 },
  costly: { perDecade: 5, digits: 6, fewest: 6, mostTurn: Math.PI / 3, mostAdded: 8 },
};
const MOST_HALVINGS = 12;
/** The phase of a response this far below its own peak is not worth following. */
const FAINTEST = 1e-4;

/** A logarithmic grid, and after it more points wherever a resonance turns the phase quickly. */
export async function searchFrequencies(
  plan: SinePlan,
  offset: number,
  search: Search,
): Promise<number[]> {
  if ('values' in plan.frequency) return plan.frequency.values;
  const grid = search.effort.cheap ? GRIDS.cheap : GRIDS.costly;
  const decades = Math.log10(plan.frequency.to / plan.frequency.from);
  const perDecade = Math.max(grid.perDecade, Math.ceil(grid.fewest / decades));
  const digits = perDecade > 50 ? 6 : grid.digits;

  const responses = new Map<number, Complex[]>();
  const respond = async (frequencies: number[]): Promise<Complex[][]> =>
    (await smallSignalResponses(plan, [offset], frequencies, search))[0];
  const follow = async (fresh: number[], most: number): Promise<void> => {
    for (let round = 0; round <= MOST_HALVINGS && fresh.length > 0; round++) {
      const bySignal = await respond(fresh);
      fresh.forEach((frequency, i) =>
        responses.set(
          frequency,
          bySignal.map((response) => response[i]),
        ),
      );
      fresh = sharpestGaps(responses, grid.mostTurn).slice(0, Math.max(0, most - responses.size));
    }
  };
  const even = logChoices(plan.frequency, perDecade, digits);
  await follow(even, even.length + grid.mostAdded);
  const hidden = await findHiddenResonances([...responses.keys()], respond, search.effort.cheap);
  const seeds = hidden.slice(0, grid.mostAdded).map((frequency) => roundToDigits(frequency, 8));
  await follow(seeds, responses.size + grid.mostAdded);
  return [...responses.keys()];
}

/** The middles of the gaps across which some signal's phase turns too far, sharpest first. */
function sharpestGaps(responses: Map<number, Complex[]>, mostTurn: number): number[] {
  const points = [...responses].sort(([a], [b]) => a - b);
  const size = ({ re, im }: Complex): number => Math.hypot(re, im);
  const peaks = points[0][1].map((_, signal) =>
    Math.max(...points.map(([, at]) => size(at[signal]))),
  );
  const gaps = points.slice(1).map(([high, above], i) => {
    const [low, below] = points[i];
    const turns = above.map((b, signal) => {
      const a = below[signal];
      if (!(Math.max(size(a), size(b)) > FAINTEST * peaks[signal])) return 0;
      return Math.abs(Math.atan2(a.re * b.im - a.im * b.re, a.re * b.re + a.im * b.im));
    });
    const digits = Math.min(9, 2 + Math.ceil(-Math.log10(high / low - 1)));
    return {
      middle: roundToDigits(Math.sqrt(low * high), Math.max(3, digits)),
      turn: Math.max(...turns),
    };
  });
  return gaps
    .filter(({ middle, turn }) => turn > mostTurn && !responses.has(middle))
    .sort((a, b) => b.turn - a.turn)
    .map(({ middle }) => middle);
}
