import { describe, expect, it } from 'vitest';
import { Random } from '../../compiler/statistics/random.js';
import { fitRegression } from '../../compiler/statistics/regression.js';

describe('a regression', () => {
  // By hand: the line is 2.2 + 0.6 x, the errors' squares sum to 2.4, and Sxx is 10.
  const [xs, ys] = [
    [1, 2, 3, 4, 5],
    [2, 4, 5, 4, 5],
  ];
  const STUDENT_3_AT_2_5_PERCENT = 3.182446;

  it.for([
    ['one input', (x) => [x]],
    ['inputs that repeat it or stand still', (x) => [1e-9 * x, 7, 3 - 2e6 * x]],
  ])('gives the textbook interval, from %s', ([, inputsOf]) => {
    const fit = fitRegression(xs.map(inputsOf), ys, 0.025);
    const { value, leverage } = fit.at(inputsOf(6));
    expect(value).toBeCloseTo(5.8, 9);
    expect(leverage).toBeCloseTo(1 / 5 + 9 / 10, 9);
    expect(fit.reach(leverage)).toBeCloseTo(STUDENT_3_AT_2_5_PERCENT * Math.sqrt(0.8 * 2.1), 4);
    // Without the first point the line is 3.8 + 0.2 x, which misses it by 2.
    expect(fit.worstMiss).toBeCloseTo(2, 9);
  });

  it('is exceeded as often as it says, even from four cases', () => {
    const random = new Random('regression');
    const draw = () => {
      const x = random.normal();
      return [[x], 3 * x + 0.1 * random.normal()];
    };
    let beyond = 0;
    for (let trial = 0; trial < 4000; trial++) {
      const [[inputs, outcome], ...cases] = Array.from({ length: 5 }, draw);
      const fit = fitRegression(
        cases.map(([x]) => x),
        cases.map(([, y]) => y),
        0.05,
      );
      const { value, leverage } = fit.at(inputs);
      if (outcome > value + fit.reach(leverage)) beyond++;
    }
    expect(Math.abs(beyond - 200)).toBeLessThan(3 * Math.sqrt(4000 * 0.05 * 0.95));
  });

  it('needs more cases than it has unknowns', () => {
    expect(fitRegression([[1], [2]], [1, 2], 0.05)).toBeUndefined();
  });
});
