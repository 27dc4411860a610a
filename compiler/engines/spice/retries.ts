import type { Circuit } from '../../circuit/circuit.js';
import type { BatchRunner, Miss } from './batch-runner.js';
import { nodeName } from './deck/names.js';
import { faultyCircuit } from './deck/run-deck.js';
import { FULL_EASING } from './deck/solver-options.js';
import type { Attempt, Run } from './jobs/run.js';
import { failureReason } from './results/log-reasons.js';
import { column } from './results/raw-file.js';

/** Ways to an operating point that Newton's method did not find, the cheapest first. */
const FALLBACKS: Attempt[] = [
  { search: 'newton', isGuess: true, easing: 0 },
  { search: 'fixed-steps', isGuess: true, easing: 0 },
  { search: 'power-up', isGuess: true, easing: 0 },
  // ngspice's own choice comes last: it may crawl for seconds where the others take milliseconds.
  { search: 'adaptive-steps', isGuess: true, easing: 0 },
  { search: 'adaptive-steps', easing: FULL_EASING },
];

/**
 * Tries each miss again with ever stronger aids, and at last gives it up. Which aids a run gets
 * depends only on how that run failed, so its result does not depend on the others. Gives the last
 * attempt of each run that was tried again.
 */
export async function retryAll(
  runner: BatchRunner,
  firstMisses: readonly Miss[],
  isWorthWaitingFor: (run: Run) => boolean,
): Promise<Run[]> {
  const tried: Run[][] = [];
  for (let misses = firstMisses; misses.length > 0;) {
    const runs: Run[] = [];
    for (const miss of misses) {
      const attempt = nextAttempt(runner, miss);
      const isSlow = attempt?.search === 'adaptive-steps';
      if (attempt && (!isSlow || isWorthWaitingFor(miss.run))) runs.push({ ...miss.run, attempt });
      else await giveUp(runner, miss);
    }
    tried.push(runs);
    misses = await runner.attempt(runs);
  }
  return tried.flat();
}

function nextAttempt(runner: BatchRunner, { run, setback, plot }: Miss): Attempt | undefined {
  const { isGuess, nodesets, easing, fallbacks = 0 } = run.attempt;
  // A guess counts only once Newton's method confirms it, since a power-up ends anywhere.
  if (isGuess && plot) {
    const voltageOf = (node: number): number => column(plot, nodeName(node))?.at(-1) ?? NaN;
    const guess = nodesetsFrom(faultyCircuit(runner.batch, run), voltageOf);
    return { search: 'newton', easing: 0, nodesets: guess, fallbacks };
  }
  // No aid calms an oscillation: one that damped it would give the readings of another circuit.
  if (setback === 'restless') return undefined;
  const canEase = easing < FULL_EASING && (setback === 'stuck' || nodesets !== undefined);
  if (canEase) return { ...run.attempt, easing: easing + 1 };
  if (setback === 'stuck' || fallbacks === FALLBACKS.length) return undefined;
  return { ...FALLBACKS[fallbacks], fallbacks: fallbacks + 1 };
}

/** A node that a supply holds needs no guess, and a wrong one would fight the supply. */
export function nodesetsFrom(
  circuit: Circuit,
  voltageOf: (node: number) => number,
): Circuit['nodesets'] {
  const supplies = circuit.devices.filter(({ kind, nodes }) => kind === 'V' && nodes.includes(0));
  const held = new Set([0, ...supplies.flatMap(({ nodes }) => nodes)]);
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
