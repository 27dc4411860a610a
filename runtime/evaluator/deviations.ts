import type { Curve, DeviationPath, Locator, Deviation } from '../../schemas/dictionary.js';
import type { Test } from '../../schemas/program.js';
import { fail } from '../problems.js';
import { falloffAt, farthestMatch, likelihoodOf } from './diagnosis-likelihood.js';
import { every } from './diagnosis.js';
import { isTrusted } from './readings.js';

/** Paths are drawn through few points, on nominal parts: each is trusted to this share of its way. */
const PATH_ERROR = 0.01;
const MOST_LOCATIONS = 5;
const LEAST_PROBABILITY = 0.01;

/** The value of `a0 + a1 x + ...` at each of the curve's places. */
export function pointsOf({ at }: Curve, coefficients: number[]): number[] {
  return at.map((x) => coefficients.reduceRight((sum, coefficient) => sum * x + coefficient, 0));
}

/**
 * Names the one part that is off, and by how much, after Sindia: each part moves the coefficients
 * along a path of its own, and the readings lie near the path of the part that moved them.
 */
export function createDeviationFinder(
  locator: Locator,
  tests: readonly Test[],
): (values: Float64Array) => Deviation[] {
  const columns = checkedColumns(locator, tests);
  const { curves, good, paths } = locator;
  return (values) => {
    const points = curves.flatMap((curve, c) =>
      pointsOf(
        curve,
        columns[c].map((column) => (isTrusted(values[column]) ? values[column] : NaN)),
      ),
    );
    const taken = [...points.keys()].filter((point) => Number.isFinite(points[point]));
    const { distanceSquared } = likelihoodOf(good, taken, new Array<number>(points.length).fill(0));
    const misfitOf = (change: (point: number) => number): number =>
      distanceSquared(
        Float64Array.from(taken, (point) => points[point] - change(point)),
        Infinity,
      );
    const slack = 1 + PATH_ERROR ** 2 * misfitOf(() => 0);
    const fits = paths
      .map((path) => fitPath(path, (change) => misfitOf(change) / slack))
      .filter(({ misfit }) => taken.length > 0 && misfit <= farthestMatch(taken.length));
    return rank(fits, taken.length);
  };
}

interface Fit extends Omit<Deviation, 'probability'> {
  /** The squared distance from the path, in good parts' sigmas. */
  misfit: number;
}

/** The path's nearest point. Along each straight piece the misfit is a parabola. */
function fitPath(
  { part, deviations, changes }: DeviationPath,
  misfitOf: (change: (point: number) => number) => number,
): Fit {
  const whole = deviations[deviations.length - 1] - deviations[0];
  const pieces = changes.slice(1).map((to, i): Fit => {
    const from = changes[i];
    const [start, middle, end] = [0, 0.5, 1].map((along) =>
      misfitOf((point) => from[point] + along * (to[point] - from[point])),
    );
    const bend = Math.max(0, 2 * (start + end - 2 * middle));
    const slope = end - start - bend;
    const along = Math.max(0, Math.min(1, -slope / (2 * bend) || 0));
    const length = deviations[i + 1] - deviations[i];
    return {
      part,
      deviation: deviations[i] + along * length,
      sigma: Math.min(whole / 4, length / Math.sqrt(bend)),
      misfit: Math.max(0, start + (slope + bend * along) * along),
    };
  });
  return pieces.reduce((best, piece) => (piece.misfit < best.misfit ? piece : best));
}

/**
 * By Bayes' rule, with every part as likely as the next to be off, and a small deviation likelier
 * than a large one. Sizes count as ratios, so that parts which only act as a quotient tie.
 */
function rank(fits: Fit[], readings: number): Deviation[] {
  const odds = fits.map(({ misfit, deviation, sigma }) => {
    const width = sigma / (1 + deviation);
    const prior = width / Math.hypot(Math.log1p(deviation), width);
    return prior * Math.exp(-falloffAt(misfit, readings - 1));
  });
  const total = odds.reduce((sum, each) => sum + each, 0);
  return fits
    .map(({ part, deviation, sigma }, i) => ({
      part,
      deviation: Number(deviation.toFixed(4)),
      sigma: Number(sigma.toPrecision(2)),
      probability: Math.floor((1e6 * odds[i]) / total) / 1e6,
    }))
    .filter(({ probability }) => probability >= LEAST_PROBABILITY)
    .sort((a, b) => b.probability - a.probability)
    .slice(0, MOST_LOCATIONS);
}

/** For each curve, where its coefficients stand among the tests. */
function checkedColumns({ curves, good, paths }: Locator, tests: readonly Test[]): number[][] {
  const columnOf = (name: string): number => tests.findIndex((test) => test.name === name);
  const fits = (list: number[]): boolean =>
    every(list, Number.isFinite) && list.length === curves.flatMap(({ at }) => at).length;
  const isSound =
    every(curves, (curve) => every(curve.tests, (name) => columnOf(name) >= 0)) &&
    every([good?.mean, good?.sigma], fits) &&
    every(good.shifts, fits) &&
    every(
      paths,
      ({ deviations, changes }) =>
        every(deviations, Number.isFinite) &&
        every(changes, fits) &&
        changes.length === Math.max(2, deviations.length),
    );
  if (!isSound) {
    fail('program-malformed', 'the program is malformed: its locator does not fit its tests');
  }
  return curves.map((curve) => curve.tests.map(columnOf));
}
