import type { FaultResult } from '../../schemas/coverage.js';
import type { Program } from '../../schemas/program.js';
import type { Remedy } from '../../schemas/remedies.js';
import type { CandidateStep, CandidateTest } from '../candidates/candidate.js';
import type { GradedParts } from '../grading/grade.js';
import { DETECTED_POD } from '../grading/pod.js';
import { fitTestsOf } from '../screening/detection-table.js';
import { isUnstable } from '../screening/stability.js';
import type { Workbench } from '../workbench.js';
import { causeOf, type Elsewhere, withFinalLimits } from './causes.js';
import { largerBudget } from './larger-budget.js';
import {
  reachableSignals,
  reachesEveryNode,
  testsOnSignals,
  withoutCorners,
  withSignals,
} from './other-signals.js';
import { mildestRemedy, optimismOf, type Outcome } from './outcomes.js';
import { stepsToTry } from './steps-to-try.js';
import { type Change, observing, refinements, widening } from './suppositions.js';
import { tryOut } from './what-if.js';

/** By the id of each distinct fault that escapes. */
export type Explanations = Map<string, Pick<FaultResult, 'reason' | 'remedies'>>;

/** Of more faults than this, those that cost the most coverage are looked into. */
const MOST_EXAMINED = { cheap: 200, costly: 32 };
/** A change that does not detect a fault is still worth telling where it gains this much. */
const WORTHWHILE_GAIN = 0.3;

/** Why each undetected or partial fault escapes, and which changes to the spec would catch it. */
export async function explainEscapes(
  work: Workbench,
  program: Program,
  graded: GradedParts,
  chosen: readonly CandidateTest[],
  candidates: readonly CandidateStep[],
): Promise<Explanations> {
  const { table, faults, good } = graded;
  const lost = (fault: number): number =>
    table.faults[fault].weight * (1 - faults[fault].pod.value);
  const escaping = [...faults.keys()]
    .filter((fault) => ['undetected', 'partial'].includes(faults[fault].pod.status))
    .filter((fault) => !isUnstable(table.poles[fault]))
    .sort((a, b) => lost(b) - lost(a));
  if (escaping.length === 0) return new Map();

  const examined = escaping.slice(0, MOST_EXAMINED[work.effort.cheap ? 'cheap' : 'costly']);
  const findings = await examine(work, graded, examined, chosen, candidates);
  const limited = withFinalLimits(table, program);
  const budgetFor = largerBudget(work.project.decision.limits, good);
  return new Map(
    escaping.map((fault, i) => {
      const enough = Math.min(DETECTED_POD, faults[fault].pod.value + WORTHWHILE_GAIN);
      const remedies = findings.at(i)?.remedies.concat(budgetFor(faults[fault]) ?? []);
      const reason = causeOf({ table: limited, fault }, chosen, findings.at(i)?.elsewhere);
      return [
        table.faults[fault].id,
        { reason, remedies: remedies?.filter(({ pod }) => pod >= enough) },
      ];
    }),
  );
}

async function examine(
  work: Workbench,
  { table, faults: graded }: GradedParts,
  examined: number[],
  chosen: readonly CandidateTest[],
  candidates: readonly CandidateStep[],
): Promise<{ remedies: Remedy[]; elsewhere: Elsewhere }[]> {
  const faults = examined.map((fault) => table.faults[fault]);
  const signals = reachableSignals(work.project, faults);
  const steps = stepsToTry(work, table, chosen, examined, signals.length);
  const own = steps.flatMap((step) => fitTestsOf(table, step)).map(withoutCorners);
  const project = withSignals(work.project, signals);
  const others = await testsOnSignals(
    work,
    project,
    steps,
    signals.map(({ name }) => name),
  );

  const run = async (change: Change): Promise<Outcome> => ({
    change,
    table: await tryOut(work, change, faults),
  });
  // This goes first, so that the cache has its simulations for the refinements that share them.
  const unchanged = await tryOut(work, { project: work.project, tests: own }, faults);
  const [atSignals, atTones, refined] = await Promise.all([
    run(observing(project, others)),
    run(widening(work, candidates)),
    Promise.all(refinements(work, own).map((changes) => Promise.all(changes.map(run)))),
  ]);
  return faults.map((_, fault) => {
    const optimism = optimismOf(unchanged, fault, graded[examined[fault]].pod);
    return {
      remedies: [
        mildestRemedy([atSignals], fault),
        mildestRemedy([atTones], fault),
        ...refined.map((outcomes) => mildestRemedy(outcomes, fault, optimism)),
      ].filter((remedy) => remedy !== undefined),
      elsewhere: {
        signals: { table: atSignals.table, fault },
        tones: { table: atTones.table, fault },
        everyNode: reachesEveryNode(project),
      },
    };
  });
}
