import { formatPercent, formatQuantity, roundToDigits } from '../../runtime/text/format.js';
import type { Estimate } from '../../schemas/coverage.js';
import type { Conditions, Program, Test } from '../../schemas/program.js';

const MEASURE_LABELS: Record<string, string> = {
  dc: 'DC level',
  rms: 'RMS',
  digitized: 'Samples',
  polynomial: 'Coefficient',
  fourier: 'Fourier term',
  wavelet: 'Wavelet term',
};

export function seconds(time: number): string {
  return formatQuantity(time, 's', 3);
}

/** It takes a further decimal where both ends would read the same. */
export function interval({ low, high }: Omit<Estimate, 'value'>, decimals = 2): string {
  const isBlurred = formatPercent(low, decimals) === formatPercent(high, decimals);
  return [low, high].map((end) => formatPercent(end, decimals + Number(isBlurred))).join(' to ');
}

/** A value that may be missing. */
export function quantity(value: number | null | undefined, unit: string, digits = 4): string {
  return value === null || value === undefined ? '' : formatQuantity(value, unit, digits);
}

/** What a reading is, to start an axis's title: `Gain of v(out)`. */
export function readingLabel({
  measure,
  signal,
  performance,
}: Pick<Test, 'measure' | 'signal' | 'performance'>): string {
  if (performance) return `Estimate of ${performance}`;
  return `${MEASURE_LABELS[measure] ?? measure[0].toUpperCase() + measure.slice(1)} of ${signal}`;
}

/** A figure of which, once it is large, only that matters. */
export function ratio(value: number): string {
  return value > 1000 ? '> 1,000' : String(roundToDigits(Number(value.toFixed(3)), 3));
}

/** A signal's or a source's. */
export function unitOf(wanted: string, { sources }: Program): string {
  const isCurrent =
    wanted.startsWith('i(') ||
    sources.some(({ name, kind }) => name === wanted && kind === 'current');
  return isCurrent ? 'A' : 'V';
}

export function levelOf(source: string, level: number, program: Program): string {
  return formatQuantity(level, unitOf(source, program));
}

/** To follow other words: `, Vdd at 3 V, 85 C`. */
export function describeConditions(
  { levels = {}, temperature }: Conditions = {},
  program: Program,
): string {
  const each = Object.entries(levels).map(
    ([source, level]) => `, ${source} at ${levelOf(source, level, program)}`,
  );
  return each.join('') + (temperature === undefined ? '' : `, ${temperature} C`);
}
