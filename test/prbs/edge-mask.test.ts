import { describe, expect, it } from 'vitest';
import { lonePartsOf } from '../../compiler/limits/edge-mask.js';
import { spreadOf } from '../../compiler/limits/spread.js';
import { scalesForBudget } from '../../compiler/limits/yield-budget.js';
import { Random } from '../../compiler/statistics/random.js';

const [WIDTH, PARTS] = [40, 200];

/** A logic signal that rises at sample 10, with 1 mV of noise, but for some readings `[part, point]`. */
function maskWith(flipped) {
  const random = new Random('edges');
  const nominal = Float64Array.from({ length: WIDTH }, (_, i) => (i < 10 ? 0 : 5));
  const values = Float64Array.from(
    { length: PARTS * WIDTH },
    (_, i) => nominal[i % WIDTH] + 1e-3 * random.normal(),
  );
  for (const [part, point] of flipped) values[part * WIDTH + point] = 5 - nominal[point];
  const spread = spreadOf(
    values,
    { nominal, guard: nominal.map(() => 0) },
    { masksEdges: true },
    true,
  );
  const masked = [...spread.masked.keys()].filter((point) => spread.masked[point]);
  return { masked, lone: lonePartsOf(spread, values, WIDTH) };
}

describe('the mask of a logic signal', () => {
  it('leaves an edge alone that all parts have between the same two samples', () => {
    expect(maskWith([])).toEqual({ masked: [], lone: [] });
  });

  it('covers a sample on which parts disagree, and its neighbours', () => {
    const late = [3, 77, 150].map((part) => [part, 10]);
    expect(maskWith(late)).toEqual({ masked: [9, 10, 11], lone: [] });
  });

  it('names a part that alone caused a mask, unless its sample was masked anyway', () => {
    const flipped = [
      [3, 10],
      [77, 10],
      [120, 11],
      [42, 30],
    ];
    expect(maskWith(flipped)).toEqual({ masked: [9, 10, 11, 12, 29, 30, 31], lone: [42] });
  });

  it('takes such parts out of the budget, and still gives finite limits where they exceed it', () => {
    // Of 200 parts, 4 may fail a budget of 5%: P(X <= 4) = 2.6% and P(X <= 5) = 6.2%.
    const scalesWith = (lone) => {
      const scores = Float64Array.from({ length: PARTS }, (_, part) => part + 1);
      return scalesForBudget(scores.fill(Infinity, 0, lone), 0.05, WIDTH);
    };
    expect([0, 2, 9].map(scalesWith)).toEqual([196, 198, 200]);
  });
});
