import { formatEstimate } from '../../../runtime/text/estimate.js';
import { formatCount, formatPercent, roundToDigits } from '../../../runtime/text/format.js';
import type { Coverage, FaultResult } from '../../../schemas/coverage.js';
import type { Program } from '../../../schemas/program.js';
import { seconds } from '../figures.js';
import {
  facts,
  heading,
  leftOut,
  name,
  names,
  paragraph,
  type Section,
  table,
  tag,
} from '../page/blocks.js';
import type { Content } from '../page/markup.js';

const MOST_GROUPS = 80;
const MOST_DEVIATIONS = 60;

export function diagnosisSection(
  { dictionary }: Program,
  { diagnosis, faults: results }: Coverage,
): Section | undefined {
  if (!diagnosis || !dictionary) return undefined;
  const groups = dictionary.groups.filter(({ faults }) => faults.length > 0);
  const shared = groups
    .filter(({ faults, good }) => faults.length > 1 || good)
    .sort((a, b) => b.faults.length - a.faults.length);
  const alone = groups.filter((group) => !shared.includes(group)).flatMap(({ faults }) => faults);
  const rows = shared
    .slice(0, MOST_GROUPS)
    .map(({ faults, parts, good }) => [
      faults.length,
      [good && [tag('with the good circuit', 'undetected'), ' '], names(faults)],
      names(parts, 12),
    ]);
  return {
    id: 'diagnosis',
    title: 'Diagnosis',
    body: [
      facts([
        [
          'Named first',
          [
            `${formatEstimate(diagnosis.hitRate, 1)} of ${formatCount(diagnosis.rejectedParts, 'fresh rejected part')} have their fault in the first group named `,
            tag('graded'),
          ],
        ],
        [
          'Matching no signature',
          `${formatPercent(diagnosis.unmodelled, 1)}, which count as misses`,
        ],
        [
          'Resolution',
          `${formatCount(groups.length, 'group')} by ${diagnosis.by}; the one named first holds ${roundToDigits(diagnosis.meanGroupSize, 3)} faults on average`,
        ],
        ['Further tester time', `${seconds(diagnosis.selection.cost)}, on failing parts only`],
        diagnosis.withoutSignature.length > 0 && ['Never named', names(diagnosis.withoutSignature)],
      ]),
      heading('Ambiguity groups'),
      rows.length > 0 && [
        paragraph('The program does not tell apart the faults of one group.'),
        table([{ number: 'Size' }, 'Faults', 'Parts to suspect'], rows),
      ],
      leftOut(rows.length, shared.length, 'group', 'coverage.json has all.'),
      paragraph('Told from every other fault: ', names(alone, 100), '.'),
      locatedDeviations(results),
    ],
  };
}

/** Where the program has sweeps. Those located least often come first. */
function locatedDeviations(faults: FaultResult[]): Content {
  const all = faults
    .filter(({ located }) => located)
    .sort((a, b) => a.located!.value - b.located!.value);
  const rows = all
    .slice(0, MOST_DEVIATIONS)
    .map(({ id, located, reason }) => [name(id), formatEstimate(located!, 0), reason]);
  return (
    rows.length > 0 && [
      heading('Deviations located by the sweeps'),
      paragraph(
        tag('graded'),
        ' The share of rejected parts in which the part that drifted is named first.',
      ),
      table(['Fault', { number: 'Located' }, 'Note'], rows),
      leftOut(rows.length, all.length, 'deviation', 'They are those located least often.'),
    ]
  );
}
