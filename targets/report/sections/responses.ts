import { formatCount, formatQuantity } from '../../../runtime/text/format.js';
import type { Coverage, DetectionRange, TestRange } from '../../../schemas/coverage.js';
import type { Program } from '../../../schemas/program.js';
import type { FrequencyResponse, ReportData } from '../../../schemas/report.js';
import { sideBySide } from '../charts/chart.js';
import { curveCharts } from '../charts/curves.js';
import { rules } from '../charts/marks.js';
import { type Row, rowChart } from '../charts/row-chart.js';
import { describeConditions, readingLabel } from '../figures.js';
import {
  heading,
  leftOut,
  name,
  names,
  paragraph,
  type Section,
  table,
  tag,
} from '../page/blocks.js';
import type { Content, Markup } from '../page/markup.js';

const FREQUENCY = { label: 'Frequency', unit: 'Hz', log: true };
const CHOSEN = 'tested by the program';
const MOST_FAULTS = 40;
const hertz = (frequency: number): string => formatQuantity(frequency, 'Hz');

export function responseSection(
  program: Program,
  coverage: Coverage,
  { responses }: ReportData,
): Section | undefined {
  if (responses.length === 0) return undefined;
  return {
    id: 'responses',
    title: 'Frequency responses',
    body: [
      paragraph(
        tag('estimate'),
        " From the search: the small-signal response, in the limits that a test at each frequency would get. The program's own limits were set later, on more parts.",
      ),
      responses.map((response) => sideBySide(responseCharts(response))),
      rangeCharts(coverage, responses),
      fewestRanges(coverage.fewestRanges ?? [], program),
    ],
  };
}

function responseCharts(response: FrequencyResponse): Markup[] {
  const { stimulus, setting, chosen } = response;
  const caption = {
    title: [`${readingLabel(response)} in `, name(stimulus)],
    detail:
      chosen.length > 0
        ? `${setting}. Tested at ${chosen.map(hertz).join(', ')}.`
        : `${setting}. Not in the program.`,
  };
  return curveCharts(
    response,
    caption,
    FREQUENCY,
    chosen.length > 0 ? [rules('x', chosen, 'ink', CHOSEN)] : [],
  );
}

function isOf({
  stimulus,
  signal,
  measure,
}: FrequencyResponse): (range: Pick<DetectionRange, 'stimulus' | 'signal' | 'measure'>) => boolean {
  return (range) =>
    range.stimulus === stimulus && range.signal === signal && range.measure === measure;
}

/** Where a stimulus has several settings, a row holds the ranges of them all. */
function rangeCharts({ faults }: Coverage, all: FrequencyResponse[]): Content {
  const responses = all.filter((response, i) => all.findIndex(isOf(response)) === i);
  const decades = (ranges: DetectionRange[] = []): number =>
    ranges.reduce((sum, { from, to }) => sum + Math.log10(to / from), 0);
  const seen = faults.filter(({ ranges, sameAs }) => ranges?.length && !sameAs);
  const narrowest = new Set(
    seen.toSorted((a, b) => decades(a.ranges) - decades(b.ranges)).slice(0, MOST_FAULTS),
  );
  if (narrowest.size === 0) return undefined;
  const charts = responses.map((response) =>
    rowChart({
      title: [`${readingLabel(response)} in `, name(response.stimulus)],
      x: { ...FREQUENCY, values: response.x, tight: true },
      rows: seen
        .filter((fault) => narrowest.has(fault))
        .map(({ id, ranges }): Row => ({
          label: id,
          spans: ranges!.filter(isOf(response)).map(({ from, to }) => ({
            from: Math.max(from, response.x[0]),
            to: Math.min(to, response.x.at(-1)!),
            tone: 'good',
            stroke: 'area',
            label: 'outside the limits',
          })),
        })),
      rules: { values: all.filter(isOf(response)).flatMap(({ chosen }) => chosen), label: CHOSEN },
    }),
  );
  return [
    heading('Detection ranges'),
    paragraph(
      'Where the nominal part with each fault lies outside those limits. A fault that has no range, or no steady state, is not listed. Where a stimulus has several settings, their ranges overlap.',
    ),
    sideBySide(charts),
    leftOut(
      narrowest.size,
      seen.length,
      'fault',
      'They have the narrowest ranges; coverage.json has all.',
    ),
  ];
}

function fewestRanges(ranges: TestRange[], program: Program): Content {
  const rows = ranges.map((range) => [
    [`${readingLabel(range)} in `, name(range.stimulus), siblingOf(range, program)],
    `${hertz(range.from)} to ${hertz(range.to)}`,
    hertz(range.frequency),
    [`${formatCount(range.faults.length, 'fault')}: `, names(range.faults, 6)],
  ]);
  return (
    rows.length > 0 && [
      heading('The fewest ranges that hold every such fault'),
      table(['Measurement', { number: 'Range' }, { number: 'Best at' }, 'Shows best'], rows),
    ]
  );
}

/** Which of a stimulus's several settings a range belongs to. */
function siblingOf({ amplitude, offset, conditions }: TestRange, program: Program): Content {
  return (
    amplitude !== undefined && [
      `, amplitude ${amplitude} around ${offset}`,
      describeConditions(conditions, program),
    ]
  );
}
