import { DisjointSets } from '../disjoint-sets.js';
import { normalCdf } from '../statistics/normal.js';
import { sumOf } from '../statistics/summary.js';
import { DISTINCT, type Separation } from './separation.js';

/** Circuits that no test separates by this much are always in one group. */
const ALIKE = 1;
const THRESHOLD_STEP = 0.125;
/** The share of faulty parts that may be expected to land in a neighbouring group. */
const MOST_CONFUSED = 0.01;
/** A group this small is better than a name that is wrong for one part in 44. */
const SMALL_GROUP = 8;

interface Neighbours {
  a: number;
  b: number;
  separation: number;
}

/**
 * For each circuit, the first of its ambiguity group. Joining all near neighbours would run from
 * one to the next through a large circuit, so large groups are joined only until few are confused.
 * The circuits in `given` start as one group.
 */
export function ambiguityLabels(
  separation: Separation,
  weights: readonly number[],
  given: readonly number[],
): number[] {
  const groups = new DisjointSets(weights.length);
  const groupOf = (circuit: number): number => groups.firstOf(circuit);
  for (const circuit of given) groups.join(given[0], circuit);

  let near: Neighbours[] = [];
  for (let b = 1; b < weights.length; b++) {
    for (let a = 0; a < b; a++) {
      const best = groupOf(a) === groupOf(b) ? DISTINCT : separation.best(a, b, DISTINCT);
      if (best < ALIKE) groups.join(a, b);
      else if (best < DISTINCT) near.push({ a, b, separation: best });
    }
  }
  for (const { a, b } of near.sort((p, q) => p.separation - q.separation)) {
    if (groups.sizeOf(a) + groups.sizeOf(b) <= SMALL_GROUP) groups.join(a, b);
  }
  for (let threshold = ALIKE; ; threshold += THRESHOLD_STEP) {
    for (const pair of near) if (pair.separation < threshold) groups.join(pair.a, pair.b);
    near = near.filter(({ a, b }) => groupOf(a) !== groupOf(b));
    if (confusedWeight(near, weights, groupOf) <= MOST_CONFUSED * sumOf(weights)) break;
  }
  return weights.map((_, circuit) => groupOf(circuit));
}

/** Each circuit loses parts to each other group, as to the nearest member of that group. */
function confusedWeight(
  near: Neighbours[],
  weights: readonly number[],
  groupOf: (circuit: number) => number,
): number {
  const nearest = weights.map(() => new Map<number, number>());
  const note = (circuit: number, other: number, separation: number): void => {
    const group = groupOf(other);
    nearest[circuit].set(group, Math.min(separation, nearest[circuit].get(group) ?? Infinity));
  };
  for (const { a, b, separation } of near) {
    note(a, b, separation);
    note(b, a, separation);
  }
  return sumOf(
    nearest.flatMap((groups, circuit) =>
      [...groups.values()].map((z) => weights[circuit] * normalCdf(-z)),
    ),
  );
}
