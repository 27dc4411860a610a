import { type BatchPlan, boardOf } from './batch-plan.js';
import type { Attempt, Run } from './run.js';

/** Runs that one loaded deck serves, fault by fault and part by part. */
export type DeckRuns = Run[];

/** A job holds at most so many runs and time points, which bounds the memory that it needs. */
const JOB_RUNS = 1000;
const JOB_POINTS = 200_000;

/** Cuts runs into jobs that load few decks. */
export function* splitIntoJobs(batch: BatchPlan, runs: readonly Run[]): Generator<DeckRuns[]> {
  let job: DeckRuns[] = [];
  let load = 0;
  for (const sharing of byDeck(batch, runs)) {
    let deck: DeckRuns | undefined;
    for (const run of sharing) {
      if (!deck) job.push((deck = []));
      deck.push(run);
      const points = run.attempt.pointLimit ?? batch.plans[run.analysis].transient?.expectedPoints;
      load += 1 / JOB_RUNS + (points ?? 0) / JOB_POINTS;
      if (load < 1) continue;
      yield job;
      [job, deck, load] = [[], undefined, 0];
    }
  }
  if (job.length > 0) yield job;
}

function byDeck(batch: BatchPlan, runs: readonly Run[]): DeckRuns[] {
  const decks = new Map<string, DeckRuns>();
  const guesses = new Map<Attempt['nodesets'], number>();
  for (const run of runs) {
    const { search, easing, isGuess, isDamped, nodesets } = run.attempt;
    if (!guesses.has(nodesets)) guesses.set(nodesets, guesses.size);
    const circuit = `${boardOf(batch, run)?.key ?? run.fault} ${batch.plans[run.analysis].sharesDeck || run.part}`;
    const solver = `${search} ${easing} ${isGuess} ${isDamped} ${guesses.get(nodesets)}`;
    const key = `${circuit} ${solver} ${batch.plans[run.analysis].deckKey}`;
    const deck = decks.get(key);
    if (deck) deck.push(run);
    else decks.set(key, [run]);
  }
  return [...decks.values()].map((deck) =>
    deck.sort((a, b) => a.fault - b.fault || a.part - b.part),
  );
}
