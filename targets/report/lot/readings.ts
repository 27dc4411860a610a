import { wrapToLimits } from '../../../runtime/evaluator/readings.js';
import { describeLimits } from '../../../runtime/program/describe.js';
import { formatCount, formatWhole, roundToDigits } from '../../../runtime/text/format.js';
import type { LotSummary, TestSummary } from '../../../schemas/lot.js';
import type { Program, Test } from '../../../schemas/program.js';
import { chart, sideBySide } from '../charts/chart.js';
import { bars, beyond, curve, rules } from '../charts/marks.js';
import { quantity, readingLabel } from '../figures.js';
import { leftOut, name, paragraph, type Section, table, tag } from '../page/blocks.js';
import type { Content, Markup } from '../page/markup.js';

const MOST_HISTOGRAMS = 60;
const CURVE_POINTS = 120;

export function statisticsSection({ tests }: LotSummary): Section {
  const rows = tests.map((test) => [
    name(test.name),
    formatWhole(test.count),
    quantity(test.mean, test.unit),
    quantity(test.sigma, test.unit, 3),
    quantity(test.min, test.unit),
    quantity(test.max, test.unit),
    test.cpk?.toFixed(2),
    driftOf(test),
  ]);
  const numbers = ['Parts', 'Mean', 'Sigma', 'Least', 'Most', 'Cpk'].map((number) => ({ number }));
  return {
    id: 'readings',
    title: 'Readings and drift',
    body: [
      paragraph(
        "Over all parts that were judged, failed ones included. Drift is marked where the lot's median or quartiles have left those of the simulated good parts.",
      ),
      table(['Test', ...numbers, 'Drift'], rows),
    ],
  };
}

function driftOf({ drift }: TestSummary): Content {
  if (!drift) return undefined;
  const { shift, spread } = drift;
  return tag(
    `${shift > 0 ? '+' : ''}${shift.toFixed(1)} sigma, ${roundToDigits(spread, 2)} times as wide`,
    'partial',
  );
}

export function histogramSection({ steps }: Program, lot: LotSummary): Section | undefined {
  const tests = new Map(steps.flatMap((step) => step.tests.map((test) => [test.name, test])));
  const read = lot.tests.filter(({ count }) => count > 0);
  if (read.length === 0) return undefined;
  const charts = read
    .slice(0, MOST_HISTOGRAMS)
    .map((summary) => histogramOf(summary, tests.get(summary.name)!));
  return {
    id: 'histograms',
    title: 'Histograms',
    body: [
      sideBySide(charts),
      leftOut(charts.length, read.length, 'test', 'They are the first of the program.'),
    ],
  };
}

function histogramOf(summary: TestSummary, test: Test): Markup {
  const { histogram, count, diagnostic } = summary;
  const { from, to, counts, below, above } = histogram;
  const words = (parts: number): string | false => parts > 0 && formatCount(parts, 'part');
  const isCount = test.formula !== undefined && test.formula.kind !== 'dot';
  const expected = diagnostic || isCount ? undefined : expectedCounts(summary, test);
  return chart({
    title: [name(test.name), ' ', driftOf(summary)],
    detail: `Test ${test.number}: ${diagnostic ? 'read on failing parts only' : describeLimits(test)}`,
    x: {
      label: isCount ? 'Outside their bounds' : readingLabel(test),
      unit: test.unit,
      values: [from, to],
      tight: true,
    },
    y: {
      label: 'Parts',
      unit: 'count',
      values: [0, 1.1 * Math.max(1, ...counts), ...(expected?.ys ?? [])],
      whole: true,
    },
    marks: [
      bars(histogram, counts, 'good', formatCount(count, 'part')),
      expected !== undefined &&
        curve(expected.xs, expected.ys, 'muted', 'simulated good parts, as a normal'),
      !diagnostic &&
        rules('x', isCount ? [(test.high ?? 0) + 0.5] : [test.low, test.high], 'limit', 'limits'),
      beyond(words(below), words(above), 'limit'),
    ],
  });
}

/** How many parts each bar would hold. A spread narrower than a bar gives no useful curve. */
function expectedCounts(
  { histogram: { from, to, counts }, count }: TestSummary,
  test: Test,
): { xs: number[]; ys: number[] } | undefined {
  const bar = (to - from) / counts.length;
  if (!test.expected || test.expected.sigma < bar / 2) return undefined;
  const [mean, sigma] = [wrapToLimits(test.expected.mean, test), test.expected.sigma];
  const xs = Array.from(
    { length: CURVE_POINTS + 1 },
    (_, i) => from + (i * (to - from)) / CURVE_POINTS,
  );
  const peak = (count * bar) / (sigma * Math.sqrt(2 * Math.PI));
  return { xs, ys: xs.map((x) => peak * Math.exp(-(((x - mean) / sigma) ** 2) / 2)) };
}
