import type { CoverProblem } from './cover-problem.js';
import { solveCover } from './solve-cover.js';

const KEPT_SHARE = 0.95;

/**
 * Without tolerances, a test at the very edge of a detection range looks as sure as one in its
 * middle, and may be quicker. Real parts vary all the same. So this finds the worst margin that the
 * fewest tests can reach, and lets a test count only where it comes near that.
 */
export async function withWidestMargins(problem: CoverProblem): Promise<CoverProblem> {
  const fewest = await solveCover({
    ...problem,
    stepCosts: problem.stepCosts.map(Math.sign),
    tests: problem.tests.map((test) => ({ ...test, cost: 0.25 })),
  });
  const reached = new Map<number, number>();
  for (const { covers, margins } of fewest.tests.map((test) => problem.tests[test])) {
    Array.from(covers).forEach((fault, i) =>
      reached.set(fault, Math.max(reached.get(fault) ?? -Infinity, margins![i])),
    );
  }
  const worst = [...reached.values()].reduce(
    (least, margin) => (margin > 0 ? Math.min(least, margin) : least),
    Infinity,
  );

  const tests = problem.tests.map((test) => {
    const margins = Array.from(test.margins!);
    const isWide = (i: number): boolean =>
      margins[i] >= Math.min(KEPT_SHARE * worst, reached.get(test.covers[i])!);
    return {
      ...test,
      covers: Array.from(test.covers).filter((_, i) => isWide(i)),
      margins: margins.filter((_, i) => isWide(i)),
    };
  });
  return { ...problem, tests };
}
