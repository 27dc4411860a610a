import { type Content, el, type Markup } from '../page/markup.js';
import { type Axis, axisOf, type AxisPlan } from './axis.js';

/** A colour of report.css. */
export type Tone = 'good' | 'faulty' | 'limit' | 'ink' | 'muted' | 'second' | 'third';
export type Stroke = 'line' | 'dashed' | 'area' | 'solid' | 'dots';

export interface Frame {
  x: Axis;
  y: Axis;
}

/** Something drawn in a chart. With a label it is in the legend too. */
export interface Mark {
  tone: Tone;
  stroke: Stroke;
  label?: string;
  draw(frame: Frame): Content;
}

export interface Caption {
  title: Content;
  detail?: Content;
}

interface Chart extends Caption {
  x: AxisPlan;
  y: AxisPlan;
  marks: (Mark | false)[];
  wide?: boolean;
}

export const WIDTH = { half: 500, whole: 1024 };
const HEIGHT = 250;
const MARGIN = { top: 10, right: 26, bottom: 40 };
export const CHARACTER = 7;

/** A figure with two axes, as inline SVG. What lies beyond the axes is cut off. */
export function chart(plan: Chart): Markup {
  const width = plan.wide ? WIDTH.whole : WIDTH.half;
  const [top, bottom, right] = [MARGIN.top, HEIGHT - MARGIN.bottom, width - MARGIN.right];
  const y = axisOf(plan.y, [bottom, top]);
  const left = 28 + CHARACTER * Math.max(4, ...y.ticks.map(({ text }) => text.length));
  const x = axisOf(plan.x, [left, right]);
  const marks = plan.marks.filter((mark) => mark !== false);
  // A nested picture clips what it holds, and needs no id as a clip path would.
  const box = { x: left - 4, y: top - 4, width: right - left + 8, height: bottom - top + 8 };
  const drawing = picture(
    width,
    HEIGHT,
    `${y.title} against ${x.title}`,
    y.ticks.map(({ at, text }) => [
      el('line', { class: 'grid', x1: left, x2: right, y1: at, y2: at }),
      el('text', { x: left - 6, y: at + 4, 'text-anchor': 'end' }, text),
    ]),
    el(
      'text',
      {
        class: 'label',
        transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)`,
        'text-anchor': 'middle',
      },
      y.title,
    ),
    bottomAxis(x, top, bottom),
    el(
      'svg',
      { ...box, viewBox: Object.values(box).join(' ') },
      marks.map((mark) => el('g', { class: mark.tone }, mark.draw({ x, y }))),
    ),
  );
  return figure(plan, drawing, legend(marks));
}

export function bottomAxis(x: Axis, top: number, bottom: number): Content {
  const [left, right] = x.domain.map(x.at);
  return [
    x.ticks.map(({ at, text }) => [
      el('line', { class: 'grid', x1: at, x2: at, y1: top, y2: bottom + 4 }),
      el('text', { x: at, y: bottom + 17, 'text-anchor': 'middle' }, text),
    ]),
    el('path', { class: 'axis', d: `M${left},${top}V${bottom}H${right}` }),
    el(
      'text',
      { class: 'label', x: (left + right) / 2, y: bottom + 35, 'text-anchor': 'middle' },
      x.title,
    ),
  ];
}

export function picture(
  width: number,
  height: number,
  description: string,
  ...content: Content[]
): Markup {
  return el(
    'svg',
    { class: 'plot', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': description },
    content,
  );
}

export function figure({ title, detail }: Caption, ...content: Content[]): Markup {
  return el(
    'figure',
    {},
    el('figcaption', {}, title, detail && el('span', { class: 'note' }, detail)),
    content,
  );
}

export function legend(keys: readonly Omit<Mark, 'draw'>[]): Markup {
  const items = keys.map(
    ({ label, tone, stroke }) =>
      label && el('li', {}, el('i', { class: `${stroke} ${tone}` }), label),
  );
  return el('ul', { class: 'legend' }, items);
}

/** Charts, two to a row. */
export function sideBySide(...charts: Content[]): Markup {
  return el('div', { class: 'plots' }, charts);
}

/** A name as SVG text, cut to `most` characters, and whole under the pointer. */
export function shortName(text: string, most: number): Content {
  const half = (most - 1) / 2;
  if (text.length <= most) return text;
  return [
    el('title', {}, text),
    `${text.slice(0, Math.floor(half))}…${text.slice(-Math.ceil(half))}`,
  ];
}
