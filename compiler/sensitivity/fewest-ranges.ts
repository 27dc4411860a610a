import { roundToDigits } from '../../runtime/text/format.js';
import { solveCover } from '../selection/solve-cover.js';
import type { Span } from './edges.js';
import type { Sweep } from './sweeps.js';
import type { TracePoint } from './trace-sweep.js';

/** One measurement across one sweep, and for each fault the spans in which it is detected. */
export interface Track {
  sweep: Sweep;
  /** An index into the sweep's channels. */
  channel: number;
  points: TracePoint[];
  spans: Span[][];
}

export interface ChosenRange extends Span {
  track: Track;
  /** Where in the range the faults lie furthest beyond the limits. */
  frequency: number;
  faults: number[];
}

interface Option {
  track: Track;
  frequency: number;
}

/** Faults times frequencies to choose from. Beyond this the frequencies are thinned out. */
const MOST_ENTRIES = 4e5;
/** A small share of a selection's: this answer only proposes candidates. */
const EFFORT = 0.1;
const TRIALS = 48;

/** The fewest ranges that between them detect every fault that has one (Cota et al., step 3). */
export async function fewestRanges(tracks: Track[], faultCount: number): Promise<ChosenRange[]> {
  const faults = [...Array(faultCount).keys()];
  const options = thinned(tracks.flatMap(optionsIn), tracks, faults);
  const tests = options.map((option) => {
    const covers = faults.filter((fault) => spanAt(option, fault));
    return { step: 0, cost: 1, covers, margins: covers.map(marginsAt(option)) };
  });
  const cover = await solveCover({ stepCosts: [0], tests, weights: faults.map(() => 1) }, EFFORT);

  const chosen = cover.tests.map((test) => options[test]);
  const margins = chosen.map(marginsAt);
  const bestFor = faults.map((fault) => {
    const each = chosen.map((option, i) => (spanAt(option, fault) ? margins[i](fault) : -Infinity));
    return Math.max(...each) > -Infinity ? each.indexOf(Math.max(...each)) : -1;
  });
  return chosen.flatMap((option, i) => {
    const own = faults.filter((fault) => bestFor[fault] === i);
    if (own.length === 0) return [];
    const spans = own.map((fault) => spanAt(option, fault)!);
    const from = spans.reduce((most, span) => Math.max(most, span.from), 0);
    const to = spans.reduce((least, span) => Math.min(least, span.to), Infinity);
    const frequency = plain(widestIn(option, { from, to }, own), from, to);
    return { track: option.track, from, to, frequency, faults: own };
  });
}

/** The weakest margin mostly peaks where two faults' curves cross, between the traced points. */
function widestIn({ track, frequency }: Option, { from, to }: Span, faults: number[]): number {
  const between = Array.from(
    { length: TRIALS },
    (_, i) => from * (to / from) ** ((i + 0.5) / TRIALS),
  );
  const trials = [frequency, ...between];
  const weakest = trials.map((trial) => {
    const marginOf = marginsAt({ track, frequency: trial });
    return faults.reduce((least, fault) => Math.min(least, marginOf(fault)), Infinity);
  });
  return trials[weakest.indexOf(Math.max(...weakest))];
}

/** With the fewest digits that leave it about where it is in its range. */
function plain(frequency: number, from: number, to: number): number {
  const leeway = Math.min(frequency - from, to - frequency) / 20;
  const roundings = [3, 4, 5, 6, 7, 8].map((digits) => roundToDigits(frequency, digits));
  return roundings.find((rounded) => Math.abs(rounded - frequency) <= leeway) ?? frequency;
}

/** The traced frequencies, and the middle of each overlap of spans that falls between them. */
function optionsIn(track: Track): Option[] {
  const traced = track.points.map(({ frequency }) => frequency);
  const edges = track.spans
    .flat()
    .flatMap(({ from, to }) => [
      { frequency: from, opens: true },
      { frequency: to, opens: false },
    ])
    .sort((a, b) => a.frequency - b.frequency);
  const middles = edges.slice(1).flatMap(({ frequency: to, opens }, i) => {
    const from = edges[i].frequency;
    if (opens || !edges[i].opens || traced.some((each) => each > from && each < to)) return [];
    return [Math.sqrt(from * to)];
  });
  return [...traced, ...middles].sort((a, b) => a - b).map((frequency) => ({ track, frequency }));
}

/** Every so many options, and one more for each fault that those would miss. */
function thinned(options: Option[], tracks: Track[], faults: number[]): Option[] {
  const stride = Math.ceil((options.length * faults.length) / MOST_ENTRIES);
  if (stride <= 1) return options;
  const kept = options.filter((_, i) => i % stride === 0);
  for (const fault of faults) {
    const track = tracks.find(({ spans }) => spans[fault].length > 0);
    if (!track || kept.some((option) => spanAt(option, fault))) continue;
    const [{ from, to }] = track.spans[fault];
    kept.push({ track, frequency: Math.sqrt(from * to) });
  }
  return kept;
}

function spanAt({ track, frequency }: Option, fault: number): Span | undefined {
  return track.spans[fault].find(({ from, to }) => from <= frequency && frequency <= to);
}

/** For each fault, how far beyond its limit it lies, between the two nearest traced points. */
function marginsAt({ track: { points, channel }, frequency }: Option): (fault: number) => number {
  const next = Math.max(
    1,
    points.findIndex((point) => point.frequency >= frequency),
  );
  const [below, above] = [points[next - 1], points[next]];
  const share = (frequency - below.frequency) / (above.frequency - below.frequency);
  const [a, b] = [below.positions[channel], above.positions[channel]];
  return (fault) => (1 - share) * (Math.abs(a[fault]) || 0) + share * (Math.abs(b[fault]) || 0) - 1;
}
