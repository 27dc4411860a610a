import { GOOD, type Sample } from '../bench/bench.js';
import type { Edit } from '../circuit/edit.js';
import { faultsToSimulate } from '../grading/fault-list.js';
import type { SweepPlan } from '../project/stimulus-plan.js';
import { SEARCH } from '../screening/fill-table.js';
import { sigmaOf, sumOf } from '../statistics/summary.js';
import { dot } from '../statistics/vectors.js';
import { searchFrequencies } from './sine-frequencies.js';
import { sineSetting } from './sine-setting.js';
import { RMS } from './sine-trace.js';
import type { Search } from './stimulus-kind.js';

/** Each tone costs a transient for every amplitude, part and fault, so we keep few. */
const MOST_TONES = { detect: 3, diagnose: 4 };
/** The tones of a range that starts at DC start this far below its end. */
const WIDEST_RANGE = 1000;
const GOOD_PARTS = 24;
/** A fault this many sigmas from the good parts counts as half shown. */
const HALF_SHOWN = 6;
/** A further tone must show this share of the faults, or be this unlike the others. */
const LEAST_GAIN = 0.02;
const LEAST_NOVELTY = 0.1;

interface Tone {
  frequency: number;
  /** The good circuit's largest response. */
  size: number;
  /** By signal, then by fault: from -1 to 1, how plainly the response falls or rises. */
  shifts: Float64Array[];
}

/**
 * The frequencies at which a plan sweeps; 0 is DC. From a range we take, by small-signal analysis,
 * the tone that drives the circuit hardest, where its curve bends most; then those that show the
 * faults best; and for a diagnosis those at which the faults differ most from what is known.
 */
export async function chooseFrequencies(plan: SweepPlan, search: Search): Promise<number[]> {
  if (!plan.frequency) return [0];
  if ('values' in plan.frequency) return plan.frequency.values;
  const { from, to } = plan.frequency;
  const faults = faultsToSimulate(search.project, SEARCH);
  const grid = await gridOver(plan, { from: from || to / WIDEST_RANGE, to }, search);
  const edits = faults.map((fault) => fault.edits);
  const tones = await surveyTones(plan, grid, edits, search);

  const chosen = [bestOf(tones, ({ size }) => size).tone];
  const extend = (most: number, least: number, worth: (tone: Tone) => number): void => {
    while (chosen.length < most) {
      const best = bestOf(tones, worth);
      if (!(best.worth > least)) return;
      chosen.push(best.tone);
    }
  };
  const weights = faults.map(({ weight }) => weight);
  extend(
    MOST_TONES.detect,
    LEAST_GAIN * sumOf(weights),
    (tone) => shownBy([...chosen, tone], weights) - shownBy(chosen, weights),
  );
  if (search.project.decision.goal === 'diagnose')
    extend(MOST_TONES.diagnose, LEAST_NOVELTY, (tone) => noveltyOf(tone, chosen));
  const frequencies = chosen.map(({ frequency }) => frequency).sort((a, b) => a - b);
  return from === 0 ? [0, ...frequencies] : frequencies;
}

/** Beside the transients to come, even a SPICE engine can afford the fine grid. */
function gridOver(
  plan: SweepPlan,
  frequency: { from: number; to: number },
  search: Search,
): Promise<number[]> {
  const [amplitude, offset] = [plan.to, plan.offset].map((value) => ({ values: [value] }));
  return searchFrequencies({ ...plan, kind: 'sine', amplitude, offset, frequency }, plan.offset, {
    ...search,
    effort: { ...search.effort, cheap: true },
  });
}

async function surveyTones(
  { source, observe, offset, to: amplitude }: SweepPlan,
  grid: number[],
  faults: Edit[][],
  search: Search,
): Promise<Tone[]> {
  const { bench } = search;
  const acquisitions = grid.map((frequency) => ({
    id: `${frequency}`,
    setting: sineSetting({ kind: 'sine', source, amplitude, offset, frequency }, search),
    signals: observe,
    measures: ['rms'],
    fidelity: 'steady' as const,
  }));
  /** By tone, by signal, and then by circuit and part. */
  const read = async (circuits: Edit[][], sample: Sample): Promise<Float64Array[][]> => {
    const { count } = sample.parts;
    const readings = grid.map(() => observe.map(() => new Float64Array(circuits.length * count)));
    await bench.observe(acquisitions, circuits, sample, (circuit, part, { signals }) => {
      signals.forEach((traces, tone) =>
        traces.forEach((trace, s) => (readings[tone][s][circuit * count + part] = trace[RMS])),
      );
    });
    return readings;
  };
  const [good, exact] = await Promise.all([
    read(GOOD, bench.sample(SEARCH, 0, GOOD_PARTS, 'noise')),
    read([...GOOD, ...faults], bench.exactly()),
  ]);
  return grid.map((frequency, tone) => ({
    frequency,
    size: Math.max(...exact[tone].map(([nominal]) => nominal)),
    shifts: exact[tone].map((readings, s) => {
      const half = HALF_SHOWN * sigmaOf(good[tone][s].filter(Number.isFinite), readings[0]);
      const changes = readings.subarray(1).map((reading) => reading - readings[0]);
      return changes.map((change) => change / (Math.abs(change) + half) || 0);
    }),
  }));
}

function bestOf(tones: Tone[], worthOf: (tone: Tone) => number): { tone: Tone; worth: number } {
  return tones
    .map((tone) => ({ tone, worth: worthOf(tone) }))
    .reduce((best, next) => (next.worth > best.worth ? next : best));
}

/** The weight of the faults, each by how plainly its best tone shows it. */
function shownBy(tones: Tone[], weights: number[]): number {
  const rows = tones.flatMap(({ shifts }) => shifts);
  return sumOf(
    weights.map((weight, fault) => weight * Math.max(...rows.map((row) => Math.abs(row[fault])))),
  );
}

/** The RMS of the shifts at a tone that no mix of the chosen tones' shifts explains. */
function noveltyOf(tone: Tone, chosen: Tone[]): number {
  const directions: Float64Array[] = [];
  let rest: Float64Array = new Float64Array();
  for (const { shifts } of [...chosen, tone]) {
    rest = Float64Array.from(shifts.flatMap((row) => [...row]));
    for (const direction of directions) {
      const share = dot(rest, direction) / dot(direction, direction) || 0;
      rest = rest.map((value, i) => value - share * direction[i]);
    }
    directions.push(rest);
  }
  return Math.sqrt(dot(rest, rest) / rest.length);
}
