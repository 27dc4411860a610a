import { describe, expect, it } from 'vitest';
import { allowedRejects } from '../../compiler/limits/yield-budget.js';
import { exactInterval } from '../../compiler/statistics/binomial.js';
import { looksNormal } from '../../compiler/statistics/normality.js';
import { Random } from '../../compiler/statistics/random.js';
import { meanOf, sigmaOf } from '../../compiler/statistics/summary.js';

describe('the exact binomial interval', () => {
  it('has the closed form at its ends', () => {
    expect(exactInterval(0, 50).high).toBeCloseTo(1 - 0.025 ** (1 / 50), 7);
    expect(exactInterval(50, 50).low).toBeCloseTo(0.025 ** (1 / 50), 7);
  });

  it("matches SciPy's binomtest(7, 2000).proportion_ci()", () => {
    const { low, high } = exactInterval(7, 2000);
    expect([low, high].map((end) => end.toFixed(6))).toEqual(['0.001408', '0.007198']);
  });
});

describe('tolerance limits', () => {
  it("need Wilks' 59 parts for 95% at 95%, and 93 to spare one", () => {
    expect([58, 59, 92, 93].map((parts) => allowedRejects(0.05, parts))).toEqual([-1, 0, 0, 1]);
  });
});

describe("Lilliefors' test", () => {
  const acceptedShare = (draw) => {
    const random = new Random('lilliefors');
    const samples = Array.from({ length: 2000 }, () =>
      Float64Array.from({ length: 32 }, () => draw(random)).sort(),
    );
    return samples.filter(looksNormal).length / samples.length;
  };

  it('rejects 5% of normal samples, where the plain table would reject almost none', () => {
    expect(acceptedShare((random) => 3 + 2 * random.normal())).toBeCloseTo(0.95, 1.5);
  });

  it('rejects samples with two modes', () => {
    expect(
      acceptedShare((random) => (random.uniform() < 0.5 ? -5 : 5) + random.normal()),
    ).toBeLessThan(0.02);
  });
});

describe('the seeded generator', () => {
  it('gives independent standard normals across substreams', () => {
    const random = new Random(1, 'trial');
    const draws = Float64Array.from({ length: 100_000 }, (_, part) => random.seek(part).normal());
    expect(meanOf(draws)).toBeCloseTo(0, 1.7);
    expect(sigmaOf(draws)).toBeCloseTo(1, 1.7);
    expect(meanOf(draws.subarray(1).map((draw, i) => draw * draws[i]))).toBeCloseTo(0, 1.7);
    expect(draws.filter((draw) => Math.abs(draw) > 3).length / draws.length).toBeCloseTo(0.0027, 3);
    expect(new Random(1, 'trial').seek(17).normal()).toBe(draws[17]);
    expect(new Random(2, 'trial').seek(17).normal()).not.toBe(draws[17]);
  });
});
