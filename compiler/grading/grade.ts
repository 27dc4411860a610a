import { warning } from '../../runtime/problems.js';
import { formatCount, formatPercent } from '../../runtime/text/format.js';
import type { Coverage, Estimate } from '../../schemas/coverage.js';
import type { Program, Step } from '../../schemas/program.js';
import type { Distribution } from '../../schemas/report.js';
import { GOOD } from '../bench/bench.js';
import { type CandidateStep, type CandidateTest, stepsOf } from '../candidates/candidate.js';
import { goodPartsFor } from '../effort.js';
import { DEFAULT_LIMITS, type Project } from '../project/project.js';
import { confirmReliedOn, confirmStep, sureStepFor } from '../screening/confirm.js';
import { bestTestFor, type DetectionTable, fidelityIn } from '../screening/detection-table.js';
import { screenCandidates } from '../screening/screen.js';
import { exactInterval } from '../statistics/binomial.js';
import { sumOf } from '../statistics/summary.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import { weightedCoverage } from './coverage-interval.js';
import { drawCount, faultsToSimulate } from './fault-list.js';
import { faultResultOf, findingOf } from './fault-results.js';
import { type FaultToGrade, gradeFaults, type GradedFault } from './grade-faults.js';
import { Grader, GRADING } from './grader.js';
import { countOf, decidingSteps, REJECTED, UNDECIDED } from './judge-parts.js';
import type { GoodTwins } from './pod.js';
import { ReadingTally } from './reading-tally.js';

/** Without a budget, a yield loss above this draws a warning. */
const HIGH_YIELD_LOSS = 0.05;
/** With this margin, the first round's parts mostly show a fault to be clear. */
const LIKELY_CLEAR = 6;

export type Grades = Pick<
  Coverage,
  | 'coverage'
  | 'yieldLoss'
  | 'goodParts'
  | 'sampledFaults'
  | 'escapesPerMillion'
  | 'floor'
  | 'faults'
>;

/** The parts behind the grades. `faults` has an entry for each of the table's. */
export interface GradedParts {
  table: DetectionTable;
  good: GoodTwins;
  faults: GradedFault[];
  distributions: Distribution[];
}

/**
 * Grades a program on fresh parts. `tests` are the candidates that `searched` chose for it, and
 * `known` is what the grading of its performances has already shown.
 */
export async function gradeProgram(
  work: Workbench,
  program: Program,
  searched: DetectionTable,
  tests: readonly CandidateTest[],
  known?: Pick<Grades, 'yieldLoss' | 'goodParts'>,
): Promise<{ grades: Grades; parts?: GradedParts }> {
  const { project } = work;
  if (known && project.faults.length === 0) {
    warnOfBudget(work, known.yieldLoss);
    return { grades: { coverage: weightedCoverage([], []), ...known, faults: [] } };
  }
  const sampledFaults = drawCount(project);
  const table = sampledFaults === undefined ? searched : await tableOfFreshFaults(work, tests);
  const confirmed = new Map([...table.confirmed.keys()].map((step) => [step.id, step]));
  const fidelityFor =
    (fault?: number) =>
    (step: Step): Fidelity => {
      const candidate = confirmed.get(step.id);
      const isConfirmed = candidate && !table.confirmed.get(candidate)!.inDoubt.has(fault ?? -1);
      return isConfirmed ? fidelityIn(table, candidate, fault) : 'timed';
    };
  const tally = new ReadingTally(decidingSteps(program), work.effort.firstFaultyParts);
  const grader = new Grader(work, program, tally);
  const good = await gradeGoodParts(work, grader, fidelityFor());

  const bests = table.faults.map((_, fault) => bestTestFor(table, tests, fault));
  // Where parts are dear, a glance is worth a try even if it may not settle the matter.
  const likelyStepOf = (
    best: CandidateTest | undefined,
    fault: number,
  ): CandidateStep | undefined =>
    best && !work.effort.cheap && table.columns.get(best)!.margins[fault] >= LIKELY_CLEAR
      ? best.step
      : undefined;
  const toGrade = table.faults.map(({ edits }, fault): FaultToGrade => {
    const sure = sureStepFor(table, tests, fault) ?? likelyStepOf(bests[fault], fault);
    const sureStep = grader.stepsAlone.find(({ id }) => id === sure?.id);
    return { edits, fidelity: fidelityFor(fault), sureStep };
  });
  const graded = await gradeFaults(work, grader, toGrade, good);

  const results = new Map(
    table.faults.map(({ id }, fault) => [id, findingOf(graded[fault], table, fault, bests[fault])]),
  );
  const coverage =
    sampledFaults === undefined
      ? weightedCoverage(
          graded,
          table.faults.map(({ weight }) => weight),
        )
      : exactInterval(
          sumOf(graded.map(({ pod }, f) => pod.value * table.faults[f].weight)),
          sampledFaults,
        );
  const { minCoverage } = project.decision;
  const grades: Grades = {
    coverage,
    yieldLoss: good.yieldLoss,
    goodParts: good.outcomes.length,
    sampledFaults,
    escapesPerMillion: escapesPerMillion(project, coverage, good.yieldLoss),
    floor:
      minCoverage === undefined
        ? undefined
        : { value: minCoverage, met: coverage.value >= minCoverage },
    faults: project.faults.map((fault) =>
      faultResultOf(fault, results.get(fault.sameAs ?? fault.id)),
    ),
  };
  return { grades, parts: { table, good, faults: graded, distributions: tally.distributions() } };
}

