import type { Program, Setting, Stimulus, Test } from '../../schemas/program.js';
import { formatPercent, formatQuantity } from '../text/format.js';

type Describers = {
  [S in Stimulus as S['kind']]: (stimulus: S, level: (value: number) => string) => string;
};

const hertz = (value: number): string => formatQuantity(value, 'Hz');

const DESCRIBERS: Describers = {
  dc: (stimulus, level) => `at ${level(stimulus.level)}`,
  sine: ({ amplitude, frequency, offset }, level) =>
    `sine, ${level(amplitude)} at ${hertz(frequency)}${offset === 0 ? '' : ` around ${level(offset)}`}`,
  prbs: ({ length, bitRate, low, high }, level) =>
    `PRBS, ${length} bits at ${hertz(bitRate)}, ${level(low)} to ${level(high)}`,
  pulse: ({ period, duty, low, high }, level) =>
    `pulse, ${formatPercent(duty, 1)} of ${formatQuantity(period, 's')}, ${level(low)} to ${level(high)}`,
  sweep: ({ levels, frequency }, level) =>
    `sweep, ${level(levels[0])} to ${level(levels[levels.length - 1])}${frequency ? ` at ${hertz(frequency)}` : ''}`,
};

/** A step's setting for people: `Vin sine, 1 V at 1.875 kHz, 85 C`. */
export function describeStep(
  { stimulus, conditions }: Setting,
  { sources }: Pick<Program, 'sources'>,
): string {
  const levelOf =
    (source: string) =>
    (value: number): string =>
      formatQuantity(
        value,
        sources.find(({ name }) => name === source)?.kind === 'current' ? 'A' : 'V',
      );
  const describe = DESCRIBERS[stimulus.kind] as (
    stimulus: Stimulus,
    level: (value: number) => string,
  ) => string;
  return [
    `${stimulus.source} ${describe(stimulus, levelOf(stimulus.source))}`,
    ...Object.entries(conditions?.levels ?? {}).map(
      ([source, level]) => `${source} at ${levelOf(source)(level)}`,
    ),
    ...(conditions?.temperature === undefined ? [] : [`${conditions.temperature} C`]),
  ].join(', ');
}

/** A test's limits for people, with enough digits to tell them apart. */
export function describeLimits({ low, high, unit, formula }: Test): string {
  if (formula?.kind === 'envelope') {
    const bounded = formula.low.filter((limit, i) => limit !== null || formula.high[i] !== null);
    return `${bounded.length} points inside their envelope`;
  }
  if (formula?.kind === 'mismatch')
    return `${formula.expected.replaceAll('X', '').length} samples at their levels`;
  if (low === null) return high === null ? 'no limits' : `at most ${formatQuantity(high, unit)}`;
  if (high === null) return `at least ${formatQuantity(low, unit)}`;
  const shared = Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low));
  const digits = Math.min(9, Math.max(4, 3 + Math.floor(shared || 0)));
  return `${formatQuantity(low, unit, digits)} to ${formatQuantity(high, unit, digits)}`;
}
