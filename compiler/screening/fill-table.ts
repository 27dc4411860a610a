import { GOOD } from '../bench/bench.js';
import { spreadErrors } from '../bench/reading-errors.js';
import type { CandidateTest } from '../candidates/candidate.js';
import { featureOffsets, streamFeatures } from '../candidates/features.js';
import { spreadPartsFor } from '../effort.js';
import { doubtsOfVerdicts } from '../forecast/doubts.js';
import { collectSpread, forecastFeatures, type Needs } from '../forecast/forecast-features.js';
import { type Band, excursionOf } from '../limits/bounds.js';
import { findReferences } from '../limits/references.js';
import { isWritten, limitsOf } from '../limits/rules.js';
import { MOST_UNSIMULATED } from '../limits/set-limits.js';
import { spreadOf } from '../limits/spread.js';
import { expectedScales } from '../limits/yield-budget.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import type { Column, DetectionTable } from './detection-table.js';
import { distanceOf, nominalMargin, sampledMargin } from './margins.js';

/** The parts that choose tests. No figure is graded on them. */
export const SEARCH = 'search';
/** Numbers that one pass may hold. */
const MOST_HELD = 8e6;
/** Numbers of one part, past which a step's further tests get a pass of their own. */
const HUGE_STEP = 3e5;

/** A column for each test, with no fault in it yet, or the reason why good parts fail the step. */
export async function openColumns(
  work: Workbench,
  tests: readonly CandidateTest[],
  fidelity: Fidelity,
  faultCount: number,
): Promise<(Column | string)[]> {
  const { bench, effort } = work;
  const references = await findReferences(work, tests, () => fidelity, 'rough');
  const columns: (Column | string)[] = [];
  for (const batch of batchesOf(tests, MOST_HELD / effort.searchParts)) {
    const parts = spreadPartsFor(effort, featureOffsets(batch)[batch.length]);
    const features = await collectSpread(work, {
      tests: batch,
      fidelity: () => fidelity,
      faults: GOOD,
      sample: bench.sample(SEARCH, 0, parts, spreadErrors(work.project.tester)),
    });
    batch.forEach((test, t) => {
      const reference = references[columns.length];
      if (typeof reference === 'string') return columns.push(reference);
      const { width } = test.feature;
      const failed = features[t].reduce((sum, value) => sum + (Number.isNaN(value) ? 1 : 0), 0);
      if (failed > 2 * MOST_UNSIMULATED * features[t].length) {
        return columns.push(`${failed / width} of ${parts} good parts could not be simulated`);
      }
      const spread = spreadOf(features[t], reference, test.feature, width === 1);
      const scales = test.rule.kind === 'yieldLoss' ? expectedScales(test.rule.budget, width) : 0;
      const band = limitsOf(test, spread, scales);
      return columns.push({
        spread,
        band,
        loss: isWritten(test.rule) ? shareOutside(band, features[t]) : 0,
        margins: new Float64Array(faultCount).fill(-Infinity),
        distances: new Float64Array(faultCount),
        sampled: new Uint8Array(faultCount),
      });
    });
  }
  return columns;
}

/** `values` has a row for each part. */
function shareOutside(band: Band, values: Float64Array): number {
  const width = band.low.length;
  let outside = 0;
  for (let at = 0; at < values.length; at += width) {
    if (excursionOf(band, values, at) > 1) outside++;
  }
  return (outside * width) / values.length;
}

/** Runs of whole steps, each with about `width` numbers at most. Only a huge step is split. */
function batchesOf(tests: readonly CandidateTest[], width: number): CandidateTest[][] {
  const batches: CandidateTest[][] = [];
  let filled = Infinity;
  tests.forEach((test, t) => {
    if (filled >= (test.step === tests[t - 1]?.step ? HUGE_STEP : width)) {
      batches.push([]);
      filled = 0;
    }
    batches[batches.length - 1].push(test);
    filled += test.feature.width;
  });
  return batches;
}

/** Some cells of the table: these tests by these faults, all simulated in one way. */
export interface Cells {
  tests: readonly CandidateTest[];
  faults: readonly number[];
  fidelity: Fidelity;
}

/** One run of the nominal part for each fault. */
export async function fillByNominalRuns(
  { bench }: Workbench,
  table: DetectionTable,
  cells: Cells,
): Promise<void> {
  const { tests, faults } = cells;
  const offsets = featureOffsets(tests);
  const columns = tests.map((test) => table.columns.get(test)!);
  const edits = faults.map((fault) => table.faults[fault].edits);
  const trial = { tests, fidelity: () => cells.fidelity, faults: edits, sample: bench.noiseless() };
  await streamFeatures(bench, trial, (index, _part, row) => {
    columns.forEach((column, t) => fillCell(column, faults[index], row, offsets[t]));
  });
}

/** From the nominal part's numbers, which begin at `row[at]`. */
export function fillCell(column: Column, fault: number, row: Float64Array, at: number): void {
  column.margins[fault] = nominalMargin(column, row, at);
  column.distances[fault] = distanceOf(column, row, at);
  column.sampled[fault] = 0;
}

/** Monte Carlo on `parts` parts for each fault. */
export async function fillByMonteCarlo(
  work: Workbench,
  table: DetectionTable,
  cells: Cells,
  parts: number,
): Promise<void> {
  const { tests } = cells;
  const offsets = featureOffsets(tests);
  const columns = tests.map((test) => table.columns.get(test)!);
  const sample = work.bench.sample(SEARCH, 0, parts, 'noise');
  const needs: Needs = {
    firstParts: 0,
    doubtsOf: (own) => doubtsOfVerdicts(own.map((test) => table.columns.get(test)!.band)),
  };
  const atOnce = Math.max(1, Math.floor(MOST_HELD / (tests.length * parts)));
  for (let first = 0; first < cells.faults.length; first += atOnce) {
    const faults = cells.faults.slice(first, first + atOnce);
    const excursions = new Float64Array(faults.length * tests.length * parts);
    const edits = faults.map((fault) => table.faults[fault].edits);
    await forecastFeatures(
      work,
      { tests, fidelity: () => cells.fidelity, faults: edits, sample },
      needs,
      (index, part, row) => {
        for (let t = 0; t < tests.length; t++) {
          excursions[(index * tests.length + t) * parts + part] = excursionOf(
            columns[t].band,
            row,
            offsets[t],
          );
        }
      },
    );
    faults.forEach((fault, index) =>
      columns.forEach((column, t) => {
        const at = (index * tests.length + t) * parts;
        column.margins[fault] = sampledMargin(excursions.subarray(at, at + parts));
        column.sampled[fault] = 1;
      }),
    );
  }
}
