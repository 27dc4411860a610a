import type { Complex } from '../stimuli/small-signal.js';
import { type LogResponses, refineGrid, roughnessAt, withinHalfATurn } from './refine-grid.js';

const EXTRA = { cheap: 300, costly: 60 };
/** The tails of a full notch with a Q of 100,000 are still this rough, on 20 points a decade. */
const ALLOWED_ROUGHNESS = 1e-4;
/** In nepers and radians: a response that strays less from the grid's needs no test of its own. */
const LEAST_DEPARTURE = { cheap: 0.05, costly: 0.3 };
/** A response this far below its peak may be no more than rounding. */
const FAINTEST = 1e-6;

/**
 * Frequencies on resonances that lie wholly between two points of a grid. A narrow notch or peak
 * turns the phase and turns it back, so its neighbours show next to nothing of it.
 */
export async function findHiddenResonances(
  grid: number[],
  respond: (frequencies: number[]) => Promise<Complex[][]>,
  cheap: boolean,
): Promise<number[]> {
  let peaks: number[] | undefined;
  const measure = async (frequencies: number[]): Promise<LogResponses[]> => {
    const bySignal = await respond(frequencies);
    const sizes = bySignal.map((responses) => responses.map(({ re, im }) => Math.hypot(re, im)));
    peaks ??= sizes.map((each) => Math.max(...each));
    return frequencies.map((frequency, f) => {
      const logs = bySignal.flatMap((responses, s) => [
        sizes[s][f] > FAINTEST * peaks![s] ? Math.log(sizes[s][f] / peaks![s]) : NaN,
        Math.atan2(responses[f].im, responses[f].re),
      ]);
      return { frequency, logs: Float32Array.from(logs) };
    });
  };
  const points = await refineGrid(grid, {
    measure,
    excessAt: (all, index) => Math.max(...roughnessAt(all, index)) / ALLOWED_ROUGHNESS,
    extra: cheap ? EXTRA.cheap : EXTRA.costly,
  });
  const ends = points.flatMap(({ frequency }, i) => (grid.includes(frequency) ? [i] : []));
  const least = cheap ? LEAST_DEPARTURE.cheap : LEAST_DEPARTURE.costly;
  const found = ends
    .slice(1)
    .flatMap((end, i) => furthestOff(points.slice(ends[i], end + 1), least));
  return [...new Set(found)];
}

/** Where in a cell each size and each angle strays furthest, either way, from a straight line. */
function furthestOff(cell: LogResponses[], least: number): number[] {
  const [first, last] = [cell[0], cell[cell.length - 1]];
  const width = Math.log(last.frequency / first.frequency);
  return [...first.logs.keys()].flatMap((at) => {
    const rise = ({ logs }: LogResponses): number =>
      at % 2 === 0 ? logs[at] - first.logs[at] : withinHalfATurn(logs[at] - first.logs[at]);
    const off = cell.map(
      (point) =>
        rise(point) - (rise(last) * Math.log(point.frequency / first.frequency)) / width || 0,
    );
    const extremes = [Math.min(...off), Math.max(...off)].filter(
      (value) => Math.abs(value) > least,
    );
    return extremes.map((value) => cell[off.indexOf(value)].frequency);
  });
}
