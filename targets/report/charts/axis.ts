import { scaleLinear, scaleLog } from 'd3-scale';
import { formatQuantity, roundToDigits } from '../../../runtime/text/format.js';

export interface AxisPlan {
  label: string;
  /** With `%`, the values are shares. */
  unit: string;
  /** The axis spans those that are finite. */
  values: Iterable<number | null>;
  log?: boolean;
  /** Ends on the values themselves, rather than on round numbers. */
  tight?: boolean;
  /** Its ticks are whole numbers. */
  whole?: boolean;
}

export interface Axis {
  /** A value's position, to a tenth of a pixel. */
  at(value: number): number;
  domain: [number, number];
  title: string;
  ticks: { at: number; text: string }[];
}

const PIXELS_PER_CHARACTER = 7.5;
/** A browser draws a path badly that runs further than this beyond the plot. */
const FURTHEST = 2e4;

/** An axis from one pixel to another. It always names its unit. */
export function axisOf(plan: AxisPlan, range: [number, number]): Axis {
  const scale = (plan.log ? scaleLog() : scaleLinear()).domain(extentOf(plan)).range(range);
  const length = Math.abs(range[1] - range[0]);
  const count = Math.max(2, Math.round(length / (range[0] < range[1] ? 70 : 42)));
  if (!plan.tight) scale.nice(count);
  const domain = scale.domain() as [number, number];
  const at = (value: number): number => {
    const pixel =
      plan.log && value <= 0 ? range[0] + Math.sign(range[0] - range[1]) * FURTHEST : scale(value);
    return Math.round(10 * Math.max(-FURTHEST, Math.min(FURTHEST, pixel))) / 10;
  };

  const spansDecades = plan.log && domain[1] / domain[0] > 8;
  const { unit, ticks } = spansDecades
    ? logTicks(plan, domain, count)
    : evenTicks(plan, domain, count);
  const widest = Math.max(...ticks.map(({ text }) => text.length));
  const room = range[0] < range[1] ? (widest + 1) * PIXELS_PER_CHARACTER : 16;
  const stride = Math.ceil((room * (ticks.length - 1)) / length) || 1;
  return {
    at,
    domain,
    title: `${plan.label} (${unit || 'ratio'})`,
    ticks: ticks
      .filter((_, i) => i % stride === 0)
      .map(({ value, text }) => ({ at: at(value), text })),
  };
}

function extentOf({ values, log }: AxisPlan): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value === null || !Number.isFinite(value) || (log && value <= 0)) continue;
    [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  if (least > most) return log ? [1, 10] : [0, 1];
  if (least < most) return [least, most];
  return least === 0 ? [0, 1] : [least - Math.abs(least) / 10, most + Math.abs(most) / 10];
}

interface Ticks {
  unit: string;
  ticks: { value: number; text: string }[];
}

/** All ticks share one prefix, which goes into the title. */
function evenTicks(plan: AxisPlan, domain: [number, number], count: number): Ticks {
  const largest = Math.max(...domain.map(Math.abs));
  const [number, unit = ''] = formatQuantity(largest, plan.unit, 12).split(/ (.*)/);
  const factor = plan.unit === '%' ? 100 : Number(number) / largest;
  const values = scaleLinear()
    .domain(domain)
    .ticks(count)
    .filter((value) => !plan.whole || Number.isInteger(value));
  const step = Math.abs(values[1] - values[0]) * factor || 1;
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-6));
  const textOf = (value: number): string =>
    decimals > 4 && largest * factor < 1e-3
      ? shortest(value * factor)
      : (value * factor).toFixed(decimals);
  return { unit, ticks: values.map((value) => ({ value, text: textOf(value) })) };
}

function logTicks({ unit }: AxisPlan, [from, to]: [number, number], count: number): Ticks {
  const [first, last] = [Math.floor(Math.log10(from)), Math.ceil(Math.log10(to))];
  const multiples = 2 * Math.log10(to / from) < count ? [1, 2, 5] : [1];
  const values = Array.from({ length: last - first + 1 }, (_, i) => first + i)
    .flatMap((exponent) => multiples.map((multiple) => Number(`${multiple}e${exponent}`)))
    .filter((value) => value >= from * 0.999 && value <= to * 1.001);
  const textOf = (value: number): string =>
    unit === 'Hz'
      ? formatQuantity(value, unit).replace(/ |Hz/g, '')
      : shortest(unit === '%' ? 100 * value : value);
  return { unit, ticks: values.map((value) => ({ value, text: textOf(value) })) };
}

function shortest(value: number): string {
  const rounded = roundToDigits(value, 9);
  return rounded !== 0 && Math.abs(Math.log10(Math.abs(rounded))) > 3.5
    ? rounded.toExponential()
    : String(rounded);
}
