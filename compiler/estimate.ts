import { GOOD, type Sample } from './bench/bench.js';
import { acquisitionOf, type CandidateStep } from './candidates/candidate.js';
import type { Edit } from './circuit/edit.js';
import { evenly } from './lists.js';
import type { Fault } from './project/project.js';
import { SEARCH } from './screening/fill-table.js';
import { tiersOf } from './screening/screen.js';
import { sweepsOf } from './sensitivity/sweeps.js';
import { sumOf } from './statistics/summary.js';
import type { Workbench } from './workbench.js';

export interface RunEstimate {
  simulations: number;
  /** Rough: how many steps and marginal faults there will be is not yet known. */
  seconds: number;
}

/** On the linear engine, a run of fewer simulations is over before an estimate would help. */
const SHORT_LINEAR_RUN = 1e6;
const PILOT_PARTS = { cheap: 128, costly: 4 };
/** What the examples come to. */
const USUAL = {
  steps: 2,
  marginalShare: 0.03,
  /** Parts of each fault that a diagnosis tries at every candidate, and runs of single steps. */
  diagnosis: { searched: 10, runs: 150 },
  /** In runs of a good part: a fault's first run also looks for its operating point, or crawls. */
  firstRunOfFault: { steady: 8, captured: 3 },
  /** A tone's transient in small-signal runs, and how many of them each step and each fault takes. */
  transient: { runs: 20, ofStep: 200, ofFault: 4 },
};

/** How many parts take every candidate, and how many single steps are run besides. */
interface Workload {
  candidates: CandidateStep[];
  steps: number;
  screenedGood: number;
  screenedFaulty: number;
  goodRuns: number;
  faultyRuns: number;
}

/** What a compile will take, from the pace of a few parts. The clock reaches no result. */
export async function estimateRun(
  work: Workbench,
  all: readonly CandidateStep[],
  faults: readonly Fault[],
): Promise<RunEstimate | undefined> {
  const load = workloadOf(work, all, faults.length);
  const { candidates, screenedGood, screenedFaulty, goodRuns, faultyRuns } = load;
  const simulations = Math.round(
    (screenedGood + screenedFaulty) * candidates.length + goodRuns + faultyRuns,
  );
  const { cheap } = work.effort;
  if (candidates.length === 0 || (cheap && simulations < SHORT_LINEAR_RUN)) return undefined;
  const seconds = await (cheap ? secondsOnLinear : secondsOnSpice)(work, load, faults);
  return { simulations, seconds };
}

function workloadOf(work: Workbench, all: readonly CandidateStep[], faults: number): Workload {
  const { exhaustive, searchParts, goodParts, firstFaultyParts, faultyParts } = work.effort;
  // Larger patterns are tried only where the smallest leave faults behind.
  const [candidates] = tiersOf(all, work);
  const steps = Math.min(USUAL.steps, candidates.length);
  const diagnosis = work.project.decision.goal === 'diagnose' ? USUAL.diagnosis : undefined;
  const graded = exhaustive
    ? faultyParts
    : firstFaultyParts + USUAL.marginalShare * faultyParts * steps;
  return {
    candidates,
    steps,
    screenedGood: searchParts,
    screenedFaulty: faults * (1 + (exhaustive ? faultyParts : 0) + (diagnosis?.searched ?? 0)),
    goodRuns: 2 * goodParts * steps,
    faultyRuns: faults * (graded + (diagnosis?.runs ?? 0)),
  };
}

/** By the clock, since the results of this engine take longer to read than to compute. */
async function secondsOnLinear(
  work: Workbench,
  load: Workload,
  faults: readonly Fault[],
): Promise<number> {
  const { bench } = work;
  const secondsPerRun = async (
    steps: CandidateStep[],
    circuits: Edit[][],
    sample: Sample,
  ): Promise<number> => {
    await tryOut(work, steps, GOOD, bench.exactly());
    const start = performance.now();
    await tryOut(work, steps, circuits, sample);
    return (performance.now() - start) / 1000 / (circuits.length * sample.parts.count);
  };
  const sample = bench.sample('pilot', 0, PILOT_PARTS.cheap, 'none');
  const screening = await secondsPerRun(load.candidates, GOOD, sample);
  const step =
    (await secondsPerRun(evenly(load.candidates, load.steps), GOOD, sample)) / load.steps;
  // The faults of one part share its factorisation.
  const edits = faults.slice(0, 4 * PILOT_PARTS.cheap).map((fault) => fault.edits);
  const faultShare =
    edits.length > 0
      ? (await secondsPerRun(load.candidates, edits, bench.exactly())) / screening
      : 0;
  return (
    (load.screenedGood + faultShare * load.screenedFaulty) * screening +
    (load.goodRuns + faultShare * load.faultyRuns) * step
  );
}

/** By the engines' own time, so that neither a queue nor idle cores count. */
async function secondsOnSpice(
  work: Workbench,
  load: Workload,
  faults: readonly Fault[],
): Promise<number> {
  const { bench, effort } = work;
  const { candidates } = load;
  // The first run of an analysis also starts an engine and finds its time step.
  await tryOut(work, candidates, GOOD, bench.exactly());
  // These are the first parts of the search, which then finds them in the cache.
  const only = (_fault: number, part: number): boolean => part < PILOT_PARTS.costly;
  const before = bench.simulator.engineSeconds;
  await tryOut(work, candidates, GOOD, {
    ...bench.sample(SEARCH, 0, effort.searchParts, 'none'),
    only,
  });
  const screening = (bench.simulator.engineSeconds - before) / PILOT_PARTS.costly;

  const swept = sumOf(sweepsOf(candidates).map(({ steps }) => steps.length - 1));
  const step = screening / (candidates.length - swept);
  const hasTones = candidates.some(({ plan }) => plan.kind === 'sine');
  const isCaptured = candidates.some(({ plan }) => plan.kind === 'prbs' || plan.kind === 'pulse');
  const { runs, ofStep, ofFault } = USUAL.transient;
  const transients = hasTones && !isCaptured ? ofStep * load.steps + ofFault * faults.length : 0;
  const firstRuns = faults.length * USUAL.firstRunOfFault[isCaptured ? 'captured' : 'steady'];
  const seconds =
    (load.screenedGood + load.screenedFaulty + firstRuns) * screening +
    (load.goodRuns + load.faultyRuns + runs * transients) * step;
  return seconds / bench.simulator.cores;
}

function tryOut(
  { bench }: Workbench,
  steps: readonly CandidateStep[],
  faults: Edit[][],
  sample: Sample,
): Promise<void> {
  const acquisitions = steps.map((step) => acquisitionOf(step, 'steady'));
  return bench.observe(acquisitions, faults, sample, () => undefined);
}
