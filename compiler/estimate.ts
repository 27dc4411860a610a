import { GOOD } from './bench/bench.js';
import { acquisitionOf, type CandidateStep } from './candidates/candidate.js';
import type { Fidelity } from './stimuli/stimulus-kind.js';
import type { Workbench } from './workbench.js';

export interface RunEstimate {
  simulations: number;
  /** Rough: how many steps and marginal faults there will be is not yet known. */
  seconds: number;
}

/** Runs of fewer simulations than this are over before an estimate would help. */
const SHORT_RUN = { cheap: 2e6, costly: 5000 };
const PILOT_PARTS = { cheap: 64, costly: 4 };
/** What programs usually come to. */
const USUAL = { steps: 3, confirmedSteps: 5, marginalShare: 0.15 };

/** What a long compile will take, from the pace of a few parts. The clock reaches no result. */
export async function estimateRun(
  work: Workbench,
  candidates: readonly CandidateStep[],
  faults: number,
): Promise<RunEstimate | undefined> {
  const { exhaustive, cheap, searchParts, goodParts, firstFaultyParts, faultyParts } = work.effort;
  const steps = Math.min(USUAL.steps, candidates.length);
  const screenedParts = searchParts + faults * (exhaustive ? faultyParts + 1 : 1);
  const faultyRuns = exhaustive
    ? steps * faultyParts
    : USUAL.confirmedSteps + firstFaultyParts + USUAL.marginalShare * steps * faultyParts;
  const chosenRuns = 2 * steps * goodParts + faults * faultyRuns;
  const simulations = Math.round(screenedParts * candidates.length + chosenRuns);
  if (simulations < (cheap ? SHORT_RUN.cheap : SHORT_RUN.costly)) return undefined;

  const some = Array.from(
    { length: steps },
    (_, i) => candidates[Math.floor(((i + 0.5) * candidates.length) / steps)],
  );
  const screening = await secondsPerPart(work, candidates, 'steady');
  const chosen = (await secondsPerPart(work, some, cheap ? 'steady' : 'timed')) / steps;
  return { simulations, seconds: screenedParts * screening + chosenRuns * chosen };
}

async function secondsPerPart(
  { bench, effort }: Workbench,
  steps: readonly CandidateStep[],
  fidelity: Fidelity,
): Promise<number> {
  const count = effort.cheap ? PILOT_PARTS.cheap : PILOT_PARTS.costly;
  const acquisitions = steps.map((step) => acquisitionOf(step, fidelity));
  const start = performance.now();
  await bench.observe(acquisitions, GOOD, bench.sample('pilot', 0, count, 'none'), () => undefined);
  return (performance.now() - start) / 1000 / count;
}
