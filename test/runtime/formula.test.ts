import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  applyTransform,
  compileFormula,
  createEvaluator,
} from '../../runtime/evaluator/evaluator.js';
import { programOf } from './programs.js';

const DOT = {
  kind: 'dot',
  offset: 1,
  terms: [
    { step: 's1', signal: 'v(out)', weights: [1, 2, 3] },
    { step: 's2', signal: 'v(out)', weights: [0, 0, -1] },
  ],
};
const capture = { interval: 1, count: 3 };
const { evaluate, valuesOf } = createEvaluator(
  programOf({ capture, tests: [] }, { capture, tests: [{ name: 'sum', high: 30, formula: DOT }] }),
);
const captured = (first, second = [7, 8, 9]) => ({
  part: 'p',
  captures: { s1: { 'v(out)': first }, s2: { 'V(OUT)': second } },
});

test('a dot product sums over several steps', () => {
  expect(valuesOf(captured(Float32Array.of(4, 5, 6)))[0]).toBe(1 + 4 + 10 + 18 - 9);
});

test('captures win over a reading, which stands in where one is absent', () => {
  expect(valuesOf({ ...captured([4, 5, 6]), readings: { sum: 99 } })[0]).toBe(24);
  expect(valuesOf({ ...captured(null), readings: { sum: 99 } })[0]).toBe(99);
  expect(evaluate(captured(null)).errors).toEqual(['sum: no reading']);
});

test.each([
  [[4, 5], [7, 8, 9], 'has 2 samples, where 3 were expected'],
  ['456', [7, 8, 9], 'has 0 samples'],
  [[4, null, 6], [7, 8, 9], 'sample 1 of the capture of v(out) in step s1'],
  [[4, '5', 6], [7, 8, 9], 'sample 1'],
  [[4, 5, 6], [9.9e37, 8, 9], 'sample 0 of the capture of v(out) in step s2'],
])('captures %j and %j are an error', (first, second, cause) => {
  const result = evaluate({ ...captured(first, second), readings: { sum: 0 } });
  expect(result).toMatchObject({ verdict: 'error', errors: [expect.stringContaining(cause)] });
});

test('an envelope counts the points outside its inclusive bounds', () => {
  const count = compileFormula({ kind: 'envelope', low: [0, 0, null, 0], high: [1, 1, 1, null] });
  expect(count([[0, 1, -9, 9]])).toBe(0);
  expect(count([[-1, 2, 2, -1]])).toBe(4);
  expect(count([[0, 1, -9.9e37, 9]])).toBeNaN();
  expect(count([[0, 1, 0]])).toBeNaN();
});

test('an envelope of slopes', () => {
  const transform = { kind: 'difference', scale: 10 };
  const count = compileFormula({ kind: 'envelope', transform, low: [10, 0], high: [10, 15] });
  expect(count([[1, 2, 4]])).toBe(1);
});

test('a mismatch counts levels, with the thresholds themselves in the middle', () => {
  const count = compileFormula({ kind: 'mismatch', thresholds: [1, 2], expected: 'LMMHX' });
  expect(count([[0, 1, 2, 3, 0]])).toBe(0);
  expect(count([[1, 0, 3, 2, 9]])).toBe(4);
  expect(count([[0, 1, 2, 3, NaN]])).toBeNaN();
});

test("a maximal-length sequence's autocorrelation is 1 at no lag, and else -1/n", () => {
  const transform = { kind: 'correlation', lags: [0, 1, 2, 3, 7, -1] };
  const points = applyTransform(transform, [1, 1, 1, -1, 1, -1, -1], new Float64Array(6));
  expect([...points]).toEqual([1, -1 / 7, -1 / 7, -1 / 7, 1, -1 / 7]);
});

test('a cross-correlation equals its definition to the last bit', () => {
  const sample = fc.double({ min: -5, max: 5, noNaN: true });
  const pairs = fc.array(fc.tuple(sample, sample), { minLength: 1, maxLength: 20 });
  const someLags = fc.array(fc.integer({ min: -40, max: 40 }), { maxLength: 9 });
  const property = fc.property(pairs, someLags, (both, lags) => {
    const [reference, x] = [both.map(([r]) => r), both.map(([, value]) => value)];
    const sum = (lag) => reference.reduce((s, r, i) => s + r * x.at((i + lag) % x.length), 0);
    const out = new Float64Array(lags.length);
    applyTransform({ kind: 'correlation', lags, reference }, x, out);
    expect([...out]).toEqual(lags.map((lag) => sum(lag) / x.length));
  });
  fc.assert(property, { seed: 3 });
});
