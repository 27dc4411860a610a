import { area, line } from 'd3-shape';
import type { Histogram } from '../../../schemas/lot.js';
import type { Series } from '../../../schemas/report.js';
import { el } from '../page/markup.js';
import type { Frame, Mark, Tone } from './chart.js';

type Point = [number, number];

/** A point without a value breaks the line. */
export function curve(
  xs: readonly number[],
  ys: Series,
  tone: Tone,
  label?: string,
  stroke: 'line' | 'dashed' = 'line',
): Mark {
  const draw: Mark['draw'] = ({ x, y }) => {
    const path = line<number>(
      (value) => x.at(value),
      (_, i) => y.at(ys[i]!),
    ).defined((_, i) => ys[i] !== null);
    return el('path', {
      class: stroke === 'line' ? 'line' : 'line dashed',
      d: path(xs) ?? undefined,
    });
  };
  return { tone, stroke, label, draw };
}

/** Between two bounds. With only one it runs to the chart's edge, and with none it is broken. */
export function band(
  xs: readonly number[],
  low: Series,
  high: Series,
  tone: Tone,
  label: string,
): Mark {
  const draw: Mark['draw'] = ({ x, y }) => {
    const path = area<number>(
      (value) => x.at(value),
      (_, i) => y.at(low[i] ?? y.domain[0]),
      (_, i) => y.at(high[i] ?? y.domain[1]),
    ).defined((_, i) => low[i] !== null || high[i] !== null);
    return el('path', { class: 'area', d: path(xs) ?? undefined });
  };
  return { tone, stroke: 'area', label, draw };
}

export function dots(points: readonly Point[], tone: Tone, label?: string, size = 8): Mark {
  const draw: Mark['draw'] = ({ x, y }) =>
    el('path', {
      class: 'dots',
      'stroke-width': size,
      d: points.map(([a, b]) => `M${x.at(a)},${y.at(b)}h0`).join(''),
    });
  return { tone, stroke: 'dots', label, draw };
}

/** Lines across the whole chart, at some values of one axis. */
export function rules(axis: keyof Frame, values: Series, tone: Tone, label?: string): Mark {
  const draw: Mark['draw'] = ({ x, y }) => {
    const [[left, right], [bottom, top]] = [x.domain.map(x.at), y.domain.map(y.at)];
    const lines = values
      .filter((value) => value !== null)
      .map((value) =>
        axis === 'x' ? `M${x.at(value)},${bottom}V${top}` : `M${left},${y.at(value)}H${right}`,
      );
    return el('path', { class: 'line dashed', d: lines.join('') });
  };
  return { tone, stroke: 'dashed', label, draw };
}

export function partsIn({ counts, below, above }: Histogram): number {
  return counts.reduce((sum, count) => sum + count, below + above);
}

/** The outline of a histogram whose bars have these heights. */
export function bars(
  { from, to }: Histogram,
  heights: readonly number[],
  tone: Tone,
  label: string,
): Mark {
  const draw: Mark['draw'] = ({ x, y }) => {
    const steps = heights.map((height, i) => {
      // A single part must show, however many the tallest bar holds.
      const top = height > 0 ? Math.min(y.at(height), y.at(0) - 2) : y.at(0);
      return `V${top}H${x.at(from + ((i + 1) * (to - from)) / heights.length)}`;
    });
    return el('path', {
      class: 'area',
      d: `M${x.at(from)},${y.at(0)}${steps.join('')}V${y.at(0)}Z`,
    });
  };
  return { tone, stroke: 'area', label, draw };
}

/** Words in the top corners, for what lies beyond the two ends. `row` counts lines from the top. */
export function beyond(below: string | false, above: string | false, tone: Tone, row = 0): Mark {
  const draw: Mark['draw'] = ({ x, y }) => {
    const [[left, right], top] = [x.domain.map(x.at), y.at(y.domain[1]) + 14 * (row + 1)];
    return [
      below && el('text', { class: 'solid', x: left + 4, y: top }, `← ${below}`),
      above &&
        el('text', { class: 'solid', x: right - 4, y: top, 'text-anchor': 'end' }, `${above} →`),
    ];
  };
  return { tone, stroke: 'solid', draw };
}
