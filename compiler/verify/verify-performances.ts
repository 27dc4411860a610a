import { fail } from '../../runtime/problems.js';
import type { Bench } from '../bench/bench.js';
import { decidingSteps } from '../grading/judge-parts.js';
import { enrichedSample, intervalOf, type WeightedShare } from '../performances/importance.js';
import { overallYieldLoss, tally, tryPerformances } from '../performances/trial.js';
import { FALSE_ALARM } from './compare.js';
import type { Shipped } from './shipped.js';
import type { Comparison } from './verify.js';
import { loggedReadings } from './virtual-parts.js';

const MOST_UNSIMULATED = 0.25;

/** The program's yield loss and each performance's figures, on fresh parts near the limits. */
export async function verifyPerformances(
  { shipped, bench, seed }: { shipped: Shipped; bench: Bench; seed?: number },
  count: number,
): Promise<Comparison[]> {
  const { project, program, coverage, evaluate } = shipped;
  const claims = project.performances.map(({ name }) => coverage.performances[name]);
  const worstCases = claims
    .flatMap(({ limits }) => limits)
    .flatMap(({ worstCase }) =>
      worstCase ? [Float64Array.from(worstCase.point, ({ sigmas }) => sigmas)] : [],
    );
  const sample = enrichedSample(bench, 'verify performances', count, worstCases, seed);
  const steps = decidingSteps(program);
  const trial = await tryPerformances(bench, steps, sample, (tested) =>
    evaluate(loggedReadings(program, steps, 'part', tested)),
  );
  const parts = trial.results.filter(Boolean).length;
  if (parts < (1 - MOST_UNSIMULATED) * count) {
    fail('verify-undecided', `only ${parts} of ${count} parts could be simulated`);
  }

  const tests = steps.flatMap((step) => step.tests);
  const overall = overallYieldLoss(trial, project.performances, tests);
  const figures = project.performances.flatMap((plan, p): Figure[] => {
    const own = tests.filter(({ performance }) => performance === plan.name);
    const found = tally(trial, plan, trial.measured[p], own);
    const { intervals, mrd, ...claim } = claims[p];
    const figure = (name: string, key: 'yield' | 'faultLoss' | 'yieldLoss'): Figure => {
      const claimed = { value: claim[key], ...intervals[key] };
      return { name: `${plan.name} ${name}`, claimed, found: found[key], parts };
    };
    const beyond = { claimed: { value: 0, ...intervals.beyondMrd }, found: found.beyond(mrd) };
    return [
      figure('yield', 'yield'),
      figure('fault loss', 'faultLoss'),
      figure('yield loss', 'yieldLoss'),
      { name: `${plan.name} escapes beyond MRD`, ...beyond, parts },
    ];
  });
  const whole = { name: 'yield loss', claimed: coverage.yieldLoss, found: overall };
  return [{ ...whole, parts: overall.parts }, ...figures].map((each, _, all) =>
    compared(each, FALSE_ALARM / all.length),
  );
}

type Figure = Omit<Comparison, 'found' | 'agrees'> & { found: WeightedShare };

/** They disagree where no share within the claimed interval makes the found one likely enough. */
function compared({ name, claimed, found, parts }: Figure, falseAlarm: number): Comparison {
  const { low, high } = intervalOf(found, 1 - falseAlarm);
  const agrees = low <= claimed.high && claimed.low <= high;
  return { name, claimed, found: intervalOf(found), parts, agrees };
}
