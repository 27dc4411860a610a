import type { Deviation } from '../../schemas/dictionary.js';
import type { LotSummary, PartResult } from '../../schemas/lot.js';
import { formatDeviation } from '../text/format.js';

export const UNMODELLED = 'matches no modelled fault';

export type Finding = Omit<LotSummary['diagnoses'][number], 'parts'>;

/** What a line of a diagnosis may be: no fault at all, where that is possible, and its faults. */
export function suspectNames({ faults, good, subnetworks }: Finding): string[] {
  if (subnetworks) return [subnetworks.join(' and ')];
  return good ? ['no fault', ...faults] : faults;
}

/** A part's likeliest faults, or else its likeliest subnetworks. */
export function likeliestOf({ diagnosis, location }: PartResult): Finding | undefined {
  if (diagnosis.length > 0) {
    const { faults, good } = diagnosis[0];
    return { faults, ...(good && { good }) };
  }
  const subnetworks = location?.suspects[0]?.subnetworks;
  return subnetworks && { faults: [], subnetworks };
}

export function describeDeviation({ part, deviation, probability }: Deviation): string {
  return `${part} off by ${formatDeviation(deviation)} (${Math.floor(100 * probability)}%)`;
}
