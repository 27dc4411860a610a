import { narrowed, type Row } from '../selection/solver/instance.js';
import type { Scatter } from './readings.js';

/**
 * Two circuits' separation by a test is the distance between their means over the sum of their
 * sigmas. At 2, one part in 44 lies on the wrong side of the best threshold; at 3, one in 740.
 */
export const DISTINCT = 2;
const AMPLE = 3;
/** Where no test is ample, any within this share of the best will do. */
const NEAR_BEST = 0.9;

/** Sigmas this unlike are distinct by themselves. */
const TELLING_RATIO = 50;

/**
 * A reading that is all over the place, as an oscillating part's is, seldom falls where a steady
 * one does, whatever its mean. This is the separation of means that errs about as often.
 */
function separationByScatter(ratio: number): number {
  return Math.sqrt(2 * Math.log(ratio)) - 0.8;
}

/** How well each test tells each circuit from each other, by direction and size. */
export class Separation {
  private readonly width: number;
  private readonly means: Float64Array;
  private readonly sigmas: Float64Array;
  private readonly wraps: Float64Array;
  private readonly allTests: Int32Array;
  private readonly scratch: Float64Array;

  /** `scatters` is by test and then by circuit. */
  constructor(scatters: readonly Scatter[][], wraps: (number | undefined)[], circuits: number) {
    this.width = scatters.length;
    this.means = new Float64Array(circuits * this.width);
    this.sigmas = new Float64Array(circuits * this.width);
    scatters.forEach((column, test) =>
      column.forEach(({ mean, sigma }, circuit) => {
        this.means[circuit * this.width + test] = mean;
        this.sigmas[circuit * this.width + test] = sigma;
      }),
    );
    this.wraps = Float64Array.from(wraps, (wrap) => wrap ?? 0);
    this.allTests = Int32Array.from(scatters.keys());
    this.scratch = new Float64Array(this.width);
  }

  /** 0 where either reading is not known. */
  by(test: number, a: number, b: number): number {
    const i = a * this.width + test;
    const j = b * this.width + test;
    const wrap = this.wraps[test];
    const apart = this.means[i] - this.means[j];
    const nearest = wrap > 0 ? apart - wrap * Math.round(apart / wrap) : apart;
    const first = this.sigmas[i];
    const second = this.sigmas[j];
    const byMeans = Math.abs(nearest) / (first + second) || 0;
    const ratio = first > second ? first / second : second / first;
    return ratio > TELLING_RATIO ? Math.max(byMeans, separationByScatter(ratio)) : byMeans;
  }

  /** The tests that separate two circuits about as well as is needed, unless a given one does. */
  wanted(
    a: number,
    b: number,
    deciding: readonly number[],
    chosen: readonly number[],
  ): Row | undefined {
    let had = this.bestOf(deciding, a, b);
    if (had < AMPLE) had = Math.max(had, this.bestOf(chosen, a, b));
    if (had >= AMPLE) return undefined;
    const { scratch } = this;
    let best = 0;
    for (let test = 0; test < this.width; test++)
      best = Math.max(best, (scratch[test] = this.by(test, a, b)));
    const needed = Math.min(AMPLE, NEAR_BEST * best);
    if (had >= needed) return undefined;
    return narrowed(this.allTests, (test) => scratch[test] >= needed);
  }

  /** The best test's separation, or the first that reaches `enough`. */
  best(a: number, b: number, enough: number): number {
    return this.bestOf(this.allTests, a, b, enough);
  }

  private bestOf(tests: ArrayLike<number>, a: number, b: number, enough = AMPLE): number {
    let best = 0;
    for (let i = 0; i < tests.length && best < enough; i++)
      best = Math.max(best, this.by(tests[i], a, b));
    return best;
  }
}
