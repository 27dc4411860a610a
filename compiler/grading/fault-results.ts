import { formatCount, formatQuantity, roundToDigits } from '../../runtime/text/format.js';
import type { FaultResult } from '../../schemas/coverage.js';
import type { CandidateTest } from '../candidates/candidate.js';
import type { Fault } from '../project/project.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { isUnstable } from '../screening/stability.js';
import type { GradedFault } from './grade-faults.js';
import { countOf, UNDECIDED } from './judge-parts.js';

type Finding = Omit<FaultResult, 'id' | 'weight'>;

/** What grading found of one fault of the table, and the test that shows it `best`. */
export function findingOf(
  { pod, outcomes, failure }: GradedFault,
  table: DetectionTable,
  fault: number,
  best?: CandidateTest,
): Finding {
  const pole = table.poles[fault];
  const unstable = isUnstable(pole);
  const growth =
    unstable &&
    (pole.im === 0
      ? 'runs away'
      : `oscillates at ${formatQuantity(Math.abs(pole.im) / (2 * Math.PI), 'Hz', 3)}`);
  const reasons = [
    growth && `unstable: the circuit ${growth}`,
    failure &&
      `${countOf(outcomes, UNDECIDED)} of ${formatCount(outcomes.length, 'part')} could not be simulated: ${failure}`,
  ];
  const distance = best && table.columns.get(best)!.distances[fault];
  return {
    status: pod.status,
    pod: pod.value,
    reason: reasons.filter(Boolean).join('; ') || undefined,
    interval: pod.status === 'unknown' ? undefined : { low: pod.low, high: pod.high },
    parts: outcomes.length,
    escape: 1 - pod.value,
    unstable: unstable || undefined,
    bestTest: best?.name,
    distance: Number.isFinite(distance) ? roundToDigits(distance!, 4) : undefined,
  };
}

/** A fault's entry in `coverage.json`. It has no finding where it was not simulated. */
export function faultResultOf(
  { id, weight, excluded, sameAs }: Fault,
  finding: Finding | undefined,
): FaultResult {
  if (excluded !== undefined) return { id, status: 'excluded', pod: 0, weight, reason: excluded };
  if (!finding)
    return {
      id,
      status: 'unknown',
      pod: 0,
      weight,
      reason: 'not in the sample of faults',
      sampled: false,
    };
  const { status, pod, ...details } = finding;
  return { id, status, pod, weight, ...details, sameAs };
}
