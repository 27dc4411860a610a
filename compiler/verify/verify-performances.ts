import { fail } from '../../runtime/problems.js';
import type { Estimate } from '../../schemas/coverage.js';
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
  const byPerformance = project.performances.flatMap((plan, p) => {
    const own = tests.filter(({ performance }) => performance === plan.name);
    const found = tally(trial, plan, trial.measured[p], own);
    const { intervals, mrd, ...claim } = claims[p];
    const rows: [string, Estimate, WeightedShare][] = [
      ['yield', { value: claim.yield, ...intervals.yield }, found.yield],
      ['fault loss', { value: claim.faultLoss, ...intervals.faultLoss }, found.faultLoss],
      ['yield loss', { value: claim.yieldLoss, ...intervals.yieldLoss }, found.yieldLoss],
      ['escapes beyond MRD', { value: 0, ...intervals.beyondMrd }, found.beyond(mrd)],
    ];
    return rows.map(([figure, ...pair]) => compared(`${plan.name} ${figure}`, ...pair, parts));
  });
  return [compared('yield loss', coverage.yieldLoss, overall, overall.parts), ...byPerformance];
}

/** They disagree where no share within the claimed interval makes the found one likely enough. */
function compared(
  name: string,
  claimed: Estimate,
  found: WeightedShare,
  parts: number,
): Comparison {
  const { low, high } = intervalOf(found, 1 - FALSE_ALARM);
  const agrees = low <= claimed.high && claimed.low <= high;
  return { name, claimed, found: intervalOf(found), parts, agrees };
}
