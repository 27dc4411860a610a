import { fail } from '../../runtime/problems.js';
import type { CandidateStep } from '../candidates/candidate.js';
import { identifier, namesIn, unique } from '../candidates/list-candidates.js';
import type { DraftTest } from '../program/draft.js';
import { sumOf } from '../statistics/summary.js';
import { joined } from '../statistics/vectors.js';
import type { Workbench } from '../workbench.js';
import type { Channel } from './channels.js';
import { type Components, componentsOf, scoresOf } from './components.js';
import { bestObservations } from './estimation-error.js';
import { intervalOf } from './importance.js';
import { type Limit, limitsOf, performanceUnit } from './limits.js';
import { lowerRule } from './lower-rule.js';
import { presenceTest } from './presence.js';
import { fisherRule, regressionRule } from './rules/closed-forms.js';
import { fitRule, hasBothClasses } from './rules/fit-rule.js';
import { expectedLosses, type Lesson, type Losses, someOf, sumsOf } from './rules/rule.js';
import { simulateTrainingSet } from './training-set.js';

export interface Training {
  rules: TrainedRule[];
  /** Rejects a part that does not respond at all. */
  presence?: DraftTest;
  /** The most that the rules are expected to add to the program's yield loss. */
  yieldLoss: number;
}

/** What decides one limit. */
export interface TrainedRule {
  limit: Limit;
  worstCase?: Float64Array;
  test: DraftTest;
  /** Fisher's discriminant on the same observations. It is graded, and not shipped. */
  fisher?: DraftTest;
  /** As expected on the parts that trained it. */
  training: Losses;
  observations: number;
}

/** The observations that one rule may use, and the axes along which parts differ in them. */
export interface View {
  channels: Channel[];
  columns: number[];
  components: Components;
}

/** Each performance fails into a bin of its own. */
const FIRST_BIN = 20;
/** So many parts find the axes. A rule gets an axis for each ten parts, up to the most. */
const PARTS_FOR_AXES = 1000;
const AXES = { partsForEach: 10, most: 40 };

/** A linear rule for each limit. `steps` are the test points, in the order in which they run. */
export async function trainRules(
  work: Workbench,
  steps: readonly CandidateStep[],
  candidates: readonly CandidateStep[],
): Promise<Training> {
  if (steps.length === 0) return { rules: [], yieldLoss: 0 };
  const { channels, weights, limits } = await simulateTrainingSet(work, steps);
  const rows = Array.from(weights, (_, part) => joined(channels.map(({ rows }) => rows[part])));
  const taken = namesIn(candidates);

  const rules = limits.map(({ limit, worstCase, margins }): TrainedRule => {
    const { view, scores } = viewFor(limit, channels, rows, margins);
    const all: Lesson = {
      rows: scores.map((row) => joined([row, Float64Array.of(1)])),
      margins,
      weights,
      sigmas: view.components.sigmas,
    };
    // A part beyond the performance's other limit is no good part, and not this rule's to catch.
    const other = limits.find((each) => each.limit.plan === limit.plan && each.limit !== limit);
    const lesson = someOf(all, (part) => margins[part] < 0 || !(other && other.margins[part] < 0));
    const rule = hasBothClasses(lesson) ? fitRule(lesson, lossesFor(limit)) : regressionRule(all);
    const subject = {
      limit,
      name: unique(identifier([limit.plan.name, limit.side]), taken),
      bin: FIRST_BIN + work.project.performances.indexOf(limit.plan),
      unit: performanceUnit(limit.plan, work.bench),
      view,
      lesson: all,
    };
    return {
      limit,
      worstCase,
      test: lowerRule(rule, subject),
      fisher: hasBothClasses(lesson) ? lowerRule(fisherRule(lesson), subject) : undefined,
      training: expectedLosses(lesson, sumsOf(rule, lesson.rows)),
      observations: view.columns.length,
    };
  });
  return {
    rules,
    presence: presenceTest(channels, unique('responds', taken)),
    yieldLoss: sumOf(rules.map(({ training }) => intervalOf(training.yieldLoss).high)),
  };
}

function viewFor(
  { plan }: Limit,
  channels: Channel[],
  all: Float64Array[],
  margins: Float64Array,
): { view: View; scores: Float64Array[] } {
  const first = (rows: Float64Array[]): Float64Array[] => rows.slice(0, PARTS_FOR_AXES);
  const isCapped = plan.observations !== undefined && plan.observations < all[0].length;
  const columns = isCapped
    ? bestObservations(first(all), margins.slice(0, PARTS_FOR_AXES), plan.observations!)
    : [...all[0].keys()];
  const rows = isCapped ? all.map((row) => Float64Array.from(columns, (i) => row[i])) : all;
  const axes = Math.min(AXES.most, Math.floor(rows.length / AXES.partsForEach));
  const components = componentsOf(first(rows), axes);
  if (components.axes.length === 0 || margins.every((margin) => margin === margins[0])) {
    const message = `"${plan.name}" or its observations are the same in every part`;
    fail('no-variation', message, plan.place, 'Check that the tolerances reach it.');
  }
  return { view: { channels, columns, components }, scores: scoresOf(components, rows) };
}

/** A good part can be lost at either limit, so two limits share a cap on the yield loss. */
function lossesFor({ plan }: Limit): Limit['plan']['losses'] {
  const { maxYieldLoss } = plan.losses;
  return { ...plan.losses, maxYieldLoss: maxYieldLoss && maxYieldLoss / limitsOf(plan).length };
}
