import { formatEstimate } from '../../runtime/text/estimate.js';
import { formatCount, formatQuantity } from '../../runtime/text/format.js';
import type { Coverage } from '../../schemas/coverage.js';
import { firstOf, formatTable } from '../table.js';

/** Longer lists are cut short: coverage.json and the report have them whole. */
const MOST_GROUPS = 8;
const MOST_FAULTS = 6;

/** How often the diagnosis is right, what it costs, and which faults it cannot tell apart. */
export function diagnosisLines({ diagnosis, ambiguityGroups }: Coverage): string[] {
  if (!diagnosis) return [];
  const { hitRate, rejectedParts, selection } = diagnosis;
  const seconds = (value: number): string => formatQuantity(value, 's', 3);
  const bound = selection.optimal
    ? ''
    : ` (no set takes less than ${seconds(selection.lowerBound)})`;
  const alone = ambiguityGroups.filter(({ length }) => length === 1).length;
  const shared = ambiguityGroups
    .filter(({ length }) => length > 1)
    .sort((a, b) => b.length - a.length);
  const listed = firstOf(
    shared.map((faults) => firstOf(faults, MOST_FAULTS).join(', ')),
    MOST_GROUPS,
  );
  return formatTable([
    [
      'Diagnosis ',
      `right group first in ${formatEstimate(hitRate, 1)} of ${formatCount(rejectedParts, 'rejected part')}`,
    ],
    [
      '',
      `${formatCount(ambiguityGroups.length, 'group')}, ${alone} of one fault; ${seconds(selection.cost)} more for a failing part${bound}`,
    ],
    ...listed.map((text, i) => [i === 0 ? 'Together' : '', text]),
  ]);
}
