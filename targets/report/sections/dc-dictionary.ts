import { formatCount, roundToDigits } from '../../../runtime/text/format.js';
import type { Coverage } from '../../../schemas/coverage.js';
import type {
  DcDictionaryResult,
  DictionarySignal,
  NodeChoice,
} from '../../../schemas/dc-methods.js';
import type { Program } from '../../../schemas/program.js';
import { sideBySide } from '../charts/chart.js';
import { type Row, rowChart } from '../charts/row-chart.js';
import { unitOf } from '../figures.js';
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

const MOST = { signals: 40, charts: 8, sets: 24 };

export function dcDictionarySection(
  program: Program,
  { dcDictionary: result }: Coverage,
): Section | undefined {
  if (!result) return undefined;
  return {
    id: 'dc-dictionary',
    title: 'DC fault dictionary',
    body: [
      paragraph(
        tag('estimate'),
        ` From the search, over ${formatCount(result.faults, 'fault')}. Test nodes that the program may read: `,
        names(result.chosen),
        '.',
        result.unknown.length > 0 && [
          ' Left out, as they could not be simulated: ',
          names(result.unknown),
          '.',
        ],
      ),
      choiceTable(result),
      heading('Each signal'),
      signalTable(result.signals, program),
      setCharts(result, program),
    ],
  };
}

function choiceTable(result: DcDictionaryResult): Markup {
  const rowOf = (title: string, choice: NodeChoice & { optimal?: boolean }): Content[] => [
    choice.optimal === false ? `${title} (not proven)` : title,
    names(choice.testNodes, 12),
    choice.detected.length,
    choice.isolated.length,
  ];
  return table(
    ['Choice', 'Test nodes', { number: 'Detected' }, { number: 'Isolated' }],
    [
      rowOf('The observed signals alone', result.observed),
      rowOf('By sensitivity factor', result.bySensitivity),
      rowOf('Fewest to detect', result.fewestToDetect),
      rowOf('Fewest to isolate', result.fewestToIsolate),
      rowOf('Every test node', result.allNodes),
    ],
  );
}

function signalTable(signals: DictionarySignal[], program: Program): Content {
  const rows = signals
    .slice(0, MOST.signals)
    .map(({ signal, testNode, sensitivityFactor, alone, withObserved }) => [
      name(signal),
      testNode ? 'test node' : 'observed',
      `${roundToDigits(sensitivityFactor, 3)} ${unitOf(signal, program)}²`,
      `${alone.detected}, ${alone.isolated}`,
      `${withObserved.detected}, ${withObserved.isolated}`,
    ]);
  const numbers = ['Sensitivity factor', 'Alone: detected, isolated', 'With the observed signals'];
  return [
    table(['Signal', 'Role', ...numbers.map((number) => ({ number }))], rows),
    leftOut(rows.length, signals.length, 'signal', 'coverage.json has all.'),
  ];
}

/** For the readings that the program takes. */
function setCharts({ signals }: DcDictionaryResult, program: Program): Content {
  const isRead = (signal: string, step: string): boolean =>
    program.steps.some(
      ({ id, tests }) => id === step && tests.some((test) => test.signal === signal),
    );
  const readings = signals
    .flatMap(({ signal, steps }) => steps.map((each) => ({ signal, ...each })))
    .filter(({ signal, step, sets }) => isRead(signal, step) && sets.length <= MOST.sets);
  const charts = readings.slice(0, MOST.charts).map(({ signal, step, sets }) => {
    const rows = sets.map(({ low, high, faults, good }): Row => ({
      label: good
        ? `good, and ${formatCount(faults.length, 'fault')}`
        : faults.length > 1
          ? `${faults[0]} and ${faults.length - 1} more`
          : faults[0],
      spans: [{ from: low, to: high, tone: good ? 'good' : 'faulty', stroke: 'solid' }],
    }));
    const x = {
      label: signal,
      unit: unitOf(signal, program),
      values: sets.flatMap(({ low, high }) => [low, high]),
    };
    return rowChart({ title: [name(signal), ' in ', name(step)], x, rows });
  });
  return (
    charts.length > 0 && [
      heading('Ambiguity sets'),
      paragraph('The ranges that one reading tells apart, and the faults that lie in each.'),
      sideBySide(charts),
      leftOut(charts.length, readings.length, 'reading', 'coverage.json has all.'),
    ]
  );
}
