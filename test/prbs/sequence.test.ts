import FFT from 'fft.js';
import { describe, expect, it } from 'vitest';
import { maximalSequence } from '../../compiler/prbs/sequence.js';

/** The periodic autocorrelation of a sequence of 1 and -1, from its linear one by FFT. */
function autocorrelation(bits) {
  const size = 2 * (bits.length + 1);
  const fft = new FFT(size);
  const [spectrum, linear] = [fft.createComplexArray(), fft.createComplexArray()];
  const padded = Array.from({ length: size }, (_, i) =>
    i < bits.length ? 2 * Number(bits[i]) - 1 : 0,
  );
  fft.transform(spectrum, fft.toComplexArray(padded));
  const power = spectrum.map((_, i) => (i % 2 === 0 ? spectrum[i] ** 2 + spectrum[i + 1] ** 2 : 0));
  fft.inverseTransform(linear, power);
  return Array.from(bits, (_, lag) =>
    Math.round(linear[2 * lag] + linear[2 * (bits.length - lag)]),
  );
}

describe.each(Array.from({ length: 14 }, (_, i) => i + 3))('order %i', (order) => {
  const length = 2 ** order - 1;
  const { bits, taps, seed } = maximalSequence(length);

  it('has the full period: every window of bits but all zeros comes once', () => {
    const twice = bits + bits;
    const windows = new Set(Array.from(bits, (_, i) => twice.slice(i, i + order)));
    expect(windows.size).toBe(length);
    expect(windows.has('0'.repeat(order))).toBe(false);
  });

  it('has a two-valued autocorrelation', () => {
    const [peak, ...rest] = autocorrelation(bits);
    expect(peak).toBe(length);
    expect(new Set(rest)).toEqual(new Set([-1]));
  });

  it('follows from its taps and seed, and ends on the level that it starts on', () => {
    const rebuilt = [...seed.toString(2).padStart(order, '0')].map(Number);
    while (rebuilt.length < length)
      rebuilt.push(taps.reduce((sum, tap) => sum ^ rebuilt.at(-tap), 0));
    expect(rebuilt.join('')).toBe(bits);
    expect(bits.at(-1)).toBe(bits[0]);
  });
});
