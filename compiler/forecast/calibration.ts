import { isTrusted } from '../../runtime/evaluator/evaluator.js';
import { nearestTurn } from '../limits/bounds.js';
import { fitRegression } from '../statistics/regression.js';
import { peakOf } from '../statistics/vectors.js';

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
/** Some parts lie further out than any strained one, so the slack is this many times their error. */
const STRAINED_MISSES = 1.5;
/** Past this share of strained parts that cannot be simulated, the rest prove too little. */
const MOST_STRAINED_FAILURES = 0.25;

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

/** What a transient would read: `value`, usually within `error`, and all but surely within `slack`. */
export interface Forecast {
  value: number;
  error: number;
  slack: number;
}

interface TimedPart extends SteadyPart {
  timed: Float64Array;
}

const NO_FORECAST: Forecast = { value: NaN, error: Infinity, slack: Infinity };

/** How one circuit's transients under one tone follow from its small-signal readings. */
export class Calibration {
  /** By the part's number, since grading may try a part twice. */
  readonly drawn = new Map<number, TimedPart>();
  readonly strained = new Map<number, TimedPart>();

  constructor(private readonly meters: readonly Meter[]) {}

  /** The parts with the lowest and the highest reading in each test, unless those are spanned. */
  beyondSpan(parts: readonly SteadyPart[]): number[] {
    if (parts.length === 0) return [];
    const fitted = this.fitted();
    const all = [...fitted, ...parts];
    const ends = this.meters.flatMap(({ wrap }, t) => {
      const readings = all.map(({ steady }) => nearestTurn(steady[t], all[0].steady[t], wrap));
      return [-1, 1].map((side) =>
        readings.reduce((end, each, i) => (side * (each - readings[end]) > 0 ? i : end), 0),
      );
    });
    return ends.map((end) => end - fitted.length).filter((part) => part >= 0);
  }

  /** By test. */
  forecasters(): ((part: SteadyPart) => Forecast)[] {
    return this.meters.map((meter, t) => this.forecasterOf(meter, t));
  }

  /** Strained parts would bend the fit, so they only test it once it can do without them. */
  private fitted(): TimedPart[] {
    const drawn = inOrder(this.drawn);
    return drawn.length < TRUSTED_PARTS ? [...drawn, ...this.soundStrained()] : drawn;
  }

  private soundStrained(): TimedPart[] {
    return inOrder(this.strained).filter(({ steady, timed }) =>
      [...steady, ...timed].every((value) => !Number.isNaN(value)),
    );
  }

  private forecasterOf(meter: Meter, t: number): (part: SteadyPart) => Forecast {
    const { wrap, scale } = meter;
    const correctionOf = ({ steady, timed }: TimedPart): number =>
      nearestTurn(timed[t], steady[t], wrap) - steady[t];
    const isNear = (part: TimedPart): boolean => {
      const size = wrap ? wrap / 4 : Math.max(scale, Math.abs(part.timed[t]));
      return isTrusted(part.timed[t]) && Math.abs(correctionOf(part)) <= MOST_CORRECTION * size;
    };
    const [parts, strained] = [this.fitted(), this.soundStrained()];
    const isTested = strained.length >= (1 - MOST_STRAINED_FAILURES) * this.strained.size;
    if (!isTested || ![...this.drawn.values()].every(isNear)) return () => NO_FORECAST;

    const readingOf = ({ steady }: SteadyPart): number[] => [
      nearestTurn(steady[t], parts[0].steady[t], wrap),
    ];
    const withKnobs = (part: SteadyPart): number[] => [...readingOf(part), ...part.knobs];
    const knobs = parts[0].knobs.length;
    const hasRoom = knobs <= MOST_KNOBS && parts.length >= knobs + TRUSTED_PARTS / 2;
    const [best] = (hasRoom ? [readingOf, withKnobs] : [readingOf])
      .flatMap((inputsOf) => {
        const fit = fitRegression(parts.map(inputsOf), parts.map(correctionOf), RISK);
        if (!fit) return [];
        const errors = strained.map((part) => fit.at(inputsOf(part)).value - correctionOf(part));
        const least = Math.max(MISSES * fit.worstMiss, STRAINED_MISSES * peakOf(errors));
        const slackAt = (leverage: number): number => Math.max(least, fit.reach(leverage));
        return { inputsOf, fit, slackAt };
      })
      .sort((a, b) => a.slackAt(0) - b.slackAt(0));
    if (!best) return () => NO_FORECAST;

    return (part) => {
      if (!isTrusted(part.steady[t])) return NO_FORECAST;
      const { value: correction, leverage } = best.fit.at(best.inputsOf(part));
      const untried = this.drawn.size < TRUSTED_PARTS ? Math.abs(correction) : 0;
      return {
        value: nearestTurn(part.steady[t] + correction, 0, wrap),
        error: best.fit.error(leverage),
        slack: Math.max(untried, best.slackAt(leverage)),
      };
    };
  }
}

function inOrder(parts: Map<number, TimedPart>): TimedPart[] {
  return [...parts].sort(([a], [b]) => a - b).map(([, part]) => part);
}
