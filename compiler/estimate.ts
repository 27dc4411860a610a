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
const PILOT_PARTS = { cheap: 128, steady: 24, transient: 4 };
const PILOT_FAULTS = 4;
/** What the examples come to. */
const USUAL = {
  steps: 2,
  marginalShare: 0.03,
  /** Parts of each fault that a diagnosis tries at every candidate, and runs of single steps. */
  diagnosis: { searched: 10, runs: 150 },
  /** A fault's nominal part runs again where its ranges are refined and its verdict confirmed. */
  nominalPasses: 2,
  /** A tone's transient in small-signal runs, and how many of them each step and each fault takes. */
  transient: { runs: 10, perStep: 200, perFault: 4 },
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
  const { bench, effort, project } = work;
  const { candidates } = load;
  const secondsOf = async (circuits: Edit[][], sample: Sample): Promise<number> => {
    const before = bench.simulator.engineSeconds;
    await tryOut(work, candidates, circuits, sample);
    return (bench.simulator.engineSeconds - before) / bench.simulator.cores;
  };
  // The first run of an analysis also starts an engine and finds its time step.
  await secondsOf(GOOD, bench.exactly());
  // The search needs these faults and parts too, and then finds them in the cache.
  const some = evenly(faults, PILOT_FAULTS).map(({ edits }) => edits);
  const ofFault = (await secondsOf(some, bench.noiseless())) / Math.max(1, some.length);
  const nominalRuns = USUAL.nominalPasses * faults.length * ofFault;
  if (project.variation.knobs.length === 0) return nominalRuns;

  const kinds = new Set(candidates.map(({ plan }) => plan.kind));
  const isSteady = [...kinds].every((kind) => kind === 'dc' || kind === 'sine');
  const parts = Math.min(effort.searchParts, PILOT_PARTS[isSteady ? 'steady' : 'transient']);
  const sample = bench.sample(SEARCH, 0, effort.searchParts, 'none');
  const screening = (await secondsOf(GOOD, { ...sample, only: (_, part) => part < parts })) / parts;

  // The tones of one sweep share their operating point.
  const swept = sumOf(sweepsOf(candidates).map(({ steps }) => steps.length - 1));
  const step = screening / (candidates.length - swept);
  const { runs, perStep, perFault } = USUAL.transient;
  const transients =
    isSteady && kinds.has('sine') ? perStep * load.steps + perFault * faults.length : 0;
  return (
    nominalRuns +
    (load.screenedGood + load.screenedFaulty) * screening +
    (load.goodRuns + load.faultyRuns + runs * transients) * step
  );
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
