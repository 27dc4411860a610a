import { describe, expect, it } from 'vitest';
import { bestObservations, estimationError } from '../../compiler/performances/estimation-error.js';
import { fisherRule } from '../../compiler/performances/rules/closed-forms.js';
import { fitRule } from '../../compiler/performances/rules/fit-rule.js';
import { expandCost } from '../../compiler/performances/rules/newton.js';
import { costOf, normalised, stakesOf, sumsOf } from '../../compiler/performances/rules/rule.js';
import { normalCdf } from '../../compiler/statistics/normal.js';
import { Random } from '../../compiler/statistics/random.js';
import { dot } from '../../compiler/statistics/vectors.js';

const vector = (...values) => Float64Array.from(values);

function draws(count, width) {
  const random = new Random('rules');
  return Array.from({ length: count }, () => new Float64Array(width).map(() => random.normal()));
}

describe('the estimation error', () => {
  const parts = draws(20_000, 3);
  const errorOf = (sensitivities, gradient) =>
    estimationError(
      parts.map((s) => vector(...sensitivities.map((row) => 5 + dot(vector(...row), s)))),
      vector(...parts.map((s) => dot(vector(...gradient), s))),
    );

  it('is the noise through the inverse, where the observations tell all', () => {
    // S^T h = g gives h = (0.1, 0.4, -0.05).
    const sensitivities = [
      [10, 0, 0],
      [0, 5, 0],
      [0, 20, 20],
    ];
    expect(errorOf(sensitivities, [1, 1, -1]) / (0.01 + 0.16 + 0.0025)).toBeCloseTo(1, 2);
  });

  it('is not harmed by an ambiguity group that the performance does not split', () => {
    const sensitivities = [
      [30, 30, 0],
      [40, 40, 0],
    ];
    expect(errorOf(sensitivities, [2, 2, 0]) / (2 / 50) ** 2).toBeCloseTo(1, 2);
    expect(errorOf(sensitivities, [1, -1, 0]) / 2).toBeCloseTo(1, 1);
  });

  it('ignores an observation that is lost in its noise', () => {
    expect(errorOf([[0.1, 0, 0]], [3, 0, 0]) / 9).toBeCloseTo(1, 1);
  });

  it('picks the observation that cancels a nuisance, and not a copy of the first', () => {
    const rows = parts.slice(0, 500).map(([a, b, c]) => vector(c, a + b, 0.9 * (a + b), b));
    const values = vector(...parts.slice(0, 500).map(([a]) => a));
    const amplified = rows.map((row) => row.map((value) => 50 * value));
    expect(bestObservations(amplified, values, 2)).toEqual([1, 3]);
  });
});

describe('the decision rule', () => {
  // The margin is 1 + s[0]. One observation has it with a nuisance, which the other has alone.
  const parts = draws(6000, 2);
  const lesson = {
    rows: parts.map(([a, b]) => vector(8 * a + 4 * b, 4 * b, 1)),
    margins: vector(...parts.map(([a]) => 1 + a)),
    weights: new Float64Array(parts.length).fill(1),
    sigmas: [9, 4],
  };

  /** A rule's true losses, by quadrature over the margin. */
  function trueLosses([first, second, offset]) {
    const blur = Math.hypot(first, second, 4 * (first + second));
    let [faultLoss, yieldLoss] = [0, 0];
    for (let a = -6.9975; a < 7; a += 0.005) {
      const share = (0.005 * Math.exp((-a * a) / 2)) / Math.sqrt(2 * Math.PI);
      const passes = normalCdf((8 * first * a + offset) / blur);
      if (a < -1) faultLoss += (share * passes) / normalCdf(-1);
      else yieldLoss += (share * (1 - passes)) / normalCdf(1);
    }
    return { faultLoss, yieldLoss };
  }

  /** The least cost over thresholds, along the best direction: the least-squares one. */
  function leastCost(costFor) {
    const offsets = Array.from({ length: 200 }, (_, i) => 4 + i / 25);
    return Math.min(...offsets.map((offset) => costFor(trueLosses([1, -16 / 17, offset]))));
  }

  it('has the derivatives that finite differences give', () => {
    const rule = normalised(vector(1, -0.6, 6));
    const stakes = stakesOf(lesson, 1);
    const { gradient, hessian } = expandCost(rule, lesson.rows, stakes);
    for (const way of [
      vector(-rule[1], rule[0], 0),
      vector(0, 0, 1),
      vector(-rule[1], rule[0], 2),
    ]) {
      const costAt = (step) =>
        costOf(sumsOf(normalised(rule.map((w, i) => w + step * way[i])), lesson.rows), stakes);
      const [below, here, above] = [-1e-3, 0, 1e-3].map(costAt);
      const curvature = dot(way, vector(...hessian.to2DArray().map((row) => dot(way, row))));
      expect(dot(gradient, way) / ((above - below) / 2e-3)).toBeCloseTo(1, 2);
      expect(curvature / ((above - 2 * here + below) / 1e-6)).toBeCloseTo(1, 2);
    }
  });

  it.each([1, 10])('comes near the least loss, where a fault loss weighs %d', (weight) => {
    const costFor = ({ faultLoss, yieldLoss }) => weight * faultLoss + yieldLoss;
    const cost = costFor(trueLosses(fitRule(lesson, { faultLossWeight: weight })));
    expect(cost).toBeLessThan(1.04 * leastCost(costFor));
    expect(cost).toBeLessThan(costFor(trueLosses(fisherRule(lesson))));
  });

  it.each([
    ['maxFaultLoss', 'faultLoss'],
    ['maxYieldLoss', 'yieldLoss'],
  ])('keeps to %s, and wastes little of it', (cap, loss) => {
    const found = trueLosses(fitRule(lesson, { faultLossWeight: 1, [cap]: 0.01 }))[loss];
    expect(found).toBeLessThan(0.01);
    expect(found).toBeGreaterThan(0.004);
  });

  it("puts Fisher's threshold midway between the classes' means", () => {
    const [first, second, offset] = fisherRule(lesson);
    const density = Math.exp(-0.5) / Math.sqrt(2 * Math.PI);
    const midway = (density / normalCdf(1) - density / normalCdf(-1)) / 2;
    expect(-offset / (8 * first)).toBeCloseTo(midway, 1);
    expect(second / first).toBeCloseTo(-16 / 17, 1);
  });
});
