import { fail } from '../../../../runtime/problems.js';
import { type Batch, OVERLOAD, type Transient } from '../../engine.js';
import { BatchRunner, type JobRunner } from '../batch-runner.js';
import { planBatch } from '../jobs/batch-plan.js';
import type { Attempt } from '../jobs/run.js';
import { type Pace, planTransient } from '../jobs/transient-plan.js';
import { cornersUntil } from '../jobs/wave-corners.js';
import { NOMINAL_PART } from './starting-points.js';
import { isSwitching, stepChanges } from './step-changes.js';

const MOST_HALVINGS = { sine: 4, lines: 7 };
/** Steps are not halved beyond this many points in one run. */
const MOST_POINTS = 2e6;
/** A good circuit that switches or oscillates by design may take this many points more. */
const BUSY_POINTS = 500_000;
/** A long stimulus is studied by its first corners. */
const STUDIED_CORNERS = 128;

interface Trial {
  samples: Float64Array;
  points: number;
  /** The points that it took, as a multiple of those expected. */
  busyness: number;
}

/**
 * Halves a transient's steps until the good circuit's readings no longer depend on them. The faults
 * that are hard to tell are those that behave like the good circuit, so its pace suits them too.
 */
export async function studySteps(
  whole: Batch,
  analysis: Transient,
  start: Attempt,
  runJob: JobRunner,
  pinsSamples = false,
): Promise<Pace> {
  const { circuit, probes, knobs } = whole;
  const batch = { circuit, probes, faults: [[]], analyses: [shortened(analysis)], ...NOMINAL_PART };
  const paceAt = (halvings: number): Pace => ({ halvings, busyness: 1, pinsSamples });
  const canHalve = (halvings: number): boolean =>
    halvings <= MOST_HALVINGS[analysis.wave.shape] &&
    planTransient(circuit, analysis, paceAt(halvings)).expectedPoints <= MOST_POINTS;
  const canPin = !pinsSamples && analysis.wave.shape === 'lines';
  let pace = paceAt(0);
  let coarse = await trial(batch, paceAt(-1), start, runJob);
  let [lastExcess, stalls] = [Infinity, 0];
  for (let halvings = 0; halvings === 0 || canHalve(halvings); halvings++) {
    const fine = await trial(batch, paceAt(halvings), start, runJob);
    if (!fine) break;
    pace = { ...paceAt(halvings), busyness: fine.busyness };
    const changes = coarse && stepChanges(coarse.samples, fine.samples, probes, knobs.length > 0);
    if (changes && canPin && isSwitching(changes))
      return studySteps(whole, analysis, start, runJob, true);
    const change = changes?.[pinsSamples ? 'offEdges' : 'overall'] ?? Infinity;
    const excess = errorLeft(change, fine.points / (coarse?.points ?? Infinity));
    // The readings of an oscillator never settle.
    stalls = excess < Infinity && excess > lastExcess / 2 ? stalls + 1 : 0;
    if (excess <= 1 || stalls === 3) break;
    [coarse, lastExcess] = [fine, excess];
  }
  return pace;
}

/**
 * The error falls with the square of the step. Where ngspice chose short steps of its own, two
 * trials take nearly the same ones, and agree however wrong they are.
 */
function errorLeft(change: number, pointsRatio: number): number {
  return pointsRatio > 1.15 ? change / Math.min(3, pointsRatio ** 2 - 1) : Infinity;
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
  pace: Pace,
  start: Attempt,
  runJob: JobRunner,
): Promise<Trial | undefined> {
  const plan = planBatch(batch, [pace]);
  const { expectedPoints } = plan.plans[0].transient!;
  const attempt = { ...start, pointLimit: Math.ceil(3 * expectedPoints + BUSY_POINTS) };
  const runner = new BatchRunner(plan, runJob);
  const misses = await runner.attempt([{ fault: 0, part: 0, analysis: 0, attempt }]);
  const { values, failures } = runner.result;
  if (failures.length > 0) fail('ngspice-broken', `${failures[0].reason} on the good circuit`);
  if (misses.length > 0 || values.some((value) => Math.abs(value) >= OVERLOAD)) return undefined;
  const points = runner.lastPoints;
  return { samples: values, points, busyness: Math.max(1, points / expectedPoints) };
}
