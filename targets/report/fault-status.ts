import type { FaultResult, FaultStatus } from '../../schemas/coverage.js';

/** A fault that a sample left out is `unknown` in coverage.json, but no failure of a simulation. */
export type ShownStatus = FaultStatus | 'unsampled';

/** Those that need a reviewer's attention come first. */
export const STATUSES: ShownStatus[] = [
  'unknown',
  'undetected',
  'partial',
  'detected',
  'excluded',
  'unsampled',
];

export function statusOf({ status, sampled }: FaultResult): ShownStatus {
  return sampled === false ? 'unsampled' : status;
}

export function having(faults: readonly FaultResult[], ...wanted: ShownStatus[]): FaultResult[] {
  return wanted.flatMap((status) => faults.filter((fault) => statusOf(fault) === status));
}
