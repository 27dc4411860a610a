// STDF holds a result in 32 bits, so one that is near a limit can round onto it.
import type { Test } from '../../schemas/program.js';

const single = new Float32Array(1);
const bits = new Int32Array(single.buffer);

/** The result to log. A failing value that would round onto its limit goes one step beyond. */
export function toResult(value: number, { low, high }: Test): number {
  const rounded = Math.fround(value);
  if (high !== null && value > high && rounded === Math.fround(high)) return step(rounded, 1);
  if (low !== null && value < low && rounded === Math.fround(low)) return step(rounded, -1);
  return rounded;
}

/** The value to judge. Of a result that lies on a rounded limit, only the tester knew the side. */
export function fromResult(result: number, { low, high }: Test, testerFailed: boolean): number {
  const rounded = Math.fround(result);
  if (high !== null && rounded === Math.fround(high)) return testerFailed ? step(rounded, 1) : high;
  if (low !== null && rounded === Math.fround(low)) return testerFailed ? step(rounded, -1) : low;
  return result;
}

/** The next float32 up or down. */
function step(value: number, direction: 1 | -1): number {
  if (value === 0) return direction * 2 ** -149;
  single[0] = value;
  bits[0] += direction * Math.sign(value);
  return single[0];
}
