import { warning } from '../../runtime/problems.js';
import {
  type CandidateStep,
  type CandidateTest,
  secondsOf,
  stepsOf,
} from '../candidates/candidate.js';
import { isOrdered } from '../candidates/feasible.js';
import { confirmReliedOn, confirmStep } from '../screening/confirm.js';
import {
  bestTestFor,
  type DetectionTable,
  fidelityIn,
  fitTestsOf,
} from '../screening/detection-table.js';
import { fillByMonteCarlo } from '../screening/fill-table.js';
import { CLEARLY_DETECTED, CLEARLY_MISSED } from '../screening/margins.js';
import type { Workbench } from '../workbench.js';
import { coverProblemOf } from './requirements.js';
import { solveCover } from './solve-cover.js';
import { withWidestMargins } from './widest-margins.js';

export interface Selection {
  tests: CandidateTest[];
  /** Tester seconds that the cheapest set might still save. */
  gap: number;
  optimal: boolean;
}

/** Rounds in which any candidate may be chosen; later ones choose among the confirmed steps. */
const OPEN_ROUNDS = { cheap: 8, costly: 3 };
const CLOSING_ROUNDS = 4;

/**
 * The cheapest tests that detect all that can be detected. Simulation is spent only on what the
 * answer leans on: each round confirms the chosen steps, tries each marginal fault by Monte Carlo
 * at its best one, and chooses again, so that a fault which disappoints moves on to its next best.
 */
export async function selectTests(
  work: Workbench,
  table: DetectionTable,
  paidFor: ReadonlySet<CandidateStep>,
): Promise<Selection> {
  const openRounds = work.effort.cheap ? OPEN_ROUNDS.cheap : OPEN_ROUNDS.costly;
  for (let round = 0; ; round++) {
    const fit = [...table.columns.keys()];
    const confirmed = fit.filter(({ step }) => table.confirmed.has(step));
    const isOpen = round < openRounds || confirmed.length === 0;
    const selection = await cheapestOf(isOpen ? fit : confirmed, table, paidFor, work);
    const unconfirmed = stepsOf(selection.tests).filter((step) => !table.confirmed.has(step));
    await Promise.all(unconfirmed.map((step) => confirmStep(work, table, step)));

    const chosen = selection.tests.filter((test) => table.columns.has(test));
    let learned = unconfirmed.length > 0;
    while (await confirmReliedOn(work, table, chosen)) learned = true;
    const isLast = round >= openRounds + CLOSING_ROUNDS;
    const sampled = !isLast && (await sampleMarginalFaults(work, table, chosen));
    if (sampled || learned) continue;
    return isOpen
      ? selection
      : boundedByAll(selection, await cheapestOf(fit, table, paidFor, work));
  }
}

type PricedSelection = Selection & { cost: number };

/** A choice among the confirmed steps alone is proven cheapest only if no other looks cheaper. */
function boundedByAll(chosen: PricedSelection, open: PricedSelection): Selection {
  const gap = Math.max(chosen.gap, chosen.cost - (open.cost - open.gap));
  return { tests: chosen.tests, gap, optimal: chosen.optimal && gap <= 1e-9 * chosen.cost };
}

async function cheapestOf(
  tests: CandidateTest[],
  table: DetectionTable,
  paidFor: ReadonlySet<CandidateStep>,
  work: Workbench,
): Promise<PricedSelection> {
  const { tester } = work.project;
  const problem = coverProblemOf(table, tests, tester, paidFor);
  problem.forced = tests.flatMap((test, t) => (isOrdered(test, work) ? [t] : []));
  if (
    problem.forced.length === 0 &&
    paidFor.size === 0 &&
    problem.tests.every(({ covers }) => covers.length === 0)
  ) {
    // A program without a test would pass anything, even an empty socket.
    const seconds = tests.map(({ step }) => secondsOf(step.setting, 1, tester));
    problem.forced = [seconds.indexOf(Math.min(...seconds))];
    const message = 'no candidate test detects any fault, so the program holds only the cheapest';
    work.warn(
      warning(
        'nothing-detected',
        message,
        undefined,
        'Check that the observed signals respond to the source.',
      ),
    );
  }
  const hasTolerances = work.project.variation.knobs.length > 0;
  const {
    tests: chosen,
    cost,
    lowerBound,
    optimal,
  } = await solveCover(hasTolerances ? problem : await withWidestMargins(problem));
  return {
    tests: chosen.map((t) => tests[t]),
    cost,
    gap: optimal ? 0 : cost - lowerBound,
    optimal,
  };
}

/** Whether there was any marginal fault left to try. */
async function sampleMarginalFaults(
  work: Workbench,
  table: DetectionTable,
  chosen: CandidateTest[],
): Promise<boolean> {
  const bestSteps = table.faults.map((_, fault) => {
    const test = bestTestFor(table, chosen, fault);
    if (!test) return undefined;
    const { margins, sampled } = table.columns.get(test)!;
    const isMarginal = margins[fault] > CLEARLY_MISSED && margins[fault] < CLEARLY_DETECTED;
    return isMarginal && !sampled[fault] ? test.step : undefined;
  });
  const runs = stepsOf(chosen).flatMap((step) =>
    (['steady', 'timed'] as const).map((fidelity) => ({
      tests: fitTestsOf(table, step),
      faults: bestSteps.flatMap((best, fault) =>
        best === step && fidelityIn(table, step, fault) === fidelity ? [fault] : [],
      ),
      fidelity,
    })),
  );
  await Promise.all(
    runs.map((cells) => fillByMonteCarlo(work, table, cells, work.effort.marginalParts)),
  );
  return bestSteps.some(Boolean);
}
