import type { Coverage } from '../../../schemas/coverage.js';
import type { PatternAnalysis, PatternResult } from '../../../schemas/patterns.js';
import type { Program } from '../../../schemas/program.js';
import { chart, sideBySide } from '../charts/chart.js';
import { curve } from '../charts/marks.js';
import { type Row, rowChart } from '../charts/row-chart.js';
import { ratio, unitOf } from '../figures.js';
import { heading, leftOut, name, paragraph, type Section, table, tag } from '../page/blocks.js';
import type { Content, Markup } from '../page/markup.js';

const MOST = { faults: 40, signals: 3 };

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
        sideBySide(
          pattern.analyses.length > 1 && analysisChart(pattern),
          impulseCharts(pattern, program),
        ),
        pattern.analyses.length > 1 && sightings(pattern),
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

function impulseCharts({ step, impulseResponses }: PatternResult, program: Program): Markup[] {
  const { source } = program.steps.find(({ id }) => id === step)!.stimulus;
  return impulseResponses.map(({ signal, interval, values }) => {
    const times = values.map((_, i) => i * interval);
    return chart({
      title: `Impulse response of ${signal}`,
      detail: 'From its correlation with the pattern.',
      x: { label: 'Time', unit: 's', values: times, tight: true },
      y: {
        label: 'Response',
        unit: `${unitOf(signal, program)}/${unitOf(source, program)}/s`,
        values,
      },
      marks: [curve(times, values, 'good')],
    });
  });
}

function sightings({ analyses, faults }: PatternResult): Content {
  const shown = faults.slice(0, MOST.faults);
  const signals = [...new Set(analyses.map(({ signal }) => signal))].slice(0, MOST.signals);
  const tables = signals.map((signal) => {
    const own = analyses.filter((analysis) => analysis.signal === signal);
    return table(
      [`Fault, at ${signal}`, ...own.map(({ measure }) => ({ number: measure }))],
      shown.map((fault) => [name(fault.id), ...own.map((analysis) => cellOf(fault, analysis))]),
    );
  });
  return (
    shown.length > 0 && [
      paragraph(
        'Points outside their bounds, and in brackets the coefficient of variation. The analysis with the widest margin is marked.',
      ),
      tables,
      leftOut(shown.length, faults.length, 'fault', 'coverage.json has all.'),
    ]
  );
}

function cellOf(
  { best, sightings }: PatternResult['faults'][number],
  { signal, measure }: PatternAnalysis,
): Content {
  const isThis = (other: typeof best): boolean =>
    other?.signal === signal && other.measure === measure;
  const sighting = sightings.find(isThis);
  const text = sighting?.instances ? `${sighting.instances} (${ratio(sighting.cv)})` : '–';
  return isThis(best) ? tag(text, 'detected') : text;
}
