import { pointsOf } from '../../runtime/evaluator/deviations.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type { Curve, DeviationPath, Locator, Signature } from '../../schemas/dictionary.js';
import type { SweepStimulus } from '../../schemas/program.js';
import { GOOD, type Sample } from '../bench/bench.js';
import type { CandidateTest } from '../candidates/candidate.js';
import { streamFeatures } from '../candidates/features.js';
import type { Edit } from '../circuit/edit.js';
import { withLeastSigma } from '../diagnosis/clues.js';
import { scatterOf } from '../diagnosis/readings.js';
import { fitSignature } from '../diagnosis/signature.js';
import type { SweepPlan } from '../project/stimulus-plan.js';
import { SEARCH } from '../screening/fill-table.js';
import { listDeviables } from '../sensitivity/deviations.js';
import type { Workbench } from '../workbench.js';

/** One signal's coefficients in one sweep, by power, and their names in the program. */
export interface FittedCurve {
  tests: CandidateTest[];
  names: string[];
}

/** A path runs from half a part's value to twice it. Its first pieces are the sensitivities. */
const FACTORS = {
  cheap: [1.02, 1.04, 1.07, 1.1, 1.14, 1.19, 1.25, 1.33, 1.45, 1.6, 1.8, 2],
  costly: [1.06, 1.14, 1.25, 1.5, 2],
};

/** How good parts' curves scatter, and how each part moves them as it drifts. */
export async function buildLocator(work: Workbench, fitted: FittedCurve[]): Promise<Locator> {
  const { bench, effort } = work;
  const curves = fitted.map(curveOf);
  const tests = fitted.flatMap((curve) => curve.tests);
  const read = async (faults: Edit[][], sample: Sample): Promise<number[][]> => {
    const rows: number[][] = [];
    const trial = { tests, fidelity: () => 'steady' as const, faults, sample };
    await streamFeatures(bench, trial, (fault, part, row) => {
      const coefficients = [...row];
      rows[fault * sample.parts.count + part] = curves.flatMap((curve) =>
        pointsOf(curve, coefficients.splice(0, curve.tests.length)),
      );
    });
    return rows;
  };
  const factors = effort.cheap ? FACTORS.cheap : FACTORS.costly;
  const shares = [...factors.toReversed().map((factor) => 1 / factor), 1, ...factors].map(
    (factor) => roundToDigits(factor - 1, 3),
  );
  const deviables = listDeviables(work);
  const drifts = deviables.flatMap(({ editsFor }) =>
    shares.map((share) => (share === 0 ? [] : editsFor(share))),
  );
  const [good, drifted] = await Promise.all([
    read(GOOD, bench.sample(SEARCH, 0, effort.searchParts, 'all')),
    read(drifts, bench.exactly()),
  ]);
  return {
    curves,
    good: signatureOf(good, tests, work),
    paths: deviables
      .map(({ name }) => pathOf(name, shares, drifted.splice(0, shares.length)))
      .filter(({ changes }) => changes.length > 1 && changes.flat().some(Boolean)),
  };
}

/**
 * The coefficients' errors nearly cancel each other, which no scatter from few parts could follow.
 * The curve's values at Chebyshev's points hold the same information, with errors that stay apart.
 */
function curveOf({ tests, names }: FittedCurve): Curve {
  const { plan, setting } = tests[0].step;
  const { levels } = setting.stimulus as SweepStimulus;
  const [first, last] = [levels[0], levels[levels.length - 1]];
  const middle = (first + last) / 2 - ((plan as SweepPlan).around ?? 0);
  const at = tests.map((_, i) => {
    const position = -Math.cos((Math.PI * (i + 0.5)) / tests.length);
    return roundToDigits(middle + (position * (last - first)) / 2, 6);
  });
  return { tests: names, at };
}

/** A curve has as many points as coefficients, so `tests` has an entry for each point. */
function signatureOf(rows: number[][], tests: CandidateTest[], work: Workbench): Signature {
  const points = tests.map((test, point) => {
    const values = Float64Array.from(rows, (row) => row[point]);
    const { mean, sigma } = scatterOf(values, undefined);
    const clue = { test, deciding: false, resolution: 0 };
    return {
      values,
      mean,
      sigma,
      leastSigma: withLeastSigma({ mean, sigma: 0 }, clue, work).sigma,
    };
  });
  return fitSignature(points, 1);
}

/** A deviation that could not be simulated is left out. */
function pathOf(part: string, shares: number[], rows: number[][]): DeviationPath {
  const nominal = rows[shares.indexOf(0)];
  const known = [...rows.keys()].filter((i) => rows[i].every(Number.isFinite));
  return {
    part,
    deviations: known.map((i) => shares[i]),
    changes: known.map((i) => rows[i].map((value, p) => roundToDigits(value - nominal[p], 5))),
  };
}
