import { fail } from '../../runtime/problems.js';
import { roundToDigits } from '../../runtime/text/format.js';
import type { TestPointChoice } from '../../schemas/performances.js';
import type { CandidateStep } from '../candidates/candidate.js';
import { MOST_UNSIMULATED } from '../limits/set-limits.js';
import type { PerformancePlan } from '../project/project.js';
import { SEARCH } from '../screening/fill-table.js';
import { meanOf, sigmaOf } from '../statistics/summary.js';
import { joined } from '../statistics/vectors.js';
import type { Workbench } from '../workbench.js';
import { linearTests, observeChannels } from './channels.js';
import { componentsOf, scoresOf } from './components.js';
import { estimationError, PARTS_PER_AXIS } from './estimation-error.js';
import { measurePerformances } from './laboratory.js';
import { type Limit, limitsOf, marginsOf } from './limits.js';
import { simulatedParts } from './simulated-parts.js';

/** The steps whose observations decide the performances, and how they came to be chosen. */
export interface TestPoints {
  steps: CandidateStep[];
  choices: Map<PerformancePlan, TestPointChoice[]>;
}

/** An error below this share of the performance's own spread is worth no further step. */
const SMALL_ERROR = 0.01;
/** Nor is a limit that lies this many sigmas from the parts. */
const FAR_LIMIT = 6;
/** Samples that are held at once. */
const MOST_HELD = 8e6;

/** A candidate step, with each part's observations boiled down to their principal components. */
interface Point {
  step: CandidateStep;
  rows: Float64Array[];
}

/** Greedily adds the step that lowers the estimation error most, one limit after another. */
export async function chooseTestPoints(
  work: Workbench,
  candidates: readonly CandidateStep[],
): Promise<TestPoints> {
  const { project, bench, effort } = work;
  const choices = new Map(project.performances.map((plan) => [plan, [] as TestPointChoice[]]));
  if (choices.size === 0) return { steps: [], choices };
  const steps = usableSteps(work, candidates);
  const { parts } = bench.sample(SEARCH, 0, effort.searchParts, 'none');
  const [measured, all] = await Promise.all([
    measurePerformances(bench, parts),
    pointsOf(work, steps),
  ]);
  const known = simulatedParts(work, measured, all);
  const points = all.map(({ step, rows }) => ({ step, rows: known.map((part) => rows[part]) }));

  const chosen: Point[] = [];
  project.performances.forEach((plan, p) => {
    for (const limit of limitsOf(plan)) {
      const margins = marginsOf(limit, measured[p]);
      const values = Float64Array.from(known, (part) => margins[part]);
      choices.get(plan)!.push(...addPoints(chosen, points, limit, values));
    }
  });
  return { steps: chosen.map(({ step }) => step), choices };
}

function usableSteps({ project }: Workbench, all: readonly CandidateStep[]): CandidateStep[] {
  const { place } = project.performances[0];
  if (project.variation.variables.length === 0) {
    const message = 'all parts are alike, so there is no performance to decide';
    fail('no-variation', message, place, 'Add "tolerances" or "process".');
  }
  const steps = all.filter((step) => linearTests(step).length > 0);
  if (steps.length > 0) return steps;
  const hint = 'A performance can use any measure but rms and digitized.';
  return fail('no-observations', 'no stimulus has a linear measurement', place, hint);
}

/** Leaves out a step under which the parts cannot be simulated. */
async function pointsOf({ bench, effort }: Workbench, steps: CandidateStep[]): Promise<Point[]> {
  const sample = bench.sample(SEARCH, 0, effort.searchParts, 'all');
  const widest = Math.max(...steps.map(({ setting }) => setting.capture?.count ?? 1));
  const atOnce = Math.ceil(MOST_HELD / (widest * effort.searchParts));
  const points: Point[] = [];
  for (let first = 0; first < steps.length; first += atOnce) {
    const batch = steps.slice(first, first + atOnce);
    (await observeChannels(bench, batch, () => 'steady', sample)).forEach((channels, s) => {
      const rows = channels[0].rows.map((_, part) =>
        joined(channels.map(({ rows }) => rows[part])),
      );
      const known = rows.filter(([value]) => !Number.isNaN(value));
      if (known.length < (1 - MOST_UNSIMULATED) * rows.length) return;
      const components = componentsOf(known, Math.floor(known.length / PARTS_PER_AXIS));
      if (components.axes.length > 0)
        points.push({ step: batch[s], rows: scoresOf(components, rows) });
    });
  }
  if (points.length > 0) return points;
  const message = 'no stimulus gives readings that differ from part to part';
  const hint = 'Check that the observed signals respond to the source, above the noise.';
  return fail('no-observations', message, steps[0].plan.place, hint);
}

/** Extends `chosen` for one limit, until the next step would gain less than the spec's bound. */
function addPoints(
  chosen: Point[],
  points: Point[],
  { plan }: Limit,
  margins: Float64Array,
): TestPointChoice[] {
  const sigma = sigmaOf(margins);
  const errorWith = (some: Point[]): number =>
    estimationError(
      Array.from(margins, (_, part) => joined(some.map(({ rows }) => rows[part]))),
      margins,
    );
  const enough = ((meanOf(margins) > FAR_LIMIT * sigma ? 0.5 : SMALL_ERROR) * sigma) ** 2;
  const added: TestPointChoice[] = [];
  let error = chosen.length > 0 ? errorWith(chosen) : Infinity;
  while (error > enough && chosen.length < points.length) {
    const open = points.filter((point) => !chosen.includes(point));
    const errors = open.map((point) => errorWith([...chosen, point]));
    const least = Math.min(...errors);
    if (least > (1 - plan.minImprovement) * error) break;
    const best = open[errors.indexOf(least)];
    chosen.push(best);
    added.push({ step: best.step.id, error: roundToDigits(Math.sqrt((error = least)), 4) });
  }
  return added;
}
