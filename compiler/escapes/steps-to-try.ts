import { type CandidateStep, type CandidateTest, stepsOf } from '../candidates/candidate.js';
import { bestTestFor, type DetectionTable } from '../screening/detection-table.js';
import { sumOf } from '../statistics/summary.js';
import type { Workbench } from '../workbench.js';
import { WHAT_IF_PARTS } from './what-if.js';

const MOST_STEPS = { cheap: 8, costly: 4 };
/** Of those, the steps that take more than an operating point or a small-signal analysis. */
const MOST_TRANSIENTS = { cheap: 8, costly: 1 };
/** Numbers that one supposition may compute: a long capture on many signals allows few steps. */
const MOST_NUMBERS = 1e6;
const SPREAD_OVER_A_PLAN = [0.5, 0, 1, 0.25, 0.75];

/**
 * Where to look for some faults of the table: in turn at a step of the program, at a fault's best
 * candidate, and across each stimulus's range.
 */
export function stepsToTry(
  { effort }: Workbench,
  table: DetectionTable,
  chosen: readonly CandidateTest[],
  faults: readonly number[],
  signalCount: number,
): CandidateStep[] {
  const engine = effort.cheap ? 'cheap' : 'costly';
  const all = [...table.columns.keys()];
  const steps = stepsOf(all);
  const plans = [...new Set(steps.map(({ plan }) => plan))].map((plan) =>
    steps.filter((step) => step.plan === plan),
  );
  const lists = [
    stepsOf(chosen),
    stepsOf(faults.flatMap((fault) => bestTestFor(table, all, fault) ?? [])),
    SPREAD_OVER_A_PLAN.flatMap((share) =>
      plans.map((own) => own[Math.round(share * (own.length - 1))]),
    ),
  ];
  const inTurn = Array.from({ length: MOST_STEPS[engine] }, (_, i) =>
    lists.flatMap((list) => list[i] ?? []),
  );

  let numbers = 0;
  const wanted = [...new Set(inTurn.flat())];
  const transients = wanted.filter(({ plan }) => plan.kind !== 'dc' && plan.kind !== 'sine');
  const tooCostly = transients.slice(MOST_TRANSIENTS[engine]);
  return wanted
    .filter((step) => !tooCostly.includes(step))
    .slice(0, MOST_STEPS[engine])
    .filter((step, i) => {
      const width =
        sumOf(step.tests.map(({ feature }) => feature.width)) / step.plan.observe.length;
      numbers += width * signalCount * (WHAT_IF_PARTS[engine] + faults.length);
      return i === 0 || numbers <= MOST_NUMBERS;
    });
}
