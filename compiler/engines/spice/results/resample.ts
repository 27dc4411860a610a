/** A sample this near a point, as a share of the step there, is taken to lie on it. */
const ON_POINT = 1e-6;

/**
 * Reads a signal at `start + i * interval`, for as many samples as `out` holds, and gives how many
 * of them lie within `times`. A sample on a corner of the stimulus is the value that the signal
 * arrives with, since ngspice puts a point there.
 */
export function resample(
  times: Float64Array,
  values: Float64Array,
  { start, interval }: { start: number; interval: number },
  out: Float64Array,
): number {
  let left = 0;
  for (let sample = 0; sample < out.length; sample++) {
    const time = start + sample * interval;
    if (!(time <= times[times.length - 1])) return sample;
    while (left + 2 < times.length && times[left + 1] <= time) left++;
    const share = (time - times[left]) / (times[left + 1] - times[left]);
    if (!(share > ON_POINT)) out[sample] = values[left];
    else if (share > 1 - ON_POINT) out[sample] = values[left + 1];
    else out[sample] = smoothestCubic(times, values, left, time);
  }
  return out.length;
}

/**
 * Harten's essentially non-oscillatory interpolation: from the two points around `time`, twice take
 * in the neighbour on the smoother side. It is a cubic that never reaches across a corner.
 */
function smoothestCubic(
  times: Float64Array,
  values: Float64Array,
  left: number,
  time: number,
): number {
  const difference = (first: number, last: number): number => {
    if (first < 0 || last >= times.length) return Infinity;
    if (first === last) return values[first];
    return (
      (difference(first + 1, last) - difference(first, last - 1)) / (times[last] - times[first])
    );
  };
  let [first, last] = [left, left + 1];
  let value = values[left] + difference(first, last) * (time - times[left]);
  let product = (time - times[first]) * (time - times[last]);
  for (let degree = 2; degree <= 3; degree++) {
    const earlier = difference(first - 1, last);
    const later = difference(first, last + 1);
    const goesBack = Math.abs(earlier) < Math.abs(later);
    const coefficient = goesBack ? earlier : later;
    if (!Number.isFinite(coefficient)) break;
    value += coefficient * product;
    product *= time - times[goesBack ? --first : ++last];
  }
  return value;
}
