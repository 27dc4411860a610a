import type { Suspect } from '../../schemas/dictionary.js';

export const UNMODELLED = 'matches no modelled fault';

/** What a line of a diagnosis may be: no fault at all, where that is possible, and its faults. */
export function suspectNames({ faults, good }: Pick<Suspect, 'faults' | 'good'>): string[] {
  return good ? ['no fault', ...faults] : faults;
}
