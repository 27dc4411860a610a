import {
  type CandidateStep,
  type CandidateTest,
  secondsOf,
  stepsOf,
} from '../candidates/candidate.js';
import type { Tester } from '../project/project.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { normalCdf, normalQuantile } from '../statistics/normal.js';
import type { CoverProblem } from './cover-problem.js';

/** The margin of a probability of detection of 99.5%. */
const DETECTED = 2.576;
/** Margins are estimates, so we ask for this one where some test offers it. */
const SAFELY_DETECTED = 3.3;
/** Two margins this close cannot be told apart by the parts that we tried. */
const MARGIN_SLACK = 0.3;
/** For a fault that no test detects for sure, we give up this much probability to save time. */
const PROBABILITY_SLACK = 0.15;

/** The margin that a test needs, for a fault whose best is `best`. Infinity: not worth a test. */
function neededMargin(best: number): number {
  if (best >= DETECTED) return Math.min(SAFELY_DETECTED, Math.max(DETECTED, best - MARGIN_SLACK));
  const probability = normalCdf(best) - PROBABILITY_SLACK;
  return probability > 0.02 ? normalQuantile(probability) : Infinity;
}

/** The cover whose requirements are the faults that `tests` can detect, wholly or in part. */
export function coverProblemOf(
  table: DetectionTable,
  tests: readonly CandidateTest[],
  tester: Tester,
  paidFor: ReadonlySet<CandidateStep>,
): CoverProblem {
  const steps = stepsOf(tests);
  const stepIndices = new Map(steps.map((step, index) => [step, index]));
  const columns = tests.map((test) => table.columns.get(test)!.margins);
  const needed = table.faults.map(({ weight }, fault) => {
    const best = columns.reduce((most, margins) => Math.max(most, margins[fault]), -Infinity);
    return weight > 0 ? neededMargin(best) : Infinity;
  });
  return {
    stepCosts: steps.map((step) => (paidFor.has(step) ? 0 : secondsOf(step.setting, 0, tester))),
    weights: table.faults.map(({ weight }) => weight),
    tests: tests.map((test, t) => {
      const covers: number[] = [];
      needed.forEach((margin, fault) => columns[t][fault] >= margin && covers.push(fault));
      return {
        step: stepIndices.get(test.step)!,
        cost: tester.timing.reading,
        covers: Int32Array.from(covers),
        margins: Float64Array.from(covers, (fault) => columns[t][fault]),
      };
    }),
  };
}
