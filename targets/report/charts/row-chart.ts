import { el, type Markup } from '../page/markup.js';
import { axisOf, type AxisPlan } from './axis.js';
import {
  bottomAxis,
  type Caption,
  CHARACTER,
  figure,
  legend,
  type Mark,
  picture,
  shortName,
  WIDTH,
} from './chart.js';

type Key = Omit<Mark, 'draw'>;

export interface Row {
  label: string;
  spans: (Key & { from: number; to: number })[];
  /** Stands to the right of the row. */
  text?: string;
}

interface RowChart extends Caption {
  x: AxisPlan;
  rows: Row[];
  /** Values to mark across all rows. */
  rules?: { values: number[]; label: string };
  wide?: boolean;
}

const ROW = 17;
const TOP = 6;

/** A row for each name, with bars along one axis. */
export function rowChart(plan: RowChart): Markup {
  const { rows, rules, wide } = plan;
  const [width, most] = wide ? [WIDTH.whole, 48] : [WIDTH.half, 26];
  const left = 12 + CHARACTER * Math.min(most, Math.max(...rows.map(({ label }) => label.length)));
  const right = width - 18 - CHARACTER * Math.max(...rows.map(({ text = '' }) => text.length));
  const bottom = TOP + ROW * rows.length + 2;
  const x = axisOf(plan.x, [left, right]);
  const drawn = rows.map(({ label, spans, text }, r) => {
    const top = TOP + ROW * r;
    return [
      el(
        'text',
        { class: 'label', x: left - 6, y: top + 12, 'text-anchor': 'end' },
        shortName(label, most),
      ),
      spans.map(({ from, to, tone, stroke }) => {
        const length = Math.max(from < to || from !== 0 ? 1.5 : 0, x.at(to) - x.at(from));
        return el('rect', {
          class: `${stroke} ${tone}`,
          x: x.at(from),
          y: top + 3,
          width: length.toFixed(1),
          height: ROW - 6,
        });
      }),
      text && el('text', { x: right + 8, y: top + 12 }, text),
    ];
  });
  const marked = rules?.values.map((value) => `M${x.at(value)},0V${bottom}`).join('');
  const keys = new Map(
    rows.flatMap(({ spans }) => spans.map((span): [unknown, Key] => [span.label, span])),
  );
  if (marked) keys.set(rules, { tone: 'ink', stroke: 'dashed', label: rules!.label });
  return figure(
    plan,
    picture(
      width,
      bottom + 40,
      x.title,
      bottomAxis(x, TOP, bottom),
      drawn,
      marked && el('path', { class: 'line dashed ink', d: marked }),
    ),
    legend([...keys.values()]),
  );
}
