import type { Circuit } from '../../circuit/circuit.js';
import type { BatchRunner, Miss } from './batch-runner.js';
import { nodeName } from './deck/names.js';
import { faultyCircuit } from './deck/run-deck.js';
import { EFFORTS } from './deck/solver-options.js';
import type { Attempt, Run } from './jobs/run.js';
import { failureReason } from './results/log-reasons.js';
import { column } from './results/raw-file.js';

/**
 * Ways to an operating point that Newton's method did not find, in the order of their cost.
 * ngspice's own adaptive stepping comes late: it may crawl for seconds where a power-up takes
 * milliseconds.
 */
const QUICK_SEARCHES: Attempt[] = process.env.LAD ? JSON.parse(process.env.LAD) : [
  { search: 'power-up', effort: 0 },
  { search: 'fixed-steps', effort: 1 },
];
const SLOW_SEARCHES: Attempt[] = process.env.LAD ? [] :[
  { search: 'adaptive-steps', effort: 1 },
  { search: 'power-up', effort: 2 },
  { search: 'adaptive-steps', effort: 3 },
];

/**
 * Tries each miss again, by itself, with ever stronger aids, and at last gives it up. Which aids a
 * run gets depends only on how that run failed, so its result does not depend on the others.
 */
export async function retryAll(
  runner: BatchRunner,
  misses: readonly Miss[],
  isWorthWaitingFor: (run: Run) => boolean,
): Promise<void> {
  for (const first of misses) {
    const searches = [...QUICK_SEARCHES, ...(isWorthWaitingFor(first.run) ? SLOW_SEARCHES : [])];
    const last = await retry(runner, first, searches);
    if (!last) continue;
    const faulty = faultyCircuit(runner.batch, last.run);
    runner.giveUp(last.run, { reason: failureReason(last.setback, last.log, faulty) });
  }
}

/** Gives the last miss, if the run never succeeds. */
async function retry(runner: BatchRunner, first: Miss, searches: Attempt[]): Promise<Miss | undefined> {
  let miss: Miss | undefined = first;
  while (miss) {
    const attempt = nextAttempt(runner, miss, searches);
    if (!attempt) return miss;
    [miss] = await runner.attempt([{ ...miss.run, attempt }]);
  }
  return undefined;
}

function nextAttempt(runner: BatchRunner, miss: Miss, searches: Attempt[]): Attempt | undefined {
  const { attempt } = miss.run;
  // Where a power-up comes to rest is only a guess. It counts once Newton's method confirms it.
  if (attempt.search === 'power-up') {
    const nodesets = restingVoltages(miss, faultyCircuit(runner.batch, miss.run));
    return { ...attempt, search: 'newton', nodesets };
  }
  if (miss.setback === 'unsolved') return searches.shift();
  // No aid calms an oscillation: one that damped it would give the readings of another circuit.
  if (miss.setback === 'restless' || attempt.effort + 1 === EFFORTS) return undefined;
  return { ...attempt, effort: attempt.effort + 1 };
}

function restingVoltages({ plot }: Miss, faulty: Circuit): Circuit['nodesets'] {
  return faulty.nodes.flatMap((_, node) => {
    const volts = (plot && column(plot, nodeName(node))?.at(-1)) ?? NaN;
    return Number.isFinite(volts) ? [{ node, volts }] : [];
  });
}
