import { scatterOf } from '../diagnosis/readings.js';

/** Where one circuit's parts read. It is NaN where they could not be simulated. */
export interface ReadingRange {
  mean: number;
  low: number;
  high: number;
}

export interface SetOfCircuits {
  low: number;
  high: number;
  circuits: number[];
}

const SIGMAS = 3;

/** Three sigmas and at least `least` to either side, and out to every part that was seen. */
export function rangeOf(readings: Float64Array, least: number): ReadingRange {
  const { mean, sigma } = scatterOf(readings, undefined);
  const reach = Math.max(SIGMAS * sigma, least);
  const seen = readings.filter((reading) => !Number.isNaN(reading));
  return { mean, low: Math.min(mean - reach, ...seen), high: Math.max(mean + reach, ...seen) };
}

export function areApart(a: ReadingRange, b: ReadingRange): boolean {
  return a.high < b.low || b.high < a.low;
}

/**
 * The largest sets of ranges that all overlap, in ascending order. Two circuits are apart just
 * where no set holds both. To merge whatever touches would let one wide range swallow the rest.
 */
export function ambiguitySets(ranges: readonly ReadingRange[]): SetOfCircuits[] {
  const edges = ranges
    .flatMap(({ low, high }, circuit) => [
      { at: low, circuit, opens: true },
      { at: high, circuit, opens: false },
    ])
    .filter(({ at }) => !Number.isNaN(at))
    .sort((a, b) => a.at - b.at || Number(b.opens) - Number(a.opens));
  const sets: SetOfCircuits[] = [];
  const open = new Set<number>();
  edges.forEach(({ at, circuit, opens }, i) => {
    if (opens && !edges[i - 1]?.opens) {
      // A range that goes on into this set shares the stretch between the two sets evenly.
      const low = open.size > 0 ? (edges[i - 1].at + at) / 2 : at;
      if (open.size > 0) sets[sets.length - 1].high = low;
      sets.push({ low, high: at, circuits: [...open] });
    }
    const set = sets[sets.length - 1];
    set.high = at;
    if (opens) set.circuits.push(circuit);
    if (opens) open.add(circuit);
    else open.delete(circuit);
  });
  return sets.map((set) => ({ ...set, circuits: set.circuits.sort((a, b) => a - b) }));
}
