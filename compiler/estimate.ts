import { GOOD, type Sample } from './bench/bench.js';
import { acquisitionOf, type CandidateStep, sizeOf } from './candidates/candidate.js';
import type { Edit } from './circuit/edit.js';
import { evenly } from './lists.js';
import type { Fault } from './project/project.js';
import type { Fidelity } from './stimuli/stimulus-kind.js';
import { stimulusKind } from './stimuli/stimulus-kinds.js';
import type { Workbench } from './workbench.js';

export interface RunEstimate {
  simulations: number;
  /** Rough: how many steps and marginal faults there will be is not yet known. */
  seconds: number;
}

/** Runs of fewer simulations than this are over before an estimate would help. */
const SHORT_RUN = { cheap: 1e6, costly: 5000 };
const PILOT_RUNS = { cheap: 128, costly: 8 };
/** What programs usually come to. */
const USUAL = { steps: 3, marginalShare: 0.1, transientShare: 0.25 };

/** What a long compile will take, from the pace of a few parts. The clock reaches no result. */
export async function estimateRun(
  work: Workbench,
  all: readonly CandidateStep[],
  faults: readonly Fault[],
): Promise<RunEstimate | undefined> {
  const { exhaustive, cheap, searchParts, goodParts, firstFaultyParts, faultyParts } = work.effort;
  const candidates = smallestOf(all);
  const steps = Math.min(USUAL.steps, candidates.length);
  const screenedFaults = faults.length * (exhaustive ? faultyParts + 1 : 1);
  const gradedFaults =
    faults.length *
    (exhaustive ? faultyParts : firstFaultyParts / steps + USUAL.marginalShare * faultyParts);
  const simulations = Math.round(
    (searchParts + screenedFaults) * candidates.length + (2 * goodParts + gradedFaults) * steps,
  );
  if (candidates.length === 0 || simulations < (cheap ? SHORT_RUN.cheap : SHORT_RUN.costly))
    return undefined;

  const runs = cheap ? PILOT_RUNS.cheap : PILOT_RUNS.costly;
  const sample = work.bench.sample('pilot', 0, runs, 'none');
  const some = evenly(candidates, steps);
  const screening = await secondsPerRun(work, candidates, 'steady', GOOD, sample);
  let chosen = await secondsPerRun(work, some, 'steady', GOOD, sample);
  let faultShare = 1;
  if (cheap && faults.length > 0) {
    // The faults of one part share its factorisation.
    const edits = faults.slice(0, 4 * runs).map((fault) => fault.edits);
    faultShare =
      (await secondsPerRun(work, candidates, 'steady', edits, work.bench.exactly())) / screening;
  } else if (!cheap) {
    const tones = some.filter(({ plan }) => stimulusKind(plan).settlingTimes);
    chosen += USUAL.transientShare * (await secondsPerRun(work, tones, 'timed', GOOD, sample));
  }
  const seconds =
    (searchParts + faultShare * screenedFaults) * screening +
    (2 * goodParts + faultShare * gradedFaults) * chosen;
  return { simulations, seconds };
}

/** Larger patterns are tried only where the smallest leave faults behind. */
function smallestOf(steps: readonly CandidateStep[]): CandidateStep[] {
  return steps.filter(
    (step) =>
      sizeOf(step) === 0 ||
      steps.every((other) => other.plan !== step.plan || sizeOf(other) >= sizeOf(step)),
  );
}

async function secondsPerRun(
  { bench }: Workbench,
  steps: readonly CandidateStep[],
  fidelity: Fidelity,
  faults: Edit[][],
  sample: Sample,
): Promise<number> {
  const acquisitions = steps.map((step) => acquisitionOf(step, fidelity));
  // The first run of an analysis also starts an engine and finds its time step.
  await bench.observe(acquisitions, GOOD, bench.exactly(), () => undefined);
  const start = performance.now();
  await bench.observe(acquisitions, faults, sample, () => undefined);
  return (performance.now() - start) / 1000 / (faults.length * sample.parts.count);
}
