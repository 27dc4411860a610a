import { fail, warning } from '../../runtime/problems.js';
import { formatQuantity } from '../../runtime/text/format.js';
import type { CandidateStep } from '../candidates/candidate.js';
import { identifier, namesIn, unique } from '../candidates/list-candidates.js';
import { goodPartsFor } from '../effort.js';
import type { DraftTest } from '../program/draft.js';
import { sumOf } from '../statistics/summary.js';
import { joined } from '../statistics/vectors.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import type { Workbench } from '../workbench.js';
import { type Channel, observeChannels } from './channels.js';
import { type Components, componentsOf, scoresOf } from './components.js';
import { bestObservations } from './estimation-error.js';
import { enrichedSample, intervalOf } from './importance.js';
import { measurePerformances } from './laboratory.js';
import { type Limit, limitsOf, marginsOf, performanceUnit } from './limits.js';
import { lowerRule } from './lower-rule.js';
import { fisherRule } from './rules/closed-forms.js';
import { fitRule, hasBothClasses } from './rules/fit-rule.js';
import { expectedLosses, type Lesson, type Losses, sumsOf } from './rules/rule.js';
import { simulatedParts } from './simulated-parts.js';
import { findWorstCase, lengthOf } from './worst-case.js';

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

const MOST_PARTS = { cheap: 6000, costly: 600 };
/** Each performance fails into a bin of its own. */
const FIRST_BIN = 20;
const GROSS = { sigmas: 2, furthest: 5 };
const FEWEST_PARTS = 96;
/** So many parts find the axes. A rule gets an axis for each ten parts, up to the most. */
const PARTS_FOR_AXES = 1000;
const AXES = { partsForEach: 10, most: 40 };

/** A linear rule for each limit, from parts that are drawn around its worst-case point too. */
export async function trainRules(
  work: Workbench,
  steps: readonly CandidateStep[],
  fidelity: (step: CandidateStep) => Fidelity,
  candidates: readonly CandidateStep[],
): Promise<TrainedRule[]> {
  const { project, bench, effort } = work;
  const limits = project.performances.flatMap(limitsOf);
  if (limits.length === 0) return [];
  await checkNominal(work);
  const worstCases = await Promise.all(limits.map((limit) => findWorstCase(work, limit)));
  const affordable = goodPartsFor(
    effort,
    steps.map(({ setting }) => setting),
  );
  const most = project.sampling.goodParts ?? MOST_PARTS[effort.cheap ? 'cheap' : 'costly'];
  const count = Math.max(FEWEST_PARTS, Math.min(affordable, most));
  const centres = worstCases.flatMap((point) => (point ? [point, point, furtherOut(point)] : []));
  const sample = enrichedSample(bench, 'training', count, centres);
  const [measured, byStep] = await Promise.all([
    measurePerformances(bench, sample.parts),
    observeChannels(bench, steps, fidelity, sample),
  ]);
  const channels = byStep.flat();
  const known = simulatedParts(work, measured, channels);
  const rows = known.map((part) => joined(channels.map((channel) => channel.rows[part])));
  const ofKnown = (values: Float64Array): Float64Array =>
    Float64Array.from(known, (part) => values[part]);

  const taken = namesIn(candidates);
  return limits.map((limit, l) => {
    const index = project.performances.indexOf(limit.plan);
    const margins = ofKnown(marginsOf(limit, measured[index]));
    const { view, scores } = viewFor(limit, channels, rows, margins);
    const lesson: Lesson = {
      rows: scores.map((row) => joined([row, Float64Array.of(1)])),
      margins,
      weights: ofKnown(sample.weights),
      sigmas: view.components.sigmas,
    };
    const rule = fitRule(lesson, lossesFor(limit));
    const unit = performanceUnit(limit.plan, bench);
    const name = unique(identifier([limit.plan.name, limit.side]), taken);
    const subject = { limit, name, bin: FIRST_BIN + index, unit, view, lesson };
    return {
      limit,
      worstCase: worstCases[l],
      test: lowerRule(rule, subject),
      fisher: hasBothClasses(lesson) ? lowerRule(fisherRule(lesson), subject) : undefined,
      training: expectedLosses(lesson, sumsOf(rule, lesson.rows)),
      observations: view.columns.length,
    };
  });
}

/** The most that the rules are expected to add to the program's yield loss. */
export function yieldLossOf(rules: readonly TrainedRule[]): number {
  return sumOf(rules.map(({ training }) => intervalOf(training.yieldLoss).high));
}

/** A rule that has never seen a grossly bad part may well pass one: a ringing's phase wraps round. */
function furtherOut(point: Float64Array): Float64Array {
  const distance = lengthOf(point);
  const further = Math.max(distance, Math.min(distance + GROSS.sigmas, GROSS.furthest));
  return distance > 0 ? point.map((value) => (value * further) / distance) : point;
}

async function checkNominal({ project, bench, warn }: Workbench): Promise<void> {
  const measured = await measurePerformances(bench, bench.exactly().parts);
  project.performances.forEach((plan, p) => {
    for (const limit of limitsOf(plan).filter((each) => marginsOf(each, measured[p])[0] < 0)) {
      const [found, wanted] = [measured[p][limit.side][0], limit.value].map((value) =>
        formatQuantity(value, performanceUnit(plan, bench)),
      );
      const message = `the nominal part misses "${plan.name}": ${found}, against a ${limit.side} of ${wanted}`;
      warn(warning('nominal-out-of-spec', message, plan.place));
    }
  });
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
