import type { Estimate } from '../../schemas/coverage.js';
import type { Bench, Sample } from '../bench/bench.js';
import { exactInterval } from '../statistics/binomial.js';
import { sumOf } from '../statistics/summary.js';
import { addScaled, dot } from '../statistics/vectors.js';
import { drawCoordinates, partsAt } from '../variation/parts.js';

/** Parts of which many lie near a limit, each with the weight that undoes that. */
export interface EnrichedSample extends Sample {
  weights: Float64Array;
}

/** With fewer hits than this, their own scatter says too little about the error. */
const HITS_FOR_A_VARIANCE = 10;
/** A fraction of one hit puts an interval's end this near to 0 or 1, which then reads better. */
const HAIR = 0.01;

/**
 * Every other part is drawn from the process, and the rest around the worst-case points in turn
 * (Pronath et al., equations 28 and 31). No weight can then be much above 2.
 */
export function enrichedSample(
  { project }: Bench,
  purpose: string,
  count: number,
  worstCases: readonly Float64Array[],
  seed = project.seed,
): EnrichedSample {
  const { variation } = project;
  const width = variation.variables.length;
  const centres = [new Float64Array(width), ...worstCases];
  const shares = centres.map(() => 0);
  const coordinates = drawCoordinates(variation, seed, purpose, 0, count);
  const points = Array.from({ length: count }, (_, part) => {
    const point = coordinates.subarray(part * width, (part + 1) * width);
    const isPlain = part % 2 === 0 || worstCases.length === 0;
    const centre = isPlain ? 0 : 1 + (Math.floor(part / 2) % worstCases.length);
    addScaled(point, 1, centres[centre]);
    shares[centre] += 1 / count;
    return point;
  });
  const densityOverProcess = (point: Float64Array): number =>
    sumOf(centres.map((at, c) => shares[c] * Math.exp(dot(at, point) - dot(at, at) / 2)));
  const weights = Float64Array.from(points, (point) => 1 / densityOverProcess(point));
  const parts = partsAt(variation, coordinates, count);
  return { purpose, seed, first: 0, parts, errors: 'all', weights };
}

/** A weighted share, and the number of plain parts that would give it as precisely. */
export interface WeightedShare {
  value: number;
  worth: number;
}

/** `hitOf` gives each part's outcome from 0 to 1, or nothing for a part that does not count. */
export function weightedShare(
  weights: Float64Array,
  hitOf: (part: number) => number | undefined,
): WeightedShare {
  const counted = Array.from(weights, (weight, part) => ({ weight, hit: hitOf(part)! })).filter(
    ({ hit }) => hit !== undefined,
  );
  const total = sumOf(counted.map(({ weight }) => weight));
  if (total === 0) return { value: 0, worth: 0 };
  const value = Math.min(1, sumOf(counted.map(({ weight, hit }) => weight * hit)) / total);
  const scatter = sumOf(counted.map(({ weight, hit }) => (weight * (hit - value)) ** 2));
  const byVariance = scatter > 0 ? (value * (1 - value) * total ** 2) / scatter : Infinity;
  const byWeights = total ** 2 / sumOf(counted.map(({ weight }) => weight ** 2));
  const hits = sumOf(counted.map(({ hit }) => hit));
  const isFirm = Math.min(hits, counted.length - hits) >= HITS_FOR_A_VARIANCE && scatter > 0;
  return { value, worth: isFirm ? byVariance : Math.min(byVariance, byWeights) };
}

/** Korn and Graubard's interval: the exact one, at the sample's effective size. */
export function intervalOf({ value, worth }: WeightedShare, confidence?: number): Estimate {
  const { low, high } = exactInterval(value * worth, worth, confidence);
  return {
    value,
    low: low < HAIR * value ? 0 : low,
    high: 1 - high < HAIR * (1 - value) ? 1 : high,
  };
}