/** Where the faults are sampled, those that chose the tests must not grade them. */
async function tableOfFreshFaults(
  work: Workbench,
  tests: readonly CandidateTest[],
): Promise<DetectionTable> {
  const steps = stepsOf(tests);
  const table = await screenCandidates(work, steps, faultsToSimulate(work.project, GRADING));
  await Promise.all(steps.map((step) => confirmStep(work, table, step)));
  while (await confirmReliedOn(work, table, tests));
  return table;
}

async function gradeGoodParts(
  work: Workbench,
  grader: Grader,
  fidelity: (step: Step) => Fidelity,
): Promise<GoodTwins> {
  const { steps } = grader;
  const parts = goodPartsFor(work.effort, steps);
  const sample = await grader.sample(0, parts);
  const [judged] = await grader.judge({ steps, fidelity, faults: GOOD, sample }, true);
  const [rejected, undecided] = [REJECTED, UNDECIDED].map((outcome) =>
    countOf(judged.outcomes, outcome),
  );
  const yieldLoss = exactInterval(rejected, parts - undecided);
  if (undecided > 0) {
    yieldLoss.high = Math.max(yieldLoss.high, exactInterval(rejected + undecided, parts).high);
    const message = `${undecided} of ${formatCount(parts, 'fresh good part')} could not be simulated: ${judged.failure}`;
    work.warn(
      warning(
        'good-parts-unknown',
        message,
        undefined,
        "They count towards the upper end of the yield loss's interval.",
      ),
    );
  }
  warnOfBudget(work, yieldLoss);
  return { ...judged, yieldLoss };
}

function warnOfBudget({ project, warn }: Workbench, yieldLoss: Estimate): void {
  const { limits } = project.decision;
  // What the performances' tests lose is set by their own `losses`, so only a written budget warns.
  const hasRules = project.performances.length > 0;
  const isBinding = !hasRules || limits !== DEFAULT_LIMITS;
  if (isBinding && limits.kind === 'yieldLoss' && yieldLoss.low > limits.budget) {
    const message = `the program rejects ${formatPercent(yieldLoss.value)} of good parts, more than the budget of ${formatPercent(limits.budget)}`;
    const hint = hasRules ? 'Give each performance a losses.maxYieldLoss.' : undefined;
    warn(warning('over-budget', message, undefined, hint));
  } else if (limits.kind !== 'yieldLoss' && !hasRules && yieldLoss.low > HIGH_YIELD_LOSS) {
    const message = `the program rejects ${formatPercent(yieldLoss.value)} of good parts, and its coverage counts such rejects too`;
    const hint = 'Widen the limits, or set them by a yieldLoss.';
    warn(warning('high-yield-loss', message, undefined, hint));
  }
}

/** Of a million parts that pass, those with a fault. */
function escapesPerMillion(
  { decision: { defectRate } }: Project,
  coverage: Estimate,
  yieldLoss: Estimate,
): Estimate | undefined {
  if (defectRate === undefined) return undefined;
  const at = (covered: number): number => {
    const escaped = defectRate * (1 - covered);
    return escaped === 0
      ? 0
      : (1e6 * escaped) / (escaped + (1 - defectRate) * (1 - yieldLoss.value));
  };
  return { value: at(coverage.value), low: at(coverage.high), high: at(coverage.low) };
}
