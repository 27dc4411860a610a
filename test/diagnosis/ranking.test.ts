import { inverse, determinant, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { ambiguityLabels } from '../../compiler/diagnosis/ambiguity.js';
import { fitSignature } from '../../compiler/diagnosis/signature.js';
import { scatterOf } from '../../compiler/diagnosis/readings.js';
import { Separation } from '../../compiler/diagnosis/separation.js';
import { Random } from '../../compiler/statistics/random.js';
import { likelihoodOf } from '../../runtime/evaluator/diagnosis-likelihood.js';
import { createDiagnoser } from '../../runtime/evaluator/diagnosis.js';
import { MISSING } from '../../runtime/evaluator/readings.js';

function covarianceOf({ shifts, sigma }) {
  const factors = new Matrix(shifts);
  return factors
    .transpose()
    .mmul(factors)
    .add(Matrix.diag(sigma.map((each) => each ** 2)));
}

describe('a signature', () => {
  const signature = {
    weight: 1,
    mean: [1, -2, 30, 0.5],
    shifts: [
      [0.1, 0.3, -2, 0],
      [0.2, -0.1, 1, 0.05],
    ],
    sigma: [0.01, 0.02, 0.5, 0.03],
  };

  test.each([[[0, 1, 2, 3]], [[1, 3]]])(
    'measures readings %j as the inverse covariance does',
    (taken) => {
      const covariance = covarianceOf(signature).selection(taken, taken);
      const offsets = Matrix.rowVector(taken.map((t) => 0.1 * (t + 1)));
      const readings = Float64Array.from(taken, (t) => signature.mean[t] + 0.1 * (t + 1));
      const { distanceSquared, logVolume } = likelihoodOf(signature, taken, [0, 0, 0, 0]);
      const expected = offsets.mmul(inverse(covariance)).dot(offsets);
      expect(distanceSquared(readings, Infinity)).toBeCloseTo(expected, 6);
      expect(logVolume).toBeCloseTo(Math.log(determinant(covariance)) / 2, 9);
    },
  );

  test('is recovered from parts that were drawn from it', () => {
    const random = new Random('signature');
    const parts = Array.from({ length: 20_000 }, () => {
      const draws = signature.shifts.map(() => random.normal());
      const shifted = (t) =>
        signature.shifts.reduce((sum, shift, s) => sum + shift[t] * draws[s], 0);
      return signature.mean.map(
        (mean, t) => mean + shifted(t) + signature.sigma[t] * random.normal(),
      );
    });
    const tests = signature.mean.map((_, t) => {
      const values = Float64Array.from(parts, (part) => part[t]);
      return { values, ...scatterOf(values), leastSigma: 0 };
    });
    const [found, truth] = [fitSignature(tests, 1), signature].map(covarianceOf);
    const scales = Matrix.diag(truth.diag().map((variance) => variance ** -0.5));
    expect(scales.mmul(found.sub(truth)).mmul(scales).abs().max()).toBeLessThan(0.03);
  });
});

describe('ranking', () => {
  const tests = [{ name: 'gain' }, { name: 'phase', wrap: 360 }];
  const group = (id, mean, weight = 1) => ({
    faults: [id],
    parts: [id],
    signatures: [{ weight, mean, shifts: [], sigma: [0.01, 1] }],
  });
  const dictionary = {
    tests: ['gain', 'phase'],
    groups: [group('A', [1, 179.5]), group('B', [1, 90], 3), group('C', [2, 90])],
  };
  const diagnose = (...values) => createDiagnoser(dictionary, tests)(Float64Array.from(values));
  const ranking = (...values) =>
    diagnose(...values).diagnosis.map(({ faults, probability }) => [faults[0], probability]);

  test('follows an angle across the half turn', () => {
    expect(ranking(1.01, -179.5)).toEqual([['A', 1]]);
  });

  test.each([MISSING, NaN, 9.9e37])('falls back on the weights where a reading is %d', (value) => {
    expect(ranking(1, value)).toEqual([
      ['B', expect.closeTo(0.75, 5)],
      ['A', expect.closeTo(0.25, 5)],
    ]);
  });

  test('says so where nothing matches', () => {
    expect(diagnose(1.5, 90)).toEqual({ diagnosis: [], unmodelled: true });
  });

  test('refuses a dictionary that does not fit the tests', () => {
    expect(() => createDiagnoser(dictionary, tests.slice(1))).toThrow(/malformed/);
    expect(() => createDiagnoser({ ...dictionary, groups: [group('A', [1])] }, tests)).toThrow(
      /malformed/,
    );
  });
});

describe('ambiguity groups', () => {
  const labelsOf = (readings, weights = readings.map(() => 1)) => {
    const scatters = readings.map(([mean, sigma = 1]) => ({ mean, sigma }));
    return ambiguityLabels(new Separation([scatters], [undefined], readings.length), weights, [0]);
  };

  test('go by direction, size and scatter', () => {
    expect(labelsOf([[0], [1], [20], [-20], [40], [0, 1000]])).toEqual([0, 0, 2, 3, 4, 5]);
  });

  // Means three sigmas apart are confused in one part of 15.
  test('join near neighbours while they are small, or where their confusion counts', () => {
    const crowd = [...Array(10).fill([0]), [3], [40]];
    expect(labelsOf([[0], [3], [40]], [1, 1, 98])).toEqual([0, 0, 2]);
    expect(labelsOf(crowd).slice(9)).toEqual([0, 0, 11]);
    expect(labelsOf(crowd, [...Array(11).fill(1), 100]).slice(9)).toEqual([0, 10, 11]);
  });
});
