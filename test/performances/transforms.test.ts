import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { fourierBasis } from '../../compiler/measurements/fourier.js';
import { waveletBasis } from '../../compiler/measurements/wavelet.js';
import { Random } from '../../compiler/statistics/random.js';
import { dot } from '../../compiler/statistics/vectors.js';
import { hasPythonModule, PYTHON } from '../support/tools.js';

const LENGTHS = [1, 2, 3, 4, 5, 7, 16, 24, 37, 64, 100, 255, 1001];

function noise(length, label = 'samples') {
  const random = new Random(label, length);
  return Float64Array.from({ length }, () => random.normal());
}

function expectSame(found, wanted) {
  expect(found).toHaveLength(wanted.length);
  expect(Math.max(...wanted.map((value, i) => Math.abs(value - found[i])))).toBeLessThan(1e-11);
}

describe('the wavelet transform', () => {
  it.skipIf(!hasPythonModule('pywt'))('matches PyWavelets at any length', () => {
    const script = `
import json, math, sys, numpy, pywt
levels = lambda x: pywt.wavedec(x, 'db2', 'periodization', math.ceil(math.log2(len(x))))
print(json.dumps([numpy.concatenate(levels(x)).tolist() for x in json.load(sys.stdin)]))`;
    const input = JSON.stringify(LENGTHS.map((length) => [...noise(length)]));
    const wanted = JSON.parse(execFileSync(PYTHON, ['-W', 'ignore', '-c', script], { input }));
    LENGTHS.forEach((length, i) => {
      const basis = waveletBasis(length);
      expectSame(basis.coefficientsOf(noise(length)), wanted[i]);
      expect(new Set(basis.labels).size).toBe(wanted[i].length);
    });
  });

  it('gives a ramp no fine detail, but where it wraps round', () => {
    const ramp = Float64Array.from({ length: 32 }, (_, i) => 3 * i - 7);
    const finest = waveletBasis(32).coefficientsOf(ramp).subarray(16);
    expectSame(finest.subarray(1, -1), new Float64Array(14));
    expect(Math.abs(finest[0])).toBeGreaterThan(1);
  });
});

describe('the Fourier series', () => {
  it.each(LENGTHS)('is the orthonormal sum of sines and cosines, for %i samples', (length) => {
    const basis = fourierBasis(length);
    const samples = noise(length);
    const wanted = basis.labels.map((label) => {
      const cycles = Number(label.slice(3)) || 0;
      const wave = label.startsWith('sin') ? Math.sin : Math.cos;
      const row = samples.map((_, i) => wave((2 * Math.PI * cycles * i) / length));
      return dot(row, samples) / Math.sqrt(dot(row, row));
    });
    expectSame(basis.coefficientsOf(samples), wanted);
    expect(new Set(basis.labels).size).toBe(length);
  });
});

it.each([
  ['wavelet', waveletBasis],
  ['fourier', fourierBasis],
])('turns weights on %s coefficients into the same sum over samples', (_name, basisFor) => {
  for (const length of LENGTHS) {
    const basis = basisFor(length);
    const [samples, weights] = [noise(length), noise(basis.labels.length, 'weights')];
    expect(dot(basis.weightsOf(weights), samples)).toBeCloseTo(
      dot(weights, basis.coefficientsOf(samples)),
      9,
    );
  }
});
