import { formatEstimate } from '../../../runtime/text/estimate.js';
import { formatQuantity } from '../../../runtime/text/format.js';
import type { Coverage } from '../../../schemas/coverage.js';
import { seconds } from '../figures.js';
import { facts, name, names, paragraph, type Section, table, tag } from '../page/blocks.js';

export function decompositionSection({ decomposition }: Coverage): Section | undefined {
  if (!decomposition) return undefined;
  const { subnetworks, cuts, singleFaults, doubleFaults, falseAlarms, cost } = decomposition;
  return {
    id: 'decomposition',
    title: 'Locating a faulty subnetwork',
    body: [
      paragraph(
        tag('graded'),
        ' On a failing part, the currents at each cut are checked for balance. A fault is located where its subnetwork, and no other, is named first.',
      ),
      facts([
        ['Single faults located', formatEstimate(singleFaults, 1)],
        doubleFaults && ['Double faults located', formatEstimate(doubleFaults, 1)],
        ['False alarms on good parts', formatEstimate(falseAlarms)],
        ['Further tester time', `${seconds(cost)}, on failing parts only`],
      ]),
      table(
        ['Subnetwork', 'Parts', { number: 'Located' }],
        subnetworks.map((each) => [
          name(each.name),
          names(each.parts),
          each.located ? formatEstimate(each.located, 1) : 'no rejected part',
        ]),
      ),
      table(
        ['Cut', 'Between', { number: 'Largest current' }],
        cuts.map(({ node, subnetworks: between, current, tooSmall }) => [
          name(node),
          names(between),
          [
            tooSmall && [tag('too small to trust', 'partial'), ' '],
            formatQuantity(current, 'A', 3),
          ],
        ]),
      ),
    ],
  };
}
