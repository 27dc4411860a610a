import { warning } from '../../runtime/problems.js';
import { formatCount, formatPercent } from '../../runtime/text/format.js';
import type { LimitRule } from '../project/project.js';
import { sumOf } from '../statistics/summary.js';
import type { Workbench } from '../workbench.js';
import { limitsOf } from './rules.js';
import type { LimitedTest } from './set-limits.js';
import { allowedRejects, scalesForBudget, stretchOf } from './yield-budget.js';

const MOST_SPENT = 0.9;

/** A stimulus's own budget covers its own tests. The decision's covers the whole program. */
export function spendBudgets(
  limited: LimitedTest[],
  scores: Float64Array[],
  spent: number,
  work: Workbench,
): void {
  const whole = work.project.decision.limits;
  const rejected = new Uint8Array(scores[0].length);
  const reject = (beyond: Float64Array, limit: number): void =>
    beyond.forEach((score, part) => (rejected[part] |= score > limit ? 1 : 0));
  limited.forEach(({ test }, t) => test.rule.kind === 'yieldLoss' || reject(scores[t], 1));

  const rules = new Set<LimitRule>([
    ...limited.map(({ test }) => test.rule).filter((rule) => rule !== whole),
    whole,
  ]);
  for (const rule of rules) {
    const sharing = limited.filter(({ test }) => test.rule === rule);
    if (rule.kind !== 'yieldLoss' || sharing.length === 0) continue;
    // Where the performances' tests leave next to nothing, these get the whole budget again.
    const budget = rule.budget - (rule === whole && spent < MOST_SPENT * rule.budget ? spent : 0);
    const columns = sharing.map((each) => scores[limited.indexOf(each)]);
    const stretches = sharing.map(({ test }, t) =>
      stretchOf(columns[t], budget, test.feature.width),
    );
    const worst = columns.reduce(
      (most, column, t) => most.map((score, part) => Math.max(score, column[part] / stretches[t])),
      new Float64Array(rejected.length),
    );
    const counted = rule === whole ? withOthersRejects(worst, rejected, budget, work) : worst;
    const readings = sharing.reduce((sum, { test }) => sum + test.feature.width, 0);
    const scales = scalesForBudget(counted, budget, readings);
    sharing.forEach(
      (each, t) => (each.band = limitsOf(each.test, each.spread, scales * stretches[t])),
    );
    reject(worst, scales);
    warnOfLoneParts(worst, budget, work);
    if (allowedRejects(budget, worst.length) < 0) {
      const message = `${formatCount(worst.length, 'good part')} cannot prove a yield loss of ${formatPercent(rule.budget)}: the limits assume normal tails`;
      work.warn(
        warning(
          'budget-extrapolated',
          message,
          undefined,
          `Set sampling.goodParts to ${Math.ceil(3 / budget)} or more.`,
        ),
      );
    }
  }
}

/** No limit passes a part that is a whole logic level off, so only more parts can mend this. */
function warnOfLoneParts(scores: Float64Array, budget: number, { warn }: Workbench): void {
  const lone = scores.filter((score) => score === Infinity).length;
  if (lone <= Math.max(0, allowedRejects(budget, scores.length))) return;
  const message = `${lone} of ${formatCount(scores.length, 'good part')} had an edge where no other had one, so the masks are not proven to hold a yield loss of ${formatPercent(budget)}`;
  warn(warning('masks-unproven', message, undefined, 'Raise sampling.goodParts.'));
}

/** Parts that other limits reject have used up their share of the budget, if it can bear them. */
function withOthersRejects(
  worst: Float64Array,
  rejected: Uint8Array,
  budget: number,
  { warn }: Workbench,
): Float64Array {
  const count = sumOf(rejected);
  if (count <= Math.max(0, allowedRejects(budget, worst.length))) {
    return worst.map((score, part) => (rejected[part] ? Infinity : score));
  }
  const message = `the stimuli's own limits reject ${formatPercent(count / worst.length)} of good parts, which leaves nothing of the budget of ${formatPercent(budget)}`;
  warn(
    warning(
      'budget-spent',
      message,
      undefined,
      'The other tests were given the whole budget again.',
    ),
  );
  return worst;
}
