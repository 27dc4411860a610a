import { warning } from '../../runtime/problems.js';
import { formatQuantity } from '../../runtime/text/format.js';
import type { CandidateStep } from '../candidates/candidate.js';
import { goodPartsFor } from '../effort.js';
import { lengthOf } from '../statistics/vectors.js';
import { realStimulus } from '../verify/virtual-parts.js';
import type { Workbench } from '../workbench.js';
import { type Channel, observeChannels } from './channels.js';
import { enrichedSample } from './importance.js';
import { measurePerformances } from './laboratory.js';
import { type Limit, limitsOf, marginsOf, performanceUnit } from './limits.js';
import { simulatedParts } from './simulated-parts.js';
import { findWorstCase } from './worst-case.js';

/** The parts that the rules learn from. Each array has an entry for each part. */
export interface TrainingSet {
  channels: Channel[];
  weights: Float64Array;
  limits: { limit: Limit; worstCase?: Float64Array; margins: Float64Array }[];
}

const PARTS = { fewest: 96, cheap: 6000, costly: 600 };
const GROSS = { sigmas: 2, furthest: 5 };

/** Draws parts from the process, around each limit's worst-case point, and well beyond it. */
export async function simulateTrainingSet(
  work: Workbench,
  steps: readonly CandidateStep[],
): Promise<TrainingSet> {
  const { project, bench, effort } = work;
  await checkNominal(work);
  const limits = project.performances.flatMap(limitsOf);
  const worstCases = await Promise.all(limits.map((limit) => findWorstCase(work, limit)));
  const centres = worstCases.flatMap((point) => (point ? [point, point, furtherOut(point)] : []));
  const settings = steps.map(({ setting }) => setting);
  const most = project.sampling.goodParts ?? PARTS[effort.cheap ? 'cheap' : 'costly'];
  const count = Math.max(PARTS.fewest, Math.min(goodPartsFor(effort, settings), most));
  const sample = enrichedSample(bench, 'training', count, centres);

  const [measured, byStep] = await Promise.all([
    measurePerformances(bench, sample.parts),
    observeChannels(bench, steps, ({ setting }) => realStimulus()(setting), sample),
  ]);
  const channels = byStep.flat();
  const known = simulatedParts(work, measured, channels);
  const ofKnown = (values: Float64Array): Float64Array =>
    Float64Array.from(known, (part) => values[part]);
  return {
    channels: channels.map((each) => ({ ...each, rows: known.map((part) => each.rows[part]) })),
    weights: ofKnown(sample.weights),
    limits: limits.map((limit, l) => ({
      limit,
      worstCase: worstCases[l],
      margins: ofKnown(marginsOf(limit, measured[project.performances.indexOf(limit.plan)])),
    })),
  };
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
