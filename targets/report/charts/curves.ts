import type { Curves, Series } from '../../../schemas/report.js';
import { readingLabel } from '../figures.js';
import type { Markup } from '../page/markup.js';
import type { AxisPlan } from './axis.js';
import { type Caption, chart, type Mark, type Tone } from './chart.js';
import { band, curve } from './marks.js';

const FAULT_TONES: Tone[] = ['faulty', 'second', 'third'];
/** The close-up shows so many times the band's usual reach, to either side. */
const CLOSE_UP = 3;
const DECADES_FOR_A_LOG_AXIS = 1.5;

/** The nominal part in its band, and beside it a close-up of the differences from that part. */
export function curveCharts(
  curves: Curves,
  caption: Caption,
  x: Omit<AxisPlan, 'values'>,
  more: Mark[] = [],
): Markup[] {
  const { nominal, low, high, faulty, unit } = curves;
  const xAxis = { ...x, values: curves.x, tight: true };
  const marksOf = (view: (series: Series) => Series): (Mark | false)[] => [
    low.length > 0 && band(curves.x, view(low), view(high), 'good', 'within limits'),
    ...faulty.map(({ id, values }, f) => curve(curves.x, view(values), FAULT_TONES[f], id)),
    curve(curves.x, view(nominal), 'good', 'nominal'),
    ...more,
  ];
  const measured = low.length > 0 ? [low, high] : faulty.map(({ values }) => values);
  const log = Boolean(x.log) && spansDecades(curves);
  const whole = chart({
    ...caption,
    x: xAxis,
    y: {
      label: readingLabel(curves),
      unit,
      log,
      tight: log,
      values: log
        ? nominal.flatMap((value) => [value! / 2, value! * 2])
        : [...nominal, ...measured.flat()],
    },
    marks: marksOf((series) => series),
  });

  // A response that falls by decades has a band that shrinks with it, so it is compared as a share.
  const difference = (series: Series): Series =>
    series.map((value, i) =>
      value === null || nominal[i] === null ? null : (value - nominal[i]) / (log ? nominal[i] : 1),
    );
  const reaches = measured
    .flatMap(difference)
    .filter((value) => value !== null)
    .map(Math.abs)
    .sort((a, b) => a - b);
  if (reaches.length === 0) return [whole];
  const reach =
    low.length > 0 ? CLOSE_UP * reaches[Math.floor(0.75 * reaches.length)] : reaches.at(-1)!;
  const closeUp = chart({
    title: 'The same, as a difference from the nominal part',
    detail:
      faulty.length > 0
        ? 'The faults drawn are those caught nearest to the limits.'
        : 'No fault lies beyond these limits.',
    x: xAxis,
    y: { label: 'Difference', unit: log ? '%' : unit, values: [-reach, reach] },
    marks: marksOf(difference),
  });
  return [whole, closeUp];
}

function spansDecades({ nominal, unit }: Curves): boolean {
  const values = nominal.filter((value) => value !== null);
  const least = Math.min(...values);
  return (
    unit !== 'deg' && least > 0 && Math.log10(Math.max(...values) / least) > DECADES_FOR_A_LOG_AXIS
  );
}
