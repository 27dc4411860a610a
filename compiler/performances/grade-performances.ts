import { warning } from '../../runtime/problems.js';
import { formatCount, formatPercent, roundToDigits } from '../../runtime/text/format.js';
import type { Coverage } from '../../schemas/coverage.js';
import type { LimitResult, PerformanceResult } from '../../schemas/performances.js';
import type { Program, Step, Test } from '../../schemas/program.js';
import { goodPartsFor } from '../effort.js';
import { decidingSteps, evaluatorOfSteps } from '../grading/judge-parts.js';
import type { PerformancePlan } from '../project/project.js';
import { lengthOf } from '../statistics/vectors.js';
import type { Workbench } from '../workbench.js';
import { stepIdsOf } from './add-rules.js';
import type { TestPoints } from './choose-points.js';
import { enrichedSample, intervalOf, type WeightedShare } from './importance.js';
import { measurePerformances } from './laboratory.js';
import { performanceUnit } from './limits.js';
import type { TrainedRule, Training } from './train-rules.js';
import { overallYieldLoss, tally, type Trial, tryPerformances } from './trial.js';

/** Graded parts that are kept for a plot. */
const PLOTTED_PARTS = 300;
const MOST_COSTLY_PARTS = 1000;
/** A coin would lose half of each. */
const HOPELESS_LOSSES = 0.5;

export interface PerformanceGrades {
  results: Coverage['performances'];
  /** The program's own figures, where it has no other tests. */
  wholeProgram?: Pick<Coverage, 'yieldLoss' | 'goodParts'>;
}

/** Grades each performance on parts that trained nothing, by the evaluator that ships. */
export async function gradePerformances(
  work: Workbench,
  program: Program,
  points: TestPoints,
  { rules, presence }: Training,
): Promise<PerformanceGrades> {
  const { project, bench, effort } = work;
  if (rules.length === 0) return { results: {} };
  const tests = decidingSteps(program).flatMap((step) => step.tests);
  const ours = tests.filter(({ performance, name }) => performance || name === presence?.name);
  const steps = withFisher(stepsFor(ours, program), rules);
  const evaluator = evaluatorOfSteps(program, steps);
  const most = project.sampling.goodParts ?? (effort.cheap ? Infinity : MOST_COSTLY_PARTS);
  const count = Math.min(most, goodPartsFor(effort, steps));
  const worstCases = rules.flatMap(({ worstCase }) => (worstCase ? [worstCase] : []));
  const sample = enrichedSample(bench, 'performances', count, worstCases);
  const plotted: Float64Array[] = [];
  const trial = await tryPerformances(bench, steps, sample, ({ values }, part) => {
    if (part < PLOTTED_PARTS) plotted[part] = values.slice();
    return evaluator.resultOf('', values);
  });
  const nominals = await measurePerformances(bench, bench.exactly().parts);

  const results = project.performances.map((plan, p): [string, PerformanceResult] => {
    const own = rules.filter(({ limit }) => limit.plan === plan);
    const limits = own.map((rule): LimitResult => {
      const { side } = rule.limit;
      const index = evaluator.tests.findIndex(({ name }) => name === rule.test.name);
      const pairs = plotted.flatMap((values, part): LimitResult['pairs'] =>
        trial.results[part] ? [[short(trial.measured[p][side][part]), short(values[index])]] : [],
      );
      return { ...limitResult(work, rule), nominal: short(nominals[p][side][0]), pairs };
    });
    const result = {
      ...figuresOf(trial, plan, p, own),
      kind: plan.kind,
      unit: performanceUnit(plan, bench),
      testPoints: points.choices.get(plan)!,
      limits,
    };
    warnOfLosses(work, plan, result, count);
    return [plan.name, result];
  });
  const loss = overallYieldLoss(trial, project.performances, ours);
  const isAll = ours.length === tests.length;
  return {
    results: Object.fromEntries(results),
    wholeProgram: isAll ? { yieldLoss: intervalOf(loss), goodParts: loss.parts } : undefined,
  };
}

const short = (value: number): number => roundToDigits(value, 7);
/** No test of a program has a space in its name. */
const fisherName = ({ test }: TrainedRule): string => `${test.name} by Fisher`;

