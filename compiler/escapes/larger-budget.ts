import { formatPercent, roundToDigits } from '../../runtime/text/format.js';
import type { Remedy } from '../../schemas/remedies.js';
import { shareBeyond } from '../grading/excursions.js';
import type { GradedFault } from '../grading/grade-faults.js';
import { DETECTED_POD, type GoodTwins } from '../grading/pod.js';
import type { LimitRule } from '../project/project.js';

const BUDGETS = [0.001, 0.003, 0.01, 0.02, 0.05, 0.1];
/** Limits are set to keep a budget with confidence, so they spend only about this much of it. */
const SPENT = 0.6;

/** The least budget whose limits would detect a fault. It needs no more than the graded parts. */
export function largerBudget(
  rule: LimitRule,
  good: GoodTwins,
): (fault: GradedFault) => Remedy | undefined {
  const descending = good.excursions.filter(Number.isFinite).sort().reverse();
  const budgets = rule.kind === 'yieldLoss' ? BUDGETS.filter((budget) => budget > rule.budget) : [];
  return ({ excursions }) => {
    for (const budget of budgets) {
      const pod = shareBeyond(
        excursions,
        descending[Math.floor(SPENT * budget * descending.length)],
      );
      if (pod < (1 + DETECTED_POD) / 2) continue;
      const advice = `allow a yield loss of ${formatPercent(budget, budget < 0.01 ? 1 : 0)}`;
      return { kind: 'yieldLoss', advice, budget, pod: roundToDigits(pod, 3) };
    }
    return undefined;
  };
}
