import type { Tester } from '../project/project.js';
import { Random } from '../statistics/random.js';

/** What the tester does to one signal of one part in one step. */
export interface ReadingErrors {
  /** The systematic error: the reading is `1 + gain` times the truth, plus `offset`. */
  gain: number;
  offset: number;
  /** One sigma, on each reading and each sample. */
  noise: number;
  /** One sigma of the trigger, in seconds. */
  jitter: number;
  /** Present where captured samples of this signal go through the tester's converter. */
  converter?: Tester['converter'];
  random: Random;
}

/**
 * `none` is a perfect tester; `converter` only rounds and clips; `noise` is noisy too, but true;
 * `all` draws for each part a tester anywhere within its accuracy as well.
 */
export type ErrorModel = 'none' | 'converter' | 'noise' | 'all';

/**
 * The errors under which good parts show their spread. Limits are then widened by the accuracy, but
 * behind a converter its effect differs from part to part, so it must be drawn as well.
 */
export function spreadErrors({ converter }: Tester): ErrorModel {
  return converter ? 'all' : 'noise';
}

export function readLevel(level: number, { gain, offset, noise, random }: ReadingErrors): number {
  return level * (1 + gain) + offset + noise * random.normal();
}

export function perfectReading(): ReadingErrors {
  return { gain: 0, offset: 0, noise: 0, jitter: 0, random: new Random() };
}

export function noiselessReading(
  { converter }: Tester,
  kind: 'voltage' | 'current',
): ReadingErrors {
  const errors = perfectReading();
  if (converter && kind === 'voltage') errors.converter = { ...converter, noise: 0 };
  return errors;
}

/**
 * Gives each part's errors, in one object that the next call overwrites. They depend on the part
 * and not on its fault, so a fault that changes nothing gets its good twin's very readings.
 */
export function errorsByPart(
  tester: Tester,
  kind: 'voltage' | 'current',
  model: ErrorModel,
  stream: { seed: number; purpose: string; step: string; signal: string },
): (part: number) => ReadingErrors {
  const errors = model === 'converter' ? noiselessReading(tester, kind) : perfectReading();
  if (model === 'none' || model === 'converter') return () => errors;
  errors.noise = tester.noise[kind];
  errors.jitter = tester.noise.jitter;
  errors.converter = kind === 'voltage' ? tester.converter : undefined;
  errors.random = new Random(stream.seed, stream.purpose, 'noise', stream.step, stream.signal);

  const accuracy = tester.accuracy[kind];
  const isBiased = model === 'all' && (accuracy.gain > 0 || accuracy.offset > 0);
  const instrument = new Random(stream.seed, stream.purpose, 'accuracy', kind);
  return (part) => {
    errors.random.seek(part);
    if (isBiased) {
      errors.gain = accuracy.gain * (2 * instrument.seek(part).uniform() - 1);
      errors.offset = accuracy.offset * (2 * instrument.uniform() - 1);
    }
    return errors;
  };
}
