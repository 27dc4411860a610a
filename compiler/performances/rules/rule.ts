import { normalCdf } from '../../statistics/normal.js';
import { sigmaOf } from '../../statistics/summary.js';
import { dot } from '../../statistics/vectors.js';
import { weightedShare, type WeightedShare } from '../importance.js';

/** So many sigmas beyond its limit, a part that passes counts twice. */
const SEVERE = 0.7;

/** The parts that a rule learns one limit from. */
export interface Lesson {
  /** Each part's observations, in units of their noise, and last a 1. */
  rows: Float64Array[];
  /** Below 0 for a part that is out of the limit. */
  margins: Float64Array;
  /** The importance weights. */
  weights: Float64Array;
  /** The spread of each observation. They are uncorrelated, with a mean of 0. */
  sigmas: number[];
}

/** A weight for each observation and last an offset. A part passes where the sum is 0 or more. */
export type Rule = Float64Array;

export type Losses = Record<'faultLoss' | 'yieldLoss', WeightedShare>;

/** The same rule with weights of length 1, so that its sum is in sigmas of its own noise. */
export function normalised(rule: Rule): Rule {
  const length = Math.sqrt(dot(rule.subarray(0, -1), rule));
  return rule.map((weight) => weight / length);
}

export function sumsOf(rule: Rule, rows: readonly Float64Array[]): Float64Array {
  const sums = new Float64Array(rows.length);
  for (let part = 0; part < rows.length; part++) sums[part] = dot(rule, rows[part]);
  return sums;
}

/** Equations 19, 29 and 30 of Pronath et al., for sums in sigmas of their noise. */
export function expectedLosses({ margins, weights }: Lesson, sums: Float64Array): Losses {
  return {
    faultLoss: weightedShare(weights, (i) => (margins[i] < 0 ? normalCdf(sums[i]) : undefined)),
    yieldLoss: weightedShare(weights, (i) => (margins[i] < 0 ? undefined : normalCdf(-sums[i]))),
  };
}

/**
 * What it costs to misjudge each part; negative for a part that should fail. A part that lies far
 * out is too rare to move the fault loss, so it counts for more: that keeps the MRD down.
 */
export function stakesOf({ margins, weights }: Lesson, faultLossWeight: number): Float64Array {
  let [good, bad] = [0, 0];
  weights.forEach((weight, part) => (margins[part] < 0 ? (bad += weight) : (good += weight)));
  const sigma = sigmaOf(margins);
  const severities = margins.map((margin) => 1 + (margin / sigma / SEVERE) ** 6);
  return weights.map(
    (weight, part) =>
      (margins[part] < 0 ? (-faultLossWeight * severities[part] * weight) / bad : weight / good) /
      (1 + faultLossWeight),
  );
}

/** The weighted mean of the fault loss and the yield loss. */
export function costOf(sums: Float64Array, stakes: Float64Array): number {
  let cost = 0;
  for (let part = 0; part < sums.length; part++) cost += costOfPart(sums[part], stakes[part]);
  return cost;
}

export function costOfPart(sum: number, stake: number): number {
  return Math.abs(stake) * normalCdf(stake < 0 ? sum : -sum);
}

export function someOf(lesson: Lesson, isKept: (part: number) => boolean): Lesson {
  return {
    rows: lesson.rows.filter((_, part) => isKept(part)),
    margins: lesson.margins.filter((_, part) => isKept(part)),
    weights: lesson.weights.filter((_, part) => isKept(part)),
    sigmas: lesson.sigmas,
  };
}
