import type { ReportData } from '../../schemas/report.js';
import { shareBeyond } from '../grading/excursions.js';
import type { GradedParts } from '../grading/grade.js';
import { sumOf } from '../statistics/summary.js';

const LOSSES_PER_DECADE = 8;
const MOST_LOSS = 0.3;
/** Fewer rejected good parts than this say too little about the loss. */
const FEWEST_REJECTS = 2;

/**
 * Coverage against yield loss, as every limit moves by the same share of its distance from the
 * middle. A fault that was graded on one step only counts by that step, which can only understate.
 */
export function lossCurveOf({ table, good, faults }: GradedParts): ReportData['lossCurve'] {
  const ascending = good.excursions.filter(Number.isFinite).sort();
  const total = sumOf(table.faults.map(({ weight }) => weight));
  if (total === 0) return [];
  const scales = new Set([1]);
  const ratio = 10 ** (1 / LOSSES_PER_DECADE);
  for (let rejects = FEWEST_REJECTS; rejects <= MOST_LOSS * ascending.length; rejects *= ratio) {
    scales.add(ascending[ascending.length - 1 - Math.round(rejects)]);
  }
  // A fault without effect was graded as the good parts, of which there are many more.
  const samples = faults.map(({ pod, excursions }) =>
    pod.status === 'undetected' && !pod.counted ? undefined : excursions,
  );
  const caughtAt = (scale: number, loss: number): number[] =>
    samples.map((excursions, f) =>
      faults[f].pod.status === 'unknown' ? 0 : excursions ? shareBeyond(excursions, scale) : loss,
    );
  return [...scales]
    .sort((a, b) => b - a)
    .map((scale) => {
      const yieldLoss = shareBeyond(ascending, scale);
      const caught = caughtAt(scale, yieldLoss).map((share, f) => share * table.faults[f].weight);
      return { yieldLoss, coverage: sumOf(caught) / total };
    })
    .filter(({ yieldLoss }) => yieldLoss > 0);
}
