import { roundToDigits } from '../../../runtime/text/format.js';
import type { Coverage } from '../../../schemas/coverage.js';
import type { PatternResult } from '../../../schemas/patterns.js';
import type { Program } from '../../../schemas/program.js';
import { chart, sideBySide } from '../charts/chart.js';
import { curve } from '../charts/marks.js';
import { type Row, rowChart } from '../charts/row-chart.js';
import { heading, leftOut, name, paragraph, type Section, table, tag } from '../page/blocks.js';
import type { Content, Markup } from '../page/markup.js';

const MOST = { faults: 60, analyses: 10 };

export function patternSection(program: Program, { patterns = [] }: Coverage): Section | undefined {
  if (patterns.length === 0) return undefined;
  return {
    id: 'patterns',
    title: 'PRBS analyses',
    body: [
      paragraph(
        tag('estimate'),
        ' From the nominal part with each fault: how the analyses of one capture compare, whether or not the program uses them.',
      ),
      patterns.map((pattern) => [
        heading('Step ', name(pattern.step)),
        sideBySide(analysisChart(pattern), impulseCharts(pattern, program)),
        sightings(pattern),
      ]),
    ],
  };
}

function analysisChart({ analyses, faults }: PatternResult): Markup {
  const rows = analyses.map(({ signal, measure, seen, best }): Row => ({
    label: `${measure} ${signal}`,
    spans: [
      { from: 0, to: seen, tone: 'good', stroke: 'area', label: 'seen' },
      { from: 0, to: best, tone: 'good', stroke: 'solid', label: 'shown best' },
    ],
    text: `${seen}, ${best}`,
  }));
  const x = {
    label: 'Faults',
    unit: 'count',
    values: [0, faults.length],
    whole: true,
    tight: true,
  };
  return rowChart({ title: 'Faults that each analysis sees', x, rows });
}

function impulseCharts(
  { step, impulseResponses }: PatternResult,
  { steps, signals, sources }: Program,
): Markup[] {
  const { source } = steps.find(({ id }) => id === step)!.stimulus;
  const unitOf = (wanted: string): string =>
    [...signals, ...sources].find((each) => each.name === wanted)?.kind === 'current' ? 'A' : 'V';
  return impulseResponses.map(({ signal, interval, values }) => {
    const times = values.map((_, i) => i * interval);
    return chart({
      title: `Impulse response of ${signal}`,
      detail: 'From its correlation with the pattern.',
      x: { label: 'Time', unit: 's', values: times, tight: true },
      y: { label: 'Response', unit: `${unitOf(signal)}/${unitOf(source)}/s`, values },
      marks: [curve(times, values, 'good')],
    });
  });
}

function sightings({ analyses: all, faults }: PatternResult): Content {
  const analyses = all.slice(0, MOST.analyses);
  const rows = faults.slice(0, MOST.faults).map(({ id, best, sightings }) => [
    name(id),
    ...analyses.map(({ signal, measure }) => {
      const isThis = (other: { signal: string; measure: string } | null): boolean =>
        other?.signal === signal && other.measure === measure;
      const sighting = sightings.find(isThis);
      const text = sighting?.instances
        ? `${sighting.instances} (${roundToDigits(sighting.cv, 2)})`
        : '–';
      return isThis(best) ? tag(text, 'detected') : text;
    }),
  ]);
  const columns = analyses.map(({ signal, measure }) => ({ number: `${measure} ${signal}` }));
  return (
    rows.length > 0 && [
      paragraph(
        'Points outside their bounds, and in brackets the coefficient of variation. The analysis with the widest margin is marked.',
      ),
      table(['Fault', ...columns], rows),
      leftOut(rows.length, faults.length, 'fault', 'coverage.json has all.'),
    ]
  );
}
