import FFT from 'fft.js';
import { type Basis, coefficientTests } from './basis.js';

export const fourier = coefficientTests(fourierBasis, 12);

/**
 * The real, orthonormal Fourier series of a capture: its mean, then the cosine and the sine of
 * each whole number of cycles. Unlike magnitudes, these keep the phase and stay linear.
 */
export function fourierBasis(count: number): Basis {
  const transform = anyLengthTransform(count);
  const terms = Array.from({ length: count }, (_, i) => {
    const cycles = Math.ceil(i / 2);
    const isSine = i > 0 && i % 2 === 0;
    const scale = Math.sqrt((cycles === 0 || 2 * cycles === count ? 1 : 2) / count);
    return {
      label: cycles === 0 ? 'mean' : `${isSine ? 'sin' : 'cos'}${cycles}`,
      at: 2 * cycles + (isSine ? 1 : 0),
      scale,
      sign: isSine ? -1 : 1,
    };
  });
  return {
    labels: terms.map(({ label }) => label),

    coefficientsOf(samples) {
      const signal = new Float64Array(2 * count);
      samples.forEach((sample, i) => (signal[2 * i] = sample));
      const spectrum = transform(signal);
      return samples.map((_, i) => terms[i].sign * terms[i].scale * spectrum[terms[i].at]);
    },

    weightsOf(weights) {
      const spectrum = new Float64Array(2 * count);
      terms.forEach(({ at, scale }, i) => (spectrum[at] = scale * weights[i]));
      const signal = transform(spectrum);
      return weights.map((_, i) => signal[2 * i]);
    },
  };
}

/** Bluestein's discrete transform, as a convolution with a chirp. Complex numbers are interleaved. */
function anyLengthTransform(count: number): (values: Float64Array) => Float64Array {
  const size = 2 ** Math.ceil(Math.log2(2 * count));
  const fft = new FFT(size);
  const [chirp, kernel, filter, spectrum] = [count, size, size, size].map(
    (length) => new Float64Array(2 * length),
  );
  for (let i = 0; i < count; i++) {
    const angle = (Math.PI * ((i * i) % (2 * count))) / count;
    chirp.set([Math.cos(angle), -Math.sin(angle)], 2 * i);
    for (const at of [i, (size - i) % size]) kernel.set([Math.cos(angle), Math.sin(angle)], 2 * at);
  }
  fft.transform(filter, kernel);

  return (values) => {
    const padded = new Float64Array(2 * size);
    padded.set(values);
    fft.transform(spectrum, multiplied(padded, chirp));
    fft.inverseTransform(padded, multiplied(spectrum, filter));
    return multiplied(padded, chirp);
  };
}

/** In place, over the length of `factors`. */
function multiplied(values: Float64Array, factors: Float64Array): Float64Array {
  for (let i = 0; i < factors.length; i += 2) {
    const real = values[i] * factors[i] - values[i + 1] * factors[i + 1];
    values[i + 1] = values[i] * factors[i + 1] + values[i + 1] * factors[i];
    values[i] = real;
  }
  return values;
}
