import { describeLimits } from '../../../runtime/program/describe.js';
import { formatCount, formatPercent } from '../../../runtime/text/format.js';
import type { Histogram } from '../../../schemas/lot.js';
import type { Program, Test } from '../../../schemas/program.js';
import type { Distribution, ReportData } from '../../../schemas/report.js';
import { chart, type Mark, sideBySide, type Tone } from '../charts/chart.js';
import { bars, beyond, partsIn, rules } from '../charts/marks.js';
import { readingLabel } from '../figures.js';
import { leftOut, name, paragraph, type Section, tag } from '../page/blocks.js';
import type { Markup } from '../page/markup.js';

export function distributionSection(
  program: Program,
  { distributions }: ReportData,
): Section | undefined {
  if (distributions.length === 0) return undefined;
  const tests = program.steps.flatMap((step) => (step.diagnostic ? [] : step.tests));
  const byName = new Map(tests.map((test) => [test.name, test]));
  return {
    id: 'limits',
    title: 'Limits and distributions',
    body: [
      paragraph(
        tag('graded'),
        " What fresh parts read on the modelled tester. Each test shows the faults that it is relied on for and those that no one step is sure of, all weighted alike. A faulty part inside one test's limits may still fail another.",
      ),
      sideBySide(distributions.map((each) => distributionChart(each, byName.get(each.test)!))),
      leftOut(distributions.length, tests.length, 'test', 'They are the first of the program.'),
    ],
  };
}

function distributionChart(
  { good, faulty, faults, ofExcursions }: Distribution,
  test: Test,
): Markup {
  const hasFaults = partsIn(faulty) > 0;
  return chart({
    title: name(test.name),
    detail: `Test ${test.number}: ${describeLimits(test)}`,
    x: {
      ...(ofExcursions
        ? { label: "Worst point's distance from the middle", unit: 'half-widths' }
        : { label: readingLabel(test), unit: test.unit }),
      values: [good.from, good.to],
      tight: true,
    },
    y: {
      label: 'Share of parts',
      unit: '%',
      values: [0, ...sharesOf(good), ...sharesOf(faulty)].map((share) => Math.min(1, 1.1 * share)),
    },
    marks: [
      ...marksOf(good, 'good', formatCount(partsIn(good), 'good part'), hasFaults ? 1 : 0),
      ...(hasFaults
        ? marksOf(
            faulty,
            'faulty',
            `${formatCount(partsIn(faulty), 'part')} with ${formatCount(faults, 'fault')}`,
            0,
          )
        : []),
      rules('x', ofExcursions ? [1] : [test.low, test.high], 'limit', 'limits'),
    ],
  });
}

function sharesOf(histogram: Histogram): number[] {
  const parts = partsIn(histogram);
  return histogram.counts.map((count) => count / parts);
}

function marksOf(histogram: Histogram, tone: Tone, label: string, row: number): Mark[] {
  const words = (count: number): string | false =>
    count > 0 && `${formatPercent(count / partsIn(histogram), 0)} of ${tone}`;
  return [
    bars(histogram, sharesOf(histogram), tone, label),
    beyond(words(histogram.below), words(histogram.above), tone, row),
  ];
}
