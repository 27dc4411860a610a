import type { CandidateTest } from '../candidates/candidate.js';
import { resolutionOf, withLeastSigma } from '../diagnosis/clues.js';
import { sampleReadings, scatterOf } from '../diagnosis/readings.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { SEARCH } from '../screening/fill-table.js';
import { fidelityFor } from '../screening/stability.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import { type ReadingRange, rangeOf } from './ambiguity-sets.js';

/** Parts for each circuit. */
const PARTS = { cheap: 64, costly: 24 };

/** For each test, the good circuit's range and then those of the table's faults. */
export async function measureRanges(
  work: Workbench,
  table: DetectionTable,
  tests: readonly CandidateTest[],
  resolution: number,
): Promise<ReadingRange[][]> {
  const { bench, effort } = work;
  const parts = effort.cheap ? PARTS.cheap : PARTS.costly;
  const circuits = [[], ...table.faults.map(({ edits }) => edits)];
  const fidelities = (): Fidelity[] => ['steady', ...table.poles.map(fidelityFor)];
  const sample = bench.sample(SEARCH, 0, parts, 'all');
  const readings = await sampleReadings(work, { tests, circuits, fidelities, sample });

  return tests.map((test, t) => {
    const column = table.columns.get(test)!;
    const clue = { test, deciding: false, resolution: resolutionOf(column) };
    const least = bench.signal(test.signal).kind === 'voltage' ? resolution / 2 : 0;
    const ranges = circuits.map((_, circuit) => {
      const own = readings[t].subarray(circuit * parts, (circuit + 1) * parts);
      const { sigma } = withLeastSigma(scatterOf(own, undefined), clue, work);
      return rangeOf(own, Math.max(least, 2 * sigma));
    });
    // A fault that the limits would pass is not detected, however narrow the good parts' range.
    const limits = [column.band.low[0], column.band.high[0]].filter(Number.isFinite);
    ranges[0].low = Math.min(ranges[0].low, ...limits);
    ranges[0].high = Math.max(ranges[0].high, ...limits);
    return ranges;
  });
}
