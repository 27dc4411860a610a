import type { Coverage } from '../../../schemas/coverage.js';
import type { ReportData, TimeCurve } from '../../../schemas/report.js';
import { chart, sideBySide } from '../charts/chart.js';
import { curve, dots, rules } from '../charts/marks.js';
import { type Section, tag } from '../page/blocks.js';
import type { Markup } from '../page/markup.js';

const GRADED = 'the program, as graded';

export function tradeOffSection(
  coverage: Coverage,
  { timeCurve, lossCurve }: ReportData,
): Section | undefined {
  if (!timeCurve) return undefined;
  return {
    id: 'trade-offs',
    title: 'What coverage costs',
    body: sideBySide(
      timeChart(timeCurve, coverage),
      lossCurve.length > 1 && lossChart(lossCurve, coverage),
    ),
  };
}

function timeChart({ steps, attainable }: TimeCurve, { coverage, selection }: Coverage): Markup {
  const points = steps.map(({ seconds, coverage }): [number, number] => [seconds, coverage]);
  // A step catches nothing until it has ended.
  const stairs = [
    [0, 0],
    ...points.flatMap((point, i) => [[point[0], points[i - 1]?.[1] ?? 0], point]),
  ];
  return chart({
    title: ['Coverage against tester time ', tag('estimate')],
    detail: 'From the search: what the program has caught after each step.',
    x: { label: 'Tester time', unit: 's', values: [0, 1.05 * selection.cost] },
    y: { label: 'Coverage', unit: '%', values: [0, 1] },
    marks: [
      rules('y', [attainable], 'muted', 'with every candidate'),
      curve(
        stairs.map(([time]) => time),
        stairs.map(([, share]) => share),
        'good',
        'after each step',
      ),
      dots(points, 'good', undefined, 5),
      dots([[selection.cost, coverage.value]], 'ink', GRADED),
    ],
  });
}

function lossChart(points: ReportData['lossCurve'], { coverage, yieldLoss }: Coverage): Markup {
  const [losses, shares] = [
    points.map((point) => point.yieldLoss),
    points.map((point) => point.coverage),
  ];
  const least = Math.min(coverage.value, ...shares);
  return chart({
    title: ['Coverage against yield loss ', tag('graded')],
    detail: 'The graded parts, with all limits moved in or out together.',
    x: {
      label: 'Yield loss',
      unit: '%',
      values: [...losses, yieldLoss.value],
      log: true,
      tight: true,
    },
    y: {
      label: 'Coverage',
      unit: '%',
      values: [Math.max(0, least - 0.02), Math.min(1, Math.max(coverage.value, ...shares) + 0.02)],
    },
    marks: [
      curve(losses, shares, 'good', 'other limits'),
      yieldLoss.value > 0 && dots([[yieldLoss.value, coverage.value]], 'ink', GRADED),
    ],
  });
}
