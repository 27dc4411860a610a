import { roundToDigits } from '../../runtime/text/format.js';
import type { Remedy } from '../../schemas/remedies.js';
import type { CandidateTest } from '../candidates/candidate.js';
import { DETECTED_POD, type Pod } from '../grading/pod.js';
import { bestTestFor, type DetectionTable } from '../screening/detection-table.js';
import { normalCdf, normalQuantile } from '../statistics/normal.js';
import type { Change } from './suppositions.js';

/** What became of the faults under one change. */
export interface Outcome {
  change: Change;
  table: DetectionTable;
}

/**
 * By how much a fault's margin without any change overstates what grading found. Few parts and a
 * steady state may both flatter it, and they flatter each refinement of the same tests as much.
 */
export function optimismOf(unchanged: DetectionTable, fault: number, graded: Pod): number {
  const margin = bestIn(unchanged, fault)?.margin ?? -Infinity;
  if (graded.status === 'undetected') return margin > 0 ? Infinity : 0;
  return Math.max(0, margin - normalQuantile(graded.value));
}

/** The first change that detects the fault, or else the last, which goes furthest. */
export function mildestRemedy(
  outcomes: Outcome[],
  fault: number,
  optimism = 0,
): Remedy | undefined {
  const remedies = outcomes.flatMap(({ change, table }) => {
    const best = bestIn(table, fault);
    if (!best || optimism === Infinity) return [];
    return [
      { ...change.remedyBy(best.test), pod: roundToDigits(normalCdf(best.margin - optimism), 3) },
    ];
  });
  return remedies.find(({ pod }) => pod >= DETECTED_POD) ?? remedies.at(-1);
}

/** A test that Monte Carlo has checked goes before any that rests on a nominal run. */
function bestIn(
  table: DetectionTable,
  fault: number,
): { test: CandidateTest; margin: number } | undefined {
  const tests = [...table.columns.keys()];
  const sampled = tests.filter((test) => table.columns.get(test)!.sampled[fault]);
  const test = bestTestFor(table, sampled.length > 0 ? sampled : tests, fault);
  return test && { test, margin: table.columns.get(test)!.margins[fault] };
}
