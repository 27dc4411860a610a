import { fail, warning } from '../../runtime/problems.js';
import { formatCount, formatPercent } from '../../runtime/text/format.js';
import { GOOD } from '../bench/bench.js';
import { spreadErrors } from '../bench/reading-errors.js';
import { type CandidateTest, stepsOf } from '../candidates/candidate.js';
import {
  collectFeatures,
  featureOffsets,
  streamFeatures,
  type Trial,
} from '../candidates/features.js';
import { goodPartsFor, spreadPartsFor } from '../effort.js';
import { goodSample } from '../performances/good-parts.js';
import type { LimitRule } from '../project/project.js';
import { sumOf } from '../statistics/summary.js';
import type { Workbench } from '../workbench.js';
import { type Band, excursionOf } from './bounds.js';
import { lonePartsOf } from './edge-mask.js';
import { findReferences } from './references.js';
import { isWritten, limitsOf } from './rules.js';
import { scoreIfLeftOut, scoreOf, type Spread, spreadOf } from './spread.js';
import { allowedRejects, scalesForBudget, stretchOf } from './yield-budget.js';

export interface LimitedTest {
  test: CandidateTest;
  spread: Spread;
  band: Band;
}

/** Good parts' numbers that are held at once. Further parts are scored as they stream past. */
const MOST_HELD = 4e6;
/** Good parts that may fail to simulate before their spread means nothing. */
export const MOST_UNSIMULATED = 0.02;
const MOST_SPENT = 0.9;
const PURPOSE = 'limits';

/** The final limits, from good parts that chose no test. Other tests lose `spent` of those. */
export async function setLimits(
  work: Workbench,
  tests: readonly CandidateTest[],
  fidelity: Trial['fidelity'],
  spent = 0,
): Promise<LimitedTest[]> {
  const { bench, effort } = work;
  if (tests.length === 0) return [];
  const offsets = featureOffsets(tests);
  const hasBudget = tests.some(({ rule }) => rule.kind === 'yieldLoss');
  const needsSpread = hasBudget || tests.some(({ rule }) => rule.kind === 'sigma');
  const parts = needsSpread
    ? goodPartsFor(
        effort,
        stepsOf(tests).map(({ setting }) => setting),
      )
    : Math.min(effort.goodParts, 2 * effort.searchParts);
  const width = offsets[tests.length];
  const held = Math.min(
    parts,
    Math.max(spreadPartsFor(effort, width), Math.floor(MOST_HELD / width)),
  );
  const trial = async (first: number, count: number): Promise<Trial> => {
    const sample = await goodSample(
      bench,
      PURPOSE,
      first,
      count,
      spreadErrors(work.project.tester),
    );
    return { tests, fidelity, faults: GOOD, sample };
  };

  const [references, columns] = await Promise.all([
    findReferences(work, tests, fidelity, 'final'),
    collectFeatures(bench, await trial(0, held)),
  ]);
  const limited = tests.map((test, t): LimitedTest => {
    const reference = references[t];
    if (typeof reference === 'string') {
      fail(
        'good-circuit-fails',
        `the good circuit fails in step ${test.step.id}: ${reference}`,
        test.step.plan.place,
      );
    }
    const spread = spreadOf(columns[t], reference, test.feature, true);
    return { test, spread, band: limitsOf(test, spread, 1) };
  });
  warnOfNoSpread(limited, work);
  if (!hasBudget) return limited;

  // A test with a budget is scored in scales of its spread; any other by its finished limits.
  const scores = tests.map(() => new Float64Array(parts));
  const score = (t: number, row: Float64Array, at: number): number => {
    const { test, spread, band } = limited[t];
    return test.rule.kind === 'yieldLoss'
      ? scoreOf(spread, test.feature.wrap, row, at)
      : excursionOf(band, row, at);
  };
  tests.forEach(({ feature, rule }, t) => {
    for (let part = 0; part < held; part++) {
      const own = score(t, columns[t], part * feature.width);
      scores[t][part] = rule.kind === 'yieldLoss' ? scoreIfLeftOut(own, held) : own;
    }
    for (const part of lonePartsOf(limited[t].spread, columns[t], feature.width))
      scores[t][part] = Infinity;
  });
  await streamFeatures(bench, await trial(held, parts - held), (_fault, part, row) => {
    for (let t = 0; t < tests.length; t++) scores[t][held + part] = score(t, row, offsets[t]);
  });
  spendBudgets(limited, simulatedOnly(scores, work), spent, work);
  return limited;
}

function warnOfNoSpread(limited: LimitedTest[], { project, bench, warn }: Workbench): void {
  const still = limited.find(
    ({ test, spread: { sigma, least, guard } }) =>
      !isWritten(test.rule) &&
      project.tester.noise[bench.signal(test.signal).kind] === 0 &&
      sigma.every((each, point) => each <= least[point] && guard[point] === 0),
  );
  if (!still) return;
  const message = `all good parts read alike in ${still.test.name}, so its limits are too narrow for any real tester`;
  const hint = "Give the tester's noise, tolerances that move the reading, or limits by `within`.";
  warn(warning('no-spread', message, still.test.step.plan.place, hint));
}

function simulatedOnly(scores: Float64Array[], { warn }: Workbench): Float64Array[] {
  const failed = new Uint8Array(scores[0].length);
  for (const column of scores)
    column.forEach((score, part) => (failed[part] |= Number.isNaN(score) ? 1 : 0));
  const count = sumOf(failed);
  if (count === 0) return scores;
  const message = `${count} of ${formatCount(failed.length, 'good part')} could not be simulated`;
  if (count > MOST_UNSIMULATED * failed.length) {
    fail(
      'good-parts-fail',
      `${message}, so no limits can be set`,
      undefined,
      'Check the tolerances.',
    );
  }
  warn(warning('good-parts-unknown', `${message}, and set no limit`));
  return scores.map((column) => column.filter((_, part) => !failed[part]));
}

/** A stimulus's own budget covers its own tests. The decision's covers the whole program. */
function spendBudgets(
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
