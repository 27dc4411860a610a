import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { addScaled } from '../../statistics/vectors.js';
import { costOf, normalised, type Rule, sumsOf } from './rule.js';

const MOST_STEPS = 25;
/** We stop once a step lowers the cost by less than this share. */
const CONVERGED = 1e-4;
const DAMPING = { first: 0.1, most: 1e6, factor: 6 };
/** A part this many sigmas of noise from the threshold moves no derivative. */
const OUT_OF_REACH = 5;

/** The cost around a rule, to second order. */
export interface Expansion {
  gradient: Float64Array;
  hessian: Matrix;
  /** How much a change in each weight moves the parts that are near the threshold. */
  scales: Float64Array;
}

/** Lowers a rule's cost by Newton's method, damped after Levenberg and Marquardt. */
export function minimiseCost(start: Rule, rows: Float64Array[], stakes: Float64Array): Rule {
  let rule = normalised(start);
  let cost = costOf(sumsOf(rule, rows), stakes);
  let damping = DAMPING.first;
  for (let step = 0; step < MOST_STEPS; step++) {
    const expansion = expandCost(rule, rows, stakes);
    const before = cost;
    for (; cost === before && damping < DAMPING.most; damping *= DAMPING.factor) {
      const next = stepped(rule, expansion, damping);
      const nextCost = next ? costOf(sumsOf(next, rows), stakes) : NaN;
      if (nextCost < cost) [rule, cost] = [next!, nextCost];
    }
    if (before - cost <= CONVERGED * before) break;
    damping /= DAMPING.factor ** 2;
  }
  return rule;
}

/**
 * Equation 26 of Pronath et al., and its derivative. The weights have length 1, and these hold for
 * a change at right angles to them; one along them would only rescale the rule.
 */
export function expandCost(rule: Rule, rows: Float64Array[], stakes: Float64Array): Expansion {
  const size = rule.length;
  const [gradient, scales] = [new Float64Array(size), new Float64Array(size)];
  const lower = Array.from(rule, () => new Float64Array(size));
  let stretch = 0;
  sumsOf(rule, rows).forEach((sum, part) => {
    if (Math.abs(sum) > OUT_OF_REACH) return;
    const row = rows[part];
    const pull = (stakes[part] * Math.exp(-(sum ** 2) / 2)) / Math.sqrt(2 * Math.PI);
    addScaled(gradient, -pull, row);
    stretch += pull * sum;
    for (let i = 0; i < size; i++) {
      scales[i] += Math.abs(pull) * row[i] ** 2;
      for (let j = 0, line = lower[i], factor = pull * sum * row[i]; j <= i; j++) {
        line[j] += factor * row[j];
      }
    }
  });
  for (let i = 0; i < size - 1; i++) lower[i][i] += stretch;
  const hessian = lower.map((_, i) => lower.map((_, j) => lower[Math.max(i, j)][Math.min(i, j)]));
  return { gradient, hessian: new Matrix(hessian), scales };
}

/** Nothing where the damping is too weak to make the cost convex. */
function stepped(
  rule: Rule,
  { gradient, hessian, scales }: Expansion,
  damping: number,
): Rule | undefined {
  const direction = rule.with(-1, 0);
  // A stiff spring along the weights keeps the step at right angles to them.
  const stiffness = 1e3 * (1 + damping) * Math.max(...scales);
  const damped = hessian.clone();
  for (let i = 0; i < rule.length; i++) {
    for (let j = 0; j < rule.length; j++) {
      const added = stiffness * (direction[i] * direction[j]) + (i === j ? damping * scales[i] : 0);
      damped.set(i, j, damped.get(i, j) + added);
    }
  }
  const cholesky = new CholeskyDecomposition(damped);
  if (!cholesky.isPositiveDefinite()) return undefined;
  const change = cholesky.solve(Matrix.columnVector(gradient));
  return normalised(rule.map((weight, i) => weight - change.get(i, 0)));
}
