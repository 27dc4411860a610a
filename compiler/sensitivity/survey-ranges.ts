import { roundToDigits } from '../../runtime/text/format.js';
import type { DetectionRange, TestRange } from '../../schemas/coverage.js';
import type { SineStimulus } from '../../schemas/program.js';
import type { CandidateStep } from '../candidates/candidate.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { isUnstable } from '../screening/stability.js';
import { sumOf } from '../statistics/summary.js';
import type { Workbench } from '../workbench.js';
import { addCandidates } from './add-candidates.js';
import { Curve, type Span } from './edges.js';
import { fewestRanges, type Track } from './fewest-ranges.js';
import { sweepsOf, type Sweep } from './sweeps.js';
import { traceSweep } from './trace-sweep.js';

export interface RangeSurvey {
  /** By the id of each fault that has a steady state, where some frequency is free. */
  ranges: Map<string, DetectionRange[]>;
  fewest?: TestRange[];
  /** Candidates that the survey has added to the table. */
  added: CandidateStep[];
}

/** Frequencies added to one sweep, and responses computed for those of all sweeps. */
const EXTRA = {
  cheap: { frequencies: 400, responses: 1.5e6 },
  costly: { frequencies: 24, responses: 1200 },
};
const EDGE_DIGITS = 7;

/**
 * Where in frequency each measurement detects each fault, on the nominal part. The best
 * frequency of each of the fewest ranges becomes a candidate, so the grid misses no narrow one.
 */
export async function surveyRanges(
  work: Workbench,
  table: DetectionTable,
  candidates: readonly CandidateStep[],
): Promise<RangeSurvey> {
  const sweeps = sweepsOf(candidates);
  const faults = [...table.faults.keys()].filter((fault) => !isUnstable(table.poles[fault]));
  if (sweeps.length === 0 || faults.length === 0) return { ranges: new Map(), added: [] };
  const budget = work.effort.cheap ? EXTRA.cheap : EXTRA.costly;
  const signals = sumOf(sweeps.map(({ steps }) => steps[0].plan.observe.length));
  const extra = Math.min(
    budget.frequencies,
    Math.floor(budget.responses / (faults.length * signals)),
  );

  const traces = await Promise.all(
    sweeps.map((sweep) => traceSweep(work, table, sweep, faults, extra)),
  );
  const tracks = sweeps.flatMap((sweep, s) =>
    sweep.channels.map((_, channel): Track => {
      const spans = faults.map((_, fault) => new Curve(traces[s], channel, fault).spans());
      return { sweep, channel, points: traces[s], spans };
    }),
  );
  const chosen = await fewestRanges(tracks, faults.length);
  const idOf = (fault: number): string => table.faults[faults[fault]].id;
  const rangesOf = (fault: number): DetectionRange[] =>
    tracks.flatMap((track) => track.spans[fault].map((span) => rangeOf(track, span, sweeps)));
  return {
    ranges: new Map(faults.map((_, fault) => [idOf(fault), rangesOf(fault)])),
    fewest: chosen.map((range) => ({
      ...rangeOf(range.track, range, sweeps),
      frequency: range.frequency,
      faults: range.faults.map(idOf),
    })),
    added: await addCandidates(work, table, candidates, chosen),
  };
}

/** The setting is spelt out only where the stimulus has several. */
function rangeOf({ sweep, channel }: Track, { from, to }: Span, sweeps: Sweep[]): DetectionRange {
  const [{ plan, setting }] = sweep.steps;
  const { signal, measure } = sweep.channels[channel];
  const { amplitude, offset } = setting.stimulus as SineStimulus;
  const hasSiblings = sweeps.some((other) => other !== sweep && other.steps[0].plan === plan);
  return {
    stimulus: plan.name,
    signal,
    measure,
    from: roundToDigits(from, EDGE_DIGITS),
    to: roundToDigits(to, EDGE_DIGITS),
    ...(hasSiblings && { amplitude, offset, conditions: setting.conditions }),
  };
}
