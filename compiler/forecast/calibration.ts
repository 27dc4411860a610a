import { isTrusted } from '../../runtime/evaluator/evaluator.js';
import { nearestTurn } from '../limits/bounds.js';
import { fitRegression, type Regression } from '../statistics/regression.js';

/** How often a transient may lie beyond its forecast's slack, to one side. */
const RISK = 1e-4;
/** The slack is at least this many times the worst error seen, in case errors are not normal. */
const MISSES = 2;
/** Until so many parts have borne it out, the correction itself may be wholly wrong. */
const TRUSTED_PARTS = 16;
/** A shortcut that is further off, as a share of the reading, describes some other behaviour. */
const MOST_CORRECTION = 0.3;
/** With more knobs, the fit would take longer than the transients that it spares. */
const MOST_KNOBS = 48;
/** With fewer, the parts at the knobs' ends would be more than a quarter of all. */
const PARTS_FOR_A_KNOB = 8;

/** One of a tone's tests. */
export interface Meter {
  /** For an angle, 360. */
  wrap?: number;
  /** A size below which a reading counts as small, such as half the distance between its limits. */
  scale: number;
}

/** One part, and its small-signal reading in each test. */
export interface SteadyPart {
  knobs: Float64Array;
  steady: Float64Array;
}

/** What a transient would read: `value`, give or take `slack`. */
export interface Forecast {
  value: number;
  slack: number;
}

const NO_FORECAST: Forecast = { value: NaN, slack: Infinity };

/** How one circuit's transients under one tone follow from its small-signal readings. */
export class Calibration {
  /** By the part's number, since grading may try a part twice. */
  private readonly parts = new Map<number, SteadyPart & { timed: Float64Array }>();

  constructor(private readonly meters: readonly Meter[]) {}

  get size(): number {
    return this.parts.size;
  }

  add(number: number, part: SteadyPart, timed: Float64Array): void {
    this.parts.set(number, { ...part, timed });
  }

  /**
   * The parts with the lowest and the highest reading in each test, unless those are spanned. Where
   * parts are many, also those at the ends of each knob: small signals show nothing of clipping.
   */
  beyondSpan(parts: readonly SteadyPart[]): number[] {
    const all = [...this.parts.values(), ...parts];
    const readings = this.meters.map(({ wrap }, t) =>
      all.map(({ steady }) => nearestTurn(steady[t], all[0].steady[t], wrap)),
    );
    const { length } = all[0].knobs;
    const knobs = Array.from(
      { length: length * PARTS_FOR_A_KNOB <= parts.length ? length : 0 },
      (_, k) => all.map((part) => part.knobs[k]),
    );
    const ends = [...readings, ...knobs].flatMap((values) =>
      [-1, 1].map((side) =>
        values.reduce((end, each, i) => (side * (each - values[end]) > 0 ? i : end), 0),
      ),
    );
    return ends.map((end) => end - this.size).filter((part) => part >= 0);
  }

  /** By test. */
  forecasters(): ((part: SteadyPart) => Forecast)[] {
    return this.meters.map((meter, t) => this.forecasterOf(meter, t));
  }

  private forecasterOf({ wrap, scale }: Meter, t: number): (part: SteadyPart) => Forecast {
    const parts = [...this.parts].sort(([a], [b]) => a - b).map(([, part]) => part);
    const corrections = parts.map(
      ({ steady, timed }) => nearestTurn(timed[t], steady[t], wrap) - steady[t],
    );
    const isNear = ({ timed }: (typeof parts)[number], i: number): boolean => {
      const size = wrap ? wrap / 4 : Math.max(scale, Math.abs(timed[t]));
      return isTrusted(timed[t]) && Math.abs(corrections[i]) <= MOST_CORRECTION * size;
    };
    if (parts.length === 0 || !parts.every(isNear)) return () => NO_FORECAST;

    const readingOf = ({ steady }: SteadyPart): number[] => [
      nearestTurn(steady[t], parts[0].steady[t], wrap),
    ];
    const withKnobs = (part: SteadyPart): number[] => [...readingOf(part), ...part.knobs];
    const knobs = parts[0].knobs.length;
    const hasRoom = knobs <= MOST_KNOBS && parts.length >= knobs + TRUSTED_PARTS / 2;
    const [best] = (hasRoom ? [readingOf, withKnobs] : [readingOf])
      .flatMap((inputsOf) => {
        const fit = fitRegression(parts.map(inputsOf), corrections, RISK);
        return fit ? { inputsOf, fit } : [];
      })
      .sort((a, b) => slackOf(a.fit, 0) - slackOf(b.fit, 0));
    if (!best) return () => NO_FORECAST;

    return (part) => {
      if (!isTrusted(part.steady[t])) return NO_FORECAST;
      const { value: correction, leverage } = best.fit.at(best.inputsOf(part));
      const untried = parts.length < TRUSTED_PARTS ? Math.abs(correction) : 0;
      return {
        value: nearestTurn(part.steady[t] + correction, 0, wrap),
        slack: Math.max(untried, slackOf(best.fit, leverage)),
      };
    };
  }
}

function slackOf(fit: Regression, leverage: number): number {
  return Math.max(fit.reach(leverage), MISSES * fit.worstMiss);
}
