import type { Setting } from '../../schemas/program.js';
import { readLevel, type ReadingErrors } from '../bench/reading-errors.js';
import type { Wave } from '../engines/engine.js';
import type { Drive, Recipe } from './stimulus-kind.js';

/** The recipe of a stimulus whose trace is its capture's samples. */
export function sampledRecipe(
  { settle, capture }: Setting,
  wave: Wave,
  { bias, source, until }: Drive,
): Recipe {
  const { interval, count } = capture!;
  return {
    analyses: [{ kind: 'transient', bias, source, wave, start: settle, interval, count, until }],
    width: count,
    extract(values, row, starts, trace) {
      trace.set(values.subarray(row + starts[0], row + starts[0] + count));
    },
  };
}

export function sampledDuration({ settle, capture }: Setting): number {
  return settle + capture!.count * capture!.interval;
}

/** A capture as the tester takes it: late or early as a whole, noisy, and through its converter. */
export function observeSamples(
  { capture }: Setting,
  trace: Float64Array,
  errors: ReadingErrors,
  out: Float64Array,
): void {
  const { jitter, converter, random } = errors;
  const shift = jitter > 0 ? (jitter * random.normal()) / capture!.interval : 0;
  for (let i = 0; i < trace.length; i++) {
    out[i] = readLevel(shift === 0 ? trace[i] : between(trace, i + shift), errors);
  }
  if (!converter) return;

  const { bits, from, to, noise = 0 } = converter;
  const step = (to - from) / 2 ** bits;
  for (let i = 0; i < trace.length; i++) {
    const code = Math.floor((out[i] + (noise > 0 ? noise * random.normal() : 0) - from) / step);
    out[i] = from + (Math.max(0, Math.min(2 ** bits - 1, code)) + 0.5) * step;
  }
}

/** The trace at a position between samples, along a straight line that goes on past its ends. */
function between(trace: Float64Array, position: number): number {
  if (trace.length < 2) return trace[0];
  const before = Math.max(0, Math.min(trace.length - 2, Math.floor(position)));
  return trace[before] + (trace[before + 1] - trace[before]) * (position - before);
}
