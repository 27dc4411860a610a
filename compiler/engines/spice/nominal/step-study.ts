import { fail } from '../../../../runtime/problems.js';
import { type Batch, OVERLOAD, type Transient } from '../../engine.js';
import { BatchRunner, type JobRunner } from '../batch-runner.js';
import { planBatch } from '../jobs/batch-plan.js';
import type { Attempt } from '../jobs/run.js';
import { type Pace, planTransient } from '../jobs/transient-plan.js';
import { cornersUntil } from '../jobs/wave-corners.js';
import { NOMINAL_PART } from './starting-points.js';
import { excessError } from './step-error.js';

const MOST_HALVINGS = { sine: 4, lines: 7 };
/** Steps are not halved beyond this many points in one run. */
const MOST_POINTS = 2e6;
/** A good circuit that switches or oscillates by design may take this many points more. */
const BUSY_POINTS = 500_000;
/** A long stimulus is studied by its first corners. */
const STUDIED_CORNERS = 128;

interface Trial {
  samples: Float64Array;
  /** The points that it took, as a multiple of those expected. */
  busyness: number;
}

/**
 * Halves a transient's steps until the good circuit's readings no longer depend on them. The faults
 * that are hard to tell are those that behave like the good circuit, so its pace suits them too.
 */
export async function studySteps(
  { circuit, probes, knobs }: Batch,
  analysis: Transient,
  start: Attempt,
  runJob: JobRunner,
): Promise<Pace> {
  const batch = { circuit, probes, faults: [[]], analyses: [shortened(analysis)], ...NOMINAL_PART };
  const canHalve = (halvings: number): boolean =>
    halvings <= MOST_HALVINGS[analysis.wave.shape] &&
    planTransient(circuit, analysis, { halvings, busyness: 1 }).expectedPoints <= MOST_POINTS;
  let pace: Pace = { halvings: 0, busyness: 1 };
  let coarse = await trial(batch, -1, start, runJob);
  let [lastExcess, stalls] = [Infinity, 0];
  for (let halvings = 0; halvings === 0 || canHalve(halvings); halvings++) {
    const fine = await trial(batch, halvings, start, runJob);
    if (!fine) break;
    pace = { halvings, busyness: fine.busyness };
    const excess = coarse ? excessError(coarse.samples, fine.samples, probes, knobs.length > 0) : Infinity;
    // The readings of an oscillator, or of a sample on a switching edge, never settle.
    stalls = excess > lastExcess / 2 ? stalls + 1 : 0;
    if (excess <= 1 || stalls === 3) break;
    [coarse, lastExcess] = [fine, excess];
  }
  return pace;
}

function shortened(analysis: Transient): Transient {
  const { wave, start, interval, count } = analysis;
  if (wave.shape === 'sine' || !(interval > 0)) return analysis;
  const end = cornersUntil(wave, start + count * interval, interval * 1e-9).times[STUDIED_CORNERS];
  if (!(end > 16 * interval)) return analysis;
  return { ...analysis, start: start % interval, count: Math.floor(end / interval) };
}

async function trial(
  batch: Batch,
  halvings: number,
  start: Attempt,
  runJob: JobRunner,
): Promise<Trial | undefined> {
  const plan = planBatch(batch, [{ halvings, busyness: 1 }]);
  const { expectedPoints } = plan.plans[0].transient!;
  const attempt = { ...start, pointLimit: Math.ceil(3 * expectedPoints + BUSY_POINTS) };
  const runner = new BatchRunner(plan, runJob);
  const misses = await runner.attempt([{ fault: 0, part: 0, analysis: 0, attempt }]);
  const { values, failures } = runner.result;
  if (failures.length > 0) fail('ngspice-broken', `${failures[0].reason} on the good circuit`);
  if (misses.length > 0 || values.some((value) => Math.abs(value) >= OVERLOAD)) return undefined;
  return { samples: values, busyness: Math.max(1, runner.lastPoints / expectedPoints) };
}
