import { formatDeviation, roundToDigits } from '../../../runtime/text/format.js';
import type { Coverage } from '../../../schemas/coverage.js';
import { leftOut, name, paragraph, type Section, table } from '../page/blocks.js';

const MOST = { parts: 60, tests: 4 };

export function sensitivitySection({
  smallestDetected,
  sensitivities = {},
}: Coverage): Section | undefined {
  const parts = Object.entries(smallestDetected);
  if (parts.length === 0) return undefined;
  const tests = (Object.values(sensitivities).at(0) ?? [])
    .slice(0, MOST.tests)
    .map(({ test }) => test);
  const deviation = (share: number | null): string =>
    share === null ? 'none' : formatDeviation(share);
  const rows = parts.slice(0, MOST.parts).map(([part, { down, up }]) => [
    name(part),
    deviation(down),
    deviation(up),
    ...tests.map((wanted) => {
      const value = sensitivities[part]?.find(({ test }) => test === wanted)?.differential ?? null;
      return value === null ? '–' : roundToDigits(Number(value.toFixed(3)), 3);
    }),
  ]);
  return {
    id: 'deviations',
    title: 'Smallest deviations detected',
    body: [
      paragraph(
        'How far each part must move before the program rejects an otherwise nominal circuit, on a tester without noise. ',
        tests.length > 0 &&
          "For the first tests, under each name is its sensitivity: the reading's relative change over the part's.",
      ),
      table(
        ['Part', { number: 'Down' }, { number: 'Up' }, ...tests.map((test) => ({ number: test }))],
        rows,
      ),
      leftOut(rows.length, parts.length, 'part', 'coverage.json has all.'),
    ],
  };
}
