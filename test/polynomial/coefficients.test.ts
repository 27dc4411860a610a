import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { fitWeights } from '../../compiler/polynomial/fit.js';
import { dot } from '../../compiler/statistics/vectors.js';
import { compile, createEvaluator } from '../../index.js';
import { ROOT } from '../support/files.js';
import { specFor, testsOf, variantOf } from '../support/specs.js';

const spaced = (from, to, count) =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
const fit = (levels, readings, degree) =>
  fitWeights(levels, degree).map((weights) => dot(weights, Float64Array.from(readings)));

describe('the fit', () => {
  it('is the least-squares line', () => {
    const [a0, a1] = fit([1, 2, 3, 4], [6, 5, 7, 10], 1);
    expect(a0).toBeCloseTo(3.5, 12);
    expect(a1).toBeCloseTo(1.4, 12);
  });

  it.each([1e-6, 1, 300])('recovers a polynomial of degree 14 over +-%d', (reach) => {
    const scaled = Array.from({ length: 15 }, (_, k) => (-1) ** k * (k + 1));
    const levels = spaced(-reach, reach, 41);
    const readings = levels.map((x) => scaled.reduce((y, c, k) => y + c * (x / reach) ** k, 0));
    fit(levels, readings, 14).forEach((a, k) => expect(a * reach ** k).toBeCloseTo(scaled[k], 7));
  });
});

/** The two-stage amplifier's output, by powers of the input less `around`. */
function closedForm({ R1 = 1e4, R2 = 4.7e3 }, around = 1.4) {
  const [first, second, overdrive] = [R1 * 200e-6, R2 * 100e-6, around - 0.5];
  const [p, q, r] = [2.8 - first * overdrive ** 2, -2 * first * overdrive, -first];
  const squared = [p * p, 2 * p * q, q * q + 2 * p * r, 2 * q * r, r * r];
  return squared.map((c, k) => (k === 0 ? 3.3 : 0) - second * c);
}

describe('the square-law amplifier', () => {
  const example = join(ROOT, 'specs/two-stage.yaml');
  const keys = {
    faults: [{ kind: 'deviation', on: 'R*', by: ['+20%'] }],
    tester: 'ideal',
    sampling: { goodParts: 100, faultyParts: 16 },
  };
  let program, coverage;
  beforeAll(async () => ({ program, coverage } = await compile(variantOf(example, keys))));

  it('has the coefficients of its closed form, and a warning far from the origin', async () => {
    const curve = {
      kind: 'sweep',
      source: 'Vin',
      from: 1.3,
      to: 1.5,
      degree: 4,
      observe: 'v(out)',
    };
    const plain = await compile(
      variantOf(example, { ...keys, tolerances: [], stimuli: { curve } }),
    );
    const tests = testsOf(plain.program);
    expect(tests.map(({ unit }) => unit)).toEqual(['V', 'V/V', 'V/V^2', 'V/V^3', 'V/V^4']);
    closedForm({}, 0).forEach((a, k) => expect(tests[k].expected.mean).toBeCloseTo(a, 2));
    expect(plain.coverage.warnings.map(({ code }) => code)).toContain('noisy-coefficients');
    expect(coverage.warnings.map(({ code }) => code)).not.toContain('noisy-coefficients');
  });

  it('ships weights that give those coefficients', () => {
    const [{ id, stimulus }] = program.steps;
    const readings = stimulus.levels.map((x) => 3.3 - 0.47 * (2.8 - 2 * (x - 0.5) ** 2) ** 2);
    const part = { part: '1', captures: { [id]: { 'v(out)': readings } } };
    const values = createEvaluator(program).valuesOf(part);
    closedForm({}).forEach((a, k) => {
      // A program writes its weights to 12 digits.
      const { weights } = testsOf(program)[k].formula.terms[0];
      const rounding = 5e-12 * dot(weights.map(Math.abs), readings);
      expect(Math.abs(values[k] - a)).toBeLessThan(rounding);
    });
  });

  it('has the limits that a grid over the tolerances gives', () => {
    const shares = spaced(0.95, 1.05, 41);
    const grid = shares.flatMap((a) =>
      shares.map((b) => closedForm({ R1: 1e4 * a, R2: 4.7e3 * b })),
    );
    testsOf(program)
      .slice(0, 3)
      .forEach(({ low, high }, k) => {
        expect(low).toBeCloseTo(Math.min(...grid.map((a) => a[k])), 2);
        expect(high).toBeCloseTo(Math.max(...grid.map((a) => a[k])), 2);
      });
  });

  it.each([
    ['R1', 1e4],
    ['R2', 4.7e3],
  ])('finds the smallest detectable fault of %s', (part, value) => {
    const tests = testsOf(program);
    const fails = (share) =>
      closedForm({ [part]: value * (1 + share) }).some(
        (a, k) => a < tests[k].low || a > tests[k].high,
      );
    const { down, up } = coverage.smallestDetected[part];
    expect(down).toBeCloseTo(spaced(0, -0.5, 5001).find(fails), 2.7);
    expect(up).toBeCloseTo(spaced(0, 0.5, 5001).find(fails), 2.7);
  });
});

describe('a swept tone', () => {
  const CUBIC = `a low-pass into a cubic
Vin in 0 0
R1 in mid 1k
C1 mid 0 1u
B1 out 0 V=v(mid)-0.2*v(mid)*v(mid)*v(mid)
`;

  it('reads the settled RMS of the large signal', async () => {
    const levels = spaced(0.5, 2, 4);
    const curve = { kind: 'sweep', source: 'Vin', from: 0.5, to: 2, points: 4, frequency: 300 };
    const { program } = await compile(
      specFor(CUBIC, {
        faults: [{ kind: 'deviation', on: 'C1', by: ['+20%'] }],
        stimuli: { curve: { ...curve, observe: 'v(out)' } },
        tester: 'ideal',
        decision: { limits: 'corners', goal: 'grade' },
      }),
    );
    const tests = testsOf(program);
    for (const level of levels) {
      const peak = level / Math.hypot(1, 2 * Math.PI * 300 * 1e-3);
      const rms = Math.hypot(peak - 0.15 * peak ** 3, 0.05 * peak ** 3) * Math.SQRT1_2;
      const fitted = tests.reduce((sum, { expected }, k) => sum + expected.mean * level ** k, 0);
      expect(fitted / rms).toBeCloseTo(1, 3);
    }
    expect(program.steps[0].seconds).toBeGreaterThan(4 * (program.steps[0].settle + 1 / 300));
  });
});