/** The steps that some tests read, with those tests alone. */
function stepsFor(tests: Test[], { steps }: Program): Step[] {
  const read = new Set(tests.flatMap(stepIdsOf));
  return steps
    .filter(({ id }) => read.has(id))
    .map((step) => ({ ...step, tests: step.tests.filter((test) => tests.includes(test)) }));
}

/** The comparison reads the same noisy captures of the same parts. */
function withFisher(steps: Step[], rules: TrainedRule[]): Step[] {
  const last = steps[steps.length - 1];
  const taken = Math.max(...steps.flatMap(({ tests }) => tests.map(({ number }) => number)));
  const { bin } = last.tests[0];
  const added = rules.flatMap((rule, r): Test[] =>
    rule.fisher ? [{ ...rule.fisher, name: fisherName(rule), number: taken + 1 + r, bin }] : [],
  );
  return steps.with(-1, { ...last, tests: [...last.tests, ...added] });
}

function figuresOf(
  trial: Trial,
  plan: PerformancePlan,
  index: number,
  rules: TrainedRule[],
): Omit<PerformanceResult, 'kind' | 'unit' | 'testPoints' | 'limits'> {
  const tallyOf = (nameOf: (rule: TrainedRule) => string): ReturnType<typeof tally> =>
    tally(
      trial,
      plan,
      trial.measured[index],
      rules.map((rule) => ({ name: nameOf(rule) })),
    );
  const ours = tallyOf(({ test }) => test.name);
  const fisher = tallyOf((rule) => (rule.fisher ? fisherName(rule) : rule.test.name));
  const ends = (share: WeightedShare): { low: number; high: number } => {
    const { low, high } = intervalOf(share);
    return { low, high };
  };
  return {
    yield: ours.yield.value,
    faultLoss: ours.faultLoss.value,
    yieldLoss: ours.yieldLoss.value,
    mrd: ours.mrd,
    intervals: {
      yield: ends(ours.yield),
      faultLoss: ends(ours.faultLoss),
      yieldLoss: ends(ours.yieldLoss),
      beyondMrd: ends(ours.beyond(ours.mrd)),
    },
    parts: trial.results.filter(Boolean).length,
    fisher: rules.some((rule) => rule.fisher)
      ? {
          faultLoss: intervalOf(fisher.faultLoss),
          yieldLoss: intervalOf(fisher.yieldLoss),
          mrd: fisher.mrd,
        }
      : undefined,
  };
}

function limitResult(
  { project }: Workbench,
  { limit, test, worstCase, training, observations }: TrainedRule,
): Omit<LimitResult, 'nominal' | 'pairs'> {
  return {
    side: limit.side,
    limit: limit.value,
    test: test.name,
    threshold: (test.low ?? test.high)!,
    steps: [...new Set(stepIdsOf(test))],
    observations,
    training: { faultLoss: training.faultLoss.value, yieldLoss: training.yieldLoss.value },
    worstCase: worstCase && {
      distance: roundToDigits(lengthOf(worstCase), 4),
      point: project.variation.variables.map(({ name }, v) => ({
        variable: name,
        sigmas: Number(worstCase[v].toFixed(4)),
      })),
    },
  };
}

function warnOfLosses(
  { warn }: Workbench,
  { name, losses, place }: PerformancePlan,
  { faultLoss, yieldLoss, parts }: PerformanceResult,
  drawn: number,
): void {
  const tell = (code: string, message: string, hint?: string): void =>
    warn(warning(code, message, place, hint));
  const [escaped, scrapped] = [faultLoss, yieldLoss].map((loss) => formatPercent(loss));
  const verdict = `"${name}" passes ${escaped} of bad parts and fails ${scrapped} of good ones`;
  if (faultLoss > (losses.maxFaultLoss ?? 1) || yieldLoss > (losses.maxYieldLoss ?? 1)) {
    tell('over-cap', `${verdict}, which is above its cap`, 'Raise sampling.goodParts.');
  }
  if (faultLoss + yieldLoss > HOPELESS_LOSSES) {
    tell('poorly-decided', verdict, 'Offer a stimulus whose response depends on it.');
  }
  if (parts < drawn) {
    const message = `${drawn - parts} of ${formatCount(drawn, 'fresh part')} could not be simulated, and count in no figure of "${name}"`;
    tell('good-parts-unknown', message);
  }
}
