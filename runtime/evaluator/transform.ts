import type { Transform } from '../../schemas/program.js';

type Correlation = Extract<Transform, { kind: 'correlation' }>;

/** How many points a transform makes of `count` samples. */
export function transformedLength(transform: Transform | undefined, count: number): number {
  if (transform === undefined) return count;
  return transform.kind === 'difference' ? count - 1 : transform.lags.length;
}

/** Writes the transformed points to the start of `out`, and returns `out`. */
export function applyTransform(
  transform: Transform | undefined,
  samples: ArrayLike<number>,
  out: Float64Array,
): Float64Array {
  if (transform === undefined) {
    out.set(samples);
  } else if (transform.kind === 'difference') {
    for (let i = 0; i + 1 < samples.length; i++) {
      out[i] = (samples[i + 1] - samples[i]) * transform.scale;
    }
  } else {
    correlate(transform, samples, out);
  }
  return out;
}

/** The reference, and the samples twice over so that a shifted index never wraps. */
let scratch = new Float64Array(0);

function correlate(
  { lags, reference }: Correlation,
  samples: ArrayLike<number>,
  out: Float64Array,
): void {
  const count = samples.length;
  if (scratch.length < 3 * count) scratch = new Float64Array(3 * count);
  scratch.set(samples, count);
  scratch.copyWithin(2 * count, count, 2 * count);
  if (reference) scratch.set(reference);
  else scratch.copyWithin(0, count, 2 * count);
  for (let k = 0; k < lags.length; k += 4) correlateFour(scratch, count, lags, k, out);
}

/** The sums of four lags do not wait on each other, and each keeps its order. */
function correlateFour(
  data: Float64Array,
  count: number,
  lags: number[],
  k: number,
  out: Float64Array,
): void {
  const last = lags.length - 1;
  const startA = startOfLag(lags[k], count);
  const startB = startOfLag(lags[Math.min(k + 1, last)], count);
  const startC = startOfLag(lags[Math.min(k + 2, last)], count);
  const startD = startOfLag(lags[Math.min(k + 3, last)], count);
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let i = 0; i < count; i++) {
    const weight = data[i];
    a += weight * data[(startA + i) | 0];
    b += weight * data[(startB + i) | 0];
    c += weight * data[(startC + i) | 0];
    d += weight * data[(startD + i) | 0];
  }
  out[k] = a / count;
  if (k + 1 <= last) out[k + 1] = b / count;
  if (k + 2 <= last) out[k + 2] = c / count;
  if (k + 3 <= last) out[k + 3] = d / count;
}

function startOfLag(lag: number, count: number): number {
  return (count + (((lag % count) + count) % count)) | 0;
}
