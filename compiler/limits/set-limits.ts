import { fail, warning } from '../../runtime/problems.js';
import { formatCount } from '../../runtime/text/format.js';
import { GOOD } from '../bench/bench.js';
import { spreadErrors } from '../bench/reading-errors.js';
import { type CandidateTest, stepsOf } from '../candidates/candidate.js';
import { featureOffsets, streamFeatures, type Trial } from '../candidates/features.js';
import { goodPartsFor, spreadPartsFor } from '../effort.js';
import { collectSpread } from '../forecast/forecast-features.js';
import { goodSample } from '../performances/good-parts.js';
import { sumOf } from '../statistics/summary.js';
import type { Workbench } from '../workbench.js';
import { type Band, excursionOf } from './bounds.js';
import { lonePartsOf } from './edge-mask.js';
import { findReferences } from './references.js';
import { isWritten, limitsOf } from './rules.js';
import { spendBudgets } from './spend-budgets.js';
import { scoreIfLeftOut, scoreOf, type Spread, spreadOf } from './spread.js';

export interface LimitedTest {
  test: CandidateTest;
  spread: Spread;
  band: Band;
}

/** Good parts' numbers that are held at once. Further parts are scored as they stream past. */
const MOST_HELD = 4e6;
/** Good parts that may fail to simulate before their spread means nothing. */
export const MOST_UNSIMULATED = 0.02;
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
    collectSpread(work, await trial(0, held)),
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
