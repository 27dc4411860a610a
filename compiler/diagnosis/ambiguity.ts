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
  const parents = Int32Array.from(weights.keys());
  const sizes = new Int32Array(weights.length).fill(1);
  const rootOf = (circuit: number): number => {
    while (parents[circuit] !== circuit) circuit = parents[circuit] = parents[parents[circuit]];
    return circuit;
  };
  const join = (a: number, b: number): void => {
    const [first, second] = [rootOf(a), rootOf(b)];
    if (first === second) return;
    parents[Math.max(first, second)] = Math.min(first, second);
    sizes[Math.min(first, second)] += sizes[Math.max(first, second)];
  };
  for (const circuit of given) join(given[0], circuit);

  let near: Neighbours[] = [];
  for (let b = 1; b < weights.length; b++) {
    for (let a = 0; a < b; a++) {
      const best = rootOf(a) === rootOf(b) ? DISTINCT : separation.best(a, b, DISTINCT);
      if (best < ALIKE) join(a, b);
      else if (best < DISTINCT) near.push({ a, b, separation: best });
    }
  }
  for (const { a, b } of near.sort((p, q) => p.separation - q.separation)) {
    if (sizes[rootOf(a)] + sizes[rootOf(b)] <= SMALL_GROUP) join(a, b);
  }
  for (let threshold = ALIKE; ; threshold += THRESHOLD_STEP) {
    for (const pair of near) if (pair.separation < threshold) join(pair.a, pair.b);
    near = near.filter(({ a, b }) => rootOf(a) !== rootOf(b));
    if (confusedWeight(near, weights, rootOf) <= MOST_CONFUSED * sumOf(weights)) break;
  }
  return weights.map((_, circuit) => rootOf(circuit));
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
