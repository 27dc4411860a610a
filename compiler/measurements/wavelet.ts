import { joined } from '../statistics/vectors.js';
import { type Basis, coefficientTests } from './basis.js';

const ROOT_3 = Math.sqrt(3);
/** Daubechies' four taps, and their quadrature mirror. */
const SMOOTH = [1 + ROOT_3, 3 + ROOT_3, 3 - ROOT_3, 1 - ROOT_3].map(
  (tap) => tap / (4 * Math.SQRT2),
);
const DETAIL = [SMOOTH[3], -SMOOTH[2], SMOOTH[1], -SMOOTH[0]];

export const wavelet = coefficientTests(waveletBasis, 13);

/**
 * The periodic transform, down to one smooth coefficient, which comes first; then the details from
 * coarse to fine. A level of odd length repeats its last value, as PyWavelets' `periodization` does.
 */
export function waveletBasis(count: number): Basis {
  const lengths: number[] = [];
  for (let length = count; length > 1; length = Math.ceil(length / 2)) lengths.push(length);
  const details = lengths.map((length, level) =>
    Array.from({ length: Math.ceil(length / 2) }, (_, k) => `d${level + 1}_${k}`),
  );
  return {
    labels: ['smooth', ...details.reverse().flat()],

    coefficientsOf(samples) {
      const levels = [samples];
      while (levels[0].length > 1) levels.splice(0, 1, ...split(levels[0]));
      return joined(levels);
    },

    weightsOf(weights) {
      let smooth: Float64Array = weights.slice(0, 1);
      let at = 1;
      for (const length of lengths.toReversed()) {
        smooth = merged(smooth, weights.subarray(at, (at += smooth.length)), length);
      }
      return smooth;
    },
  };
}

function split(values: Float64Array): [smooth: Float64Array, detail: Float64Array] {
  const half = Math.ceil(values.length / 2);
  const [smooth, detail] = [new Float64Array(half), new Float64Array(half)];
  for (let k = 0; k < half; k++) {
    for (let tap = 0; tap < SMOOTH.length; tap++) {
      const value = values[indexUnder(k, tap, values.length)];
      smooth[k] += SMOOTH[tap] * value;
      detail[k] += DETAIL[tap] * value;
    }
  }
  return [smooth, detail];
}

/** The transpose of `split`. */
function merged(smooth: Float64Array, detail: Float64Array, length: number): Float64Array {
  const values = new Float64Array(length);
  for (let k = 0; k < smooth.length; k++) {
    for (let tap = 0; tap < SMOOTH.length; tap++) {
      values[indexUnder(k, tap, length)] += SMOOTH[tap] * smooth[k] + DETAIL[tap] * detail[k];
    }
  }
  return values;
}

function indexUnder(k: number, tap: number, length: number): number {
  const even = length + (length % 2);
  return Math.min(length - 1, (2 * k + tap - 1 + even) % even);
}
