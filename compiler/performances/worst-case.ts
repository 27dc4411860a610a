import { dot, lengthOf } from '../statistics/vectors.js';
import { partsAt } from '../variation/parts.js';
import type { Workbench } from '../workbench.js';
import { measurePerformances } from './laboratory.js';
import { type Limit, marginsOf } from './limits.js';

/** All in sigmas of the process. */
const NUDGE = 0.25;
const CONVERGED = { cheap: 0.002, costly: 0.05 };
const LONGEST_MOVE = 3;
const FURTHEST = 6;
const MOST_ROUNDS = { cheap: 16, costly: 5 };

/**
 * The likeliest part that lies on a limit, in standard-normal coordinates, by Hasofer and Lind's
 * iteration: each round goes to the nearest point of the limit's tangent plane. Nothing where the
 * limit is out of the process's reach. An inexact point costs only precision: the weights are exact.
 */
export async function findWorstCase(
  work: Workbench,
  limit: Limit,
): Promise<Float64Array | undefined> {
  const pace = work.effort.cheap ? 'cheap' : 'costly';
  let point = new Float64Array(work.project.variation.variables.length);
  for (let round = 0; round < MOST_ROUNDS[pace]; round++) {
    const { margin, gradient } = await tangentAt(work, limit, point);
    const steepness = dot(gradient, gradient);
    if (!(steepness > 0)) return round > 0 ? point : undefined;
    const along = (dot(gradient, point) - margin) / steepness;
    const isBeyond = Math.abs(along) * Math.sqrt(steepness) > FURTHEST;
    if (isBeyond && lengthOf(point) > FURTHEST - 1) return undefined;

    const reach = isBeyond ? (Math.sign(along) * FURTHEST) / Math.sqrt(steepness) : along;
    const move = gradient.map((slope, v) => reach * slope - point[v]);
    // Where the limit has a kink, full moves would swing from side to side for ever.
    const share = Math.min(round < 4 ? 1 : 0.5, LONGEST_MOVE / lengthOf(move));
    point = point.map((value, v) => value + share * move[v]);
    if (lengthOf(move) < CONVERGED[pace]) break;
  }
  return point;
}

async function tangentAt(
  { bench, project: { variation } }: Workbench,
  limit: Limit,
  point: Float64Array,
): Promise<{ margin: number; gradient: Float64Array }> {
  const width = point.length;
  const count = 2 * width + 1;
  const coordinates = new Float64Array(count * width).map((_, at) => point[at % width]);
  for (let v = 0; v < width; v++) {
    coordinates[2 * v * width + v] += NUDGE;
    coordinates[(2 * v + 1) * width + v] -= NUDGE;
  }
  const parts = partsAt(variation, coordinates, count);
  const [extremes] = await measurePerformances(bench, parts, [limit.plan]);
  const margins = marginsOf(limit, extremes);
  const margin = margins[count - 1];
  const gradient = point.map((_, v) => (margins[2 * v] - margins[2 * v + 1]) / (2 * NUDGE) || 0);
  return { margin, gradient: Number.isNaN(margin) ? gradient.fill(0) : gradient };
}
