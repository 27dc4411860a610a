import { formatQuantity } from '../../runtime/text/format.js';
import type { Program, Step, Stimulus } from '../../schemas/program.js';

/** A step's stimulus and conditions in one line, for people. It holds the user's names as they are. */
export function describeStep({ sources }: Program, { stimulus, conditions }: Step): string {
  const levelOf = (name: string) => (level: number) =>
    formatQuantity(
      level,
      sources.find((each) => each.name === name)?.kind === 'current' ? 'A' : 'V',
    );
  return [
    `${stimulus.source}: ${describeStimulus(stimulus, levelOf(stimulus.source))}`,
    ...Object.entries(conditions?.levels ?? {}).map(
      ([name, at]) => `${name} at ${levelOf(name)(at)}`,
    ),
    ...(conditions?.temperature === undefined ? [] : [`${conditions.temperature} degC`]),
  ].join(', ');
}

function describeStimulus(stimulus: Stimulus, level: (value: number) => string): string {
  const hertz = (value: number): string => formatQuantity(value, 'Hz');
  switch (stimulus.kind) {
    case 'dc':
      return `DC ${level(stimulus.level)}`;
    case 'sine': {
      const { amplitude, offset, frequency } = stimulus;
      return `sine of ${level(amplitude)} peak around ${level(offset)} at ${hertz(frequency)}`;
    }
    case 'prbs': {
      const { length, bitRate, low, high } = stimulus;
      return `PRBS of ${length} bits from ${level(low)} to ${level(high)} at ${hertz(bitRate)}`;
    }
    case 'pulse': {
      const { period, duty, low, high } = stimulus;
      const [width, every] = [duty * period, period].map((time) => formatQuantity(time, 's'));
      return `pulse from ${level(low)} to ${level(high)} for ${width} every ${every}`;
    }
    case 'sweep': {
      const { levels, frequency } = stimulus;
      const span = `from ${level(levels[0])} to ${level(levels[levels.length - 1])}`;
      return `sweep of ${levels.length} levels ${span}${frequency ? ` peak at ${hertz(frequency)}` : ''}`;
    }
  }
}
