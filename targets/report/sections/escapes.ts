import { formatPercent } from '../../../runtime/text/format.js';
import type { Coverage, FaultResult } from '../../../schemas/coverage.js';
import { having } from '../fault-status.js';
import { leftOut, names, paragraph, type Section, table, tag } from '../page/blocks.js';
import type { Content } from '../page/markup.js';

const MOST_ROWS = 60;
const SURE = 0.995;

export function escapeSection({ faults }: Coverage): Section | undefined {
  const groups = new Map<string, FaultResult[]>();
  for (const fault of having(faults, 'unknown', 'undetected', 'partial')) {
    const key = JSON.stringify([
      fault.status,
      fault.reason,
      fault.remedies,
      fault.status === 'partial' && fault.pod,
    ]);
    if (!groups.get(key)?.push(fault)) groups.set(key, [fault]);
  }
  if (groups.size === 0) return undefined;
  const isAnswered = ([{ status, remedies }]: FaultResult[]): number =>
    Number(status === 'unknown' || remedies !== undefined);
  const rows = [...groups.values()]
    .sort((a, b) => isAnswered(b) - isAnswered(a))
    .slice(0, MOST_ROWS)
    .map(rowOf);
  return {
    id: 'escapes',
    title: 'What escapes, and why',
    body: [
      paragraph(
        'Each change is an alternative, and was simulated by itself: other top-level nodes and currents, other frequencies, less noise, tighter tolerances and other limits. ',
        tag('estimate'),
        ' The advice rests on few parts, so compile again to have it graded. A fault that changes nothing may be harmless, or an ideal source in the netlist may hide it.',
      ),
      table(['Faults', 'Status', 'Why', 'What would catch it'], rows),
      leftOut(rows.length, groups.size, 'cause', "The fault table has each fault's."),
    ],
  };
}

function rowOf(group: FaultResult[]): Content[] {
  const [fault] = group;
  const { status, pod, reason = '' } = fault;
  return [
    names(
      group.map(({ id }) => id),
      12,
    ),
    tag(status === 'partial' ? `${formatPercent(pod, 0)} caught` : status, status),
    sentence(reason),
    adviceFor(fault),
  ];
}

function adviceFor({ status, remedies, unstable }: FaultResult): Content {
  if (status === 'unknown')
    return 'Try another engine, or look at the circuit with "atec faults --deck".';
  if (unstable)
    return 'Not looked into, as the circuit has no steady state. A longer wait lets it grow.';
  if (!remedies) return 'Not looked into, as other faults cost more coverage.';
  if (remedies.length === 0) return 'None of the changes that were tried.';
  return remedies.map(({ advice, pod }) =>
    paragraph(
      sentence(pod >= SURE ? advice : `${advice}, to catch about ${formatPercent(pod, 0)}`),
    ),
  );
}

function sentence(words: string): string {
  return words && `${words[0].toUpperCase()}${words.slice(1)}.`;
}
