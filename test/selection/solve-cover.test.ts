import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { solveCover } from '../../compiler/selection/solve-cover.js';
import { solveWithHighs } from '../../compiler/selection/solver/highs.js';
import { solveExactly } from '../../compiler/selection/solver/exact.js';

const REQUIREMENTS = 9;
const cost = fc.constantFrom(0, 0.001, 0.001, 0.002, 0.01, 0.0137);

const smallProblems = fc
  .record({
    stepCosts: fc.array(cost, { minLength: 5, maxLength: 5 }),
    tests: fc.array(
      fc.record({
        step: fc.nat(4),
        cost,
        entries: fc.uniqueArray(
          fc.tuple(fc.nat(REQUIREMENTS - 1), fc.integer({ min: 1, max: 9 })),
          {
            selector: ([requirement]) => requirement,
            maxLength: 4,
          },
        ),
        forced: fc.nat(20).map((draw) => draw === 7),
      }),
      { maxLength: 11, size: 'max' },
    ),
    weights: fc.array(fc.nat(3), { minLength: REQUIREMENTS, maxLength: REQUIREMENTS }),
  })
  .map(({ stepCosts, tests, weights }) => ({
    stepCosts,
    weights,
    forced: [...tests.keys()].filter((index) => tests[index].forced),
    tests: tests.map(({ step, cost, entries }) => {
      const sorted = entries.toSorted((a, b) => a[0] - b[0]);
      return { step, cost, covers: sorted.map((e) => e[0]), margins: sorted.map((e) => e[1]) };
    }),
  }));

/** A set's cost and worst margin, straight from the definitions. The margin of a gap is 0. */
function judge({ stepCosts, tests }, chosen) {
  const steps = [...new Set(chosen.map((index) => tests[index].step))];
  const costs = [...steps.map((step) => stepCosts[step]), ...chosen.map((i) => tests[i].cost)];
  const margins = [...new Set(tests.flatMap((t) => t.covers))].map((requirement) =>
    Math.max(0, ...chosen.map((i) => tests[i].margins[tests[i].covers.indexOf(requirement)] ?? 0)),
  );
  return {
    cost: Math.round(costs.reduce((a, b) => a + b, 0) * 1e6) / 1e6,
    margin: Math.min(...margins),
  };
}

function bruteForce(problem) {
  const indices = [...problem.tests.keys()];
  return Array.from({ length: 2 ** indices.length }, (_, bits) =>
    indices.filter((index) => (bits >> index) & 1),
  )
    .filter((chosen) => problem.forced.every((index) => chosen.includes(index)))
    .map((chosen) => judge(problem, chosen))
    .filter(({ margin }) => margin > 0)
    .sort((a, b) => a.cost - b.cost || b.margin - a.margin)[0];
}

/** The lines of the affine space of this dimension over three elements, as rows of points. */
function affineLines(dimension) {
  const points = [...Array(3 ** dimension).keys()];
  const digits = (point) => [...point.toString(3).padStart(dimension, '0')].map(Number);
  const third = (a, b) =>
    parseInt(
      digits(a)
        .map((digit, i) => (6 - digit - digits(b)[i]) % 3)
        .join(''),
      3,
    );
  const lines = points.flatMap((a) => points.map((b) => Int32Array.of(a, b, third(a, b))));
  return {
    stepCosts: [0],
    tests: points.map(() => ({ step: 0, cost: 1 })),
    rows: lines.filter(([a, b, c]) => a < b && b < c),
  };
}

describe('solveCover', () => {
  test('finds the least cost, and then the widest worst margin, as brute force does', async () => {
    const property = fc.asyncProperty(smallProblems, async (problem) => {
      const cover = await solveCover(problem);
      const expected = bruteForce(problem);
      expect(judge(problem, cover.tests)).toEqual(expected);
      expect(cover.tests).toEqual(expect.arrayContaining(problem.forced));
      expect(cover.cost).toBeCloseTo(expected.cost, 9);
      expect(cover).toMatchObject({ optimal: true, lowerBound: cover.cost });
    });
    await fc.assert(property, { seed: 2, numRuns: 200 });
  });

  test('widens the other margins once the worst is settled', async () => {
    const tests = [
      { step: 0, cost: 1, covers: [0], margins: [1] },
      ...[2, 7, 3].map((margin) => ({ step: 0, cost: 1, covers: [1], margins: [margin] })),
    ];
    expect((await solveCover({ stepCosts: [1], tests, weights: [1, 1] })).tests).toEqual([0, 2]);
  });
});

describe('the exact stage', () => {
  test('HiGHS alone agrees with brute force', async () => {
    const property = fc.asyncProperty(smallProblems, async (drawn) => {
      const problem = { ...drawn, forced: [] };
      const expected = bruteForce(problem);
      fc.pre(expected.cost > 0);
      const all = [...problem.tests.keys()];
      const rows = problem.weights
        .map((_, row) => Int32Array.from(all.filter((i) => problem.tests[i].covers.includes(row))))
        .filter((row) => row.length > 0);
      const result = await solveWithHighs({ ...problem, rows }, all, { search: 0, highs: 1e9 });
      expect(judge(problem, result.tests).cost).toBe(expected.cost);
      expect(result.lowerBound).toBeCloseTo(expected.cost, 6);
    });
    await fc.assert(property, { seed: 3, numRuns: 40 });
  });

  // The largest sets with no three points in line have 9 of 27 and 20 of 81 points (Pellegrino).
  test('proves the Steiner triple cover of 27 points', async () => {
    const { tests, lowerBound } = await solveExactly(affineLines(3), { search: 0, highs: 1e9 });
    expect([tests.length, lowerBound]).toEqual([18, 18]);
  });

  test('gives a cover and a true bound, the same each time, when the effort runs out', async () => {
    const instance = affineLines(4);
    const solve = () => solveExactly(instance, { search: 1e6, highs: 1e7 });
    const { tests, lowerBound } = await solve();
    expect(instance.rows.every((row) => row.some((point) => tests.includes(point)))).toBe(true);
    expect(lowerBound).toBeGreaterThanOrEqual(20);
    expect(lowerBound).toBeLessThan(61);
    expect(await solve()).toEqual({ tests, lowerBound });
  });
});
