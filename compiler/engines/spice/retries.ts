import type { Circuit } from '../../circuit/circuit.js';
import type { BatchRunner, Miss } from './batch-runner.js';
import { heldNodes, nodesToDamp } from './deck/attachments.js';
import { nodeName } from './deck/names.js';
import { faultyCircuit } from './deck/run-deck.js';
import { FULL_EASING } from './deck/solver-options.js';
import type { Attempt, Run } from './jobs/run.js';
import { pointLimit } from './jobs/transient-plan.js';
import { failureReason } from './results/log-reasons.js';
import { column } from './results/raw-file.js';

/**
 * Ways to an operating point that Newton's method did not find, the cheapest first. Each search for
 * a guess begins with Newton's method at ngspice's usual tolerances.
 */
const FALLBACKS: (Attempt | 'nominal')[] = [
  { search: 'fixed-steps', isGuess: true, easing: 0 },
  { search: 'fixed-steps', isGuess: true, isDamped: true, easing: 0 },
  { search: 'power-up', isGuess: true, easing: 0 },
  // The nominal part's operating point, from which tolerances may now be eased.
  'nominal',
  // ngspice's own choice comes last: it may crawl for seconds where the others take milliseconds.
  { search: 'adaptive-steps', isGuess: true, easing: 0 },
  { search: 'adaptive-steps', easing: FULL_EASING },
];

/** What the nominal part with a run's fault and bias showed; nothing while that is being solved. */
export type NominalStart = (run: Run) => { warmStart?: Attempt } | undefined;

/** A last try at a transient may take this many times the points that the good circuit takes. */
const LAST_TRY_POINTS = 12;
const GOOD_PART_POINTS = 50;

/**
 * Tries each miss again with ever stronger aids, and at last gives it up. Which aids a run gets
 * depends only on how that run failed, so its result does not depend on the others. Gives every
 * further try, in order.
 */
export async function retryAll(
  runner: BatchRunner,
  firstMisses: readonly Miss[],
  nominalOf: NominalStart = () => undefined,
): Promise<Run[]> {
  const tried: Run[][] = [];
  for (let misses = firstMisses; misses.length > 0;) {
    const runs: Run[] = [];
    for (const miss of misses) {
      const attempt = nextAttempt(runner, miss, nominalOf);
      if (attempt) runs.push({ ...miss.run, attempt });
      else await giveUp(runner, miss);
    }
    tried.push(runs);
    misses = await runner.attempt(runs);
  }
  return tried.flat();
}

function nextAttempt(
  { batch }: BatchRunner,
  miss: Miss,
  nominalOf: NominalStart,
): Attempt | undefined {
  const { run, setback } = miss;
  const { attempt } = run;
  const { transient } = batch.plans[run.analysis];
  if (setback === 'unsolved' || !transient) {
    return nextSearch(miss, faultyCircuit(batch, run), nominalOf);
  }
  const canEase = attempt.easing < FULL_EASING && !attempt.isDamped;
  if (setback === 'stuck') return canEase ? { ...attempt, easing: attempt.easing + 1 } : undefined;
  if (attempt.pointLimit) return undefined;
  // Good parts set the limits, so theirs are the readings that must stay exact.
  const isEased = canEase && batch.faults[run.fault].length > 0;
  return {
    ...attempt,
    easing: isEased ? FULL_EASING : attempt.easing,
    pointLimit: pointLimit(transient.expectedPoints, isEased ? LAST_TRY_POINTS : GOOD_PART_POINTS),
  };
}

function nextSearch(
  { run, plot }: Miss,
  faulty: Circuit,
  nominalOf: NominalStart,
): Attempt | undefined {
  const { isGuess, isDamped, nodesets, easing, fallbacks = 0 } = run.attempt;
  const canDamp = nodesToDamp(faulty).length > 0;
  // A guess counts only once Newton's method confirms it, since a power-up ends anywhere.
  if (isGuess && plot) {
    const guess = nodesetsFrom(faulty, (node) => column(plot, nodeName(node))?.at(-1) ?? NaN);
    return { search: 'newton', easing: 0, nodesets: guess, fallbacks };
  }
  // Damping shortens Newton's steps, so with eased tolerances it would stop far from the solution.
  // A part that fails from the nominal part's point is more often far from it than hard to settle.
  if (nodesets && !isDamped && fallbacks > 0) {
    if (easing < FULL_EASING) return { ...run.attempt, easing: easing + 1 };
    if (canDamp) return { ...run.attempt, easing: 0, isDamped: true };
  }
  const nominal = nominalOf(run);
  const isUseful = (fallback: (typeof FALLBACKS)[number]): boolean => {
    if (fallback === 'nominal') return nominal?.warmStart !== undefined;
    // Where even the nominal part has no solution, the slowest searches are not worth their time.
    if (fallback.search === 'adaptive-steps') return !nominal || nominal.warmStart !== undefined;
    return canDamp || !fallback.isDamped;
  };
  const next = FALLBACKS.findIndex((fallback, index) => index >= fallbacks && isUseful(fallback));
  if (next < 0) return undefined;
  const fallback = FALLBACKS[next];
  return { ...(fallback === 'nominal' ? nominal!.warmStart! : fallback), fallbacks: next + 1 };
}

/** A node that a supply holds needs no guess, and a wrong one would fight the supply. */
export function nodesetsFrom(
  circuit: Circuit,
  voltageOf: (node: number) => number,
): Circuit['nodesets'] {
  const held = heldNodes(circuit);
  return circuit.nodes
    .map((_, node) => ({ node, volts: held.has(node) ? NaN : voltageOf(node) }))
    .filter(({ volts }) => Number.isFinite(volts));
}

/** The reason comes from a job of that run alone, whose log speaks of nothing else. */
async function giveUp(runner: BatchRunner, miss: Miss): Promise<void> {
  const needsOwnLog = miss.log === undefined && miss.setback !== 'restless';
  const [last] = needsOwnLog ? await runner.attempt([miss.run]) : [miss];
  if (!last) return;
  const faulty = faultyCircuit(runner.batch, last.run);
  runner.giveUp(last.run, { reason: failureReason(last.setback, last.log ?? '', faulty) });
}
