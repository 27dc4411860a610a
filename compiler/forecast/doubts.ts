import { type Band, excursionAt, nearestTurn } from '../limits/bounds.js';
import { sigmaOf } from '../statistics/summary.js';
import type { Forecast } from './calibration.js';

/**
 * Given forecasts by part and test, how badly each part needs its transient. Up to 1, it does not.
 * A part that has had its transient has no slack.
 */
export type Doubts = (forecasts: Forecast[][]) => number[];

/** In sigmas of the good parts: forecasts this close leave their mean and sigma as they are. */
const CLOSE_ENOUGH = 0.05;

/** For parts that are to be judged: those whose verdict a transient might change. */
export function doubtsOfVerdicts(bands: readonly Band[]): Doubts {
  return (forecasts) =>
    forecasts.map((tests) => {
      let doubt = 0;
      for (const [t, { value, slack }] of tests.entries()) {
        const beyond = (excursionAt(bands[t], 0, value) - 1) * bands[t].reach[0];
        if (beyond > slack && tests.every((each) => each.slack < Infinity)) return 0;
        doubt = Math.max(doubt, slack < Infinity ? slack / Math.abs(beyond) : Infinity);
      }
      return doubt;
    });
}

/** For parts that set limits: all that may be among the `tail` outermost on either side of a test. */
export function doubtsOfTails(wraps: readonly (number | undefined)[], tail: number): Doubts {
  return (forecasts) => {
    const doubts = forecasts.map(() => 0);
    wraps.forEach((wrap, t) => {
      const anchor = forecasts.find((tests) => !Number.isNaN(tests[t].value))?.[t].value ?? 0;
      const values = forecasts.map((tests) => nearestTurn(tests[t].value, anchor, wrap));
      const ascending = Float64Array.from(values.filter((value) => !Number.isNaN(value))).sort();
      const [low, high] = [ascending[tail], ascending[ascending.length - 1 - tail]];
      const allowed = CLOSE_ENOUGH * sigmaOf(ascending);
      forecasts.forEach((tests, part) => {
        const { error, slack } = tests[t];
        const room = Math.min(values[part] - low, high - values[part]);
        doubts[part] = Math.max(doubts[part], error / allowed, room > 0 ? slack / room : Infinity);
      });
    });
    return doubts;
  };
}
