import type { Comparison, Verification } from '../../compiler/verify/verify.js';
import { formatEstimate } from '../../runtime/text/estimate.js';
import { formatCount } from '../../runtime/text/format.js';
import { formatTable } from '../table.js';

const MOST_LISTED = 20;

/** Claimed beside found: the program's figures, and each fault that disagrees. */
export function verifySummary(verification: Verification): string {
  const { figures, faults, unverified, altered, agrees, engineVersion } = verification;
  const disagreeing = faults.filter((fault) => !fault.agrees);
  const rowOf = ({ name, claimed, found, parts, agrees }: Comparison): string[] => [
    name,
    formatEstimate(claimed),
    formatEstimate(found),
    String(parts),
    agrees ? 'agrees' : 'DISAGREES',
  ];
  const rows = [...figures, ...disagreeing.slice(0, MOST_LISTED)].map(rowOf);
  return [
    ...formatTable([['', 'claimed', 'found', 'parts', ''], ...rows], [3]),
    '',
    ...(faults.length > 0
      ? [
          `${faults.length - disagreeing.length} of ${formatCount(faults.length, 'distinct fault')} agree one by one.`,
        ]
      : []),
    ...unverified
      .slice(0, MOST_LISTED)
      .map(({ id, reason }) => `${id} was not verified: ${reason}`),
    ...(altered ? [`${altered}: it was changed after the compile.`] : []),
    agrees ? `Verified on ${engineVersion}.` : `NOT VERIFIED on ${engineVersion}.`,
  ].join('\n');
}
