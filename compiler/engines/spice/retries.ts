import type { Circuit } from '../../circuit/circuit.js';
import type { BatchRunner, Miss } from './batch-runner.js';
import { nodeName } from './deck/names.js';
import { faultyCircuit } from './deck/run-deck.js';
import { EFFORTS } from './deck/solver-options.js';
import type { Attempt, Run } from './jobs/run.js';
import { failureReason } from './results/log-reasons.js';
import { column } from './results/raw-file.js';

/**
 * Runs everything once, and what fails again with ever stronger aids. Which aids a run gets depends
 * only on how that run failed, so its result does not depend on the others.
 */
export async function runWithRetries(runner: BatchRunner, runs: readonly Run[]): Promise<void> {
  let misses = await runner.attempt(runs);
  misses = await retry(runner, misses, { effort: 1 });
  misses = await retryFromPowerUp(runner, misses);
  for (let effort = 2; effort < EFFORTS - 1; effort++) {
    misses = await retry(runner, misses, { effort });
  }
  for (const miss of misses) {
    // Alone, so that the log speaks of this run only.
    for (const { run, setback, log } of await retry(runner, [miss], { effort: EFFORTS - 1 })) {
      runner.giveUp(run, { reason: failureReason(setback, log, faultyCircuit(runner.batch, run)) });
    }
  }
}

/** No aid calms an oscillation: one that damped it would give the readings of another circuit. */
async function retry(runner: BatchRunner, misses: Miss[], attempt: Attempt): Promise<Miss[]> {
  const hopeful = misses.filter(({ setback }) => setback !== 'restless');
  const retried = await runner.attempt(hopeful.map(({ run }) => ({ ...run, attempt })));
  return [...misses.filter(({ setback }) => setback === 'restless'), ...retried];
}

/** Where a power-up comes to rest is only a guess. It counts once Newton's method confirms it. */
async function retryFromPowerUp(runner: BatchRunner, misses: Miss[]): Promise<Miss[]> {
  const left = misses.filter(({ setback }) => setback !== 'unsolved');
  const attempt = { effort: 1, powerUp: true };
  for (const { run } of misses.filter(({ setback }) => setback === 'unsolved')) {
    for (const poweredUp of await runner.attempt([{ ...run, attempt }])) {
      const nodesets = restingVoltages(poweredUp, faultyCircuit(runner.batch, run));
      left.push(...(await retry(runner, [poweredUp], { effort: 1, nodesets })));
    }
  }
  return left;
}

function restingVoltages({ plot }: Miss, faulty: Circuit): Circuit['nodesets'] {
  return faulty.nodes.flatMap((_, node) => {
    const volts = (plot && column(plot, nodeName(node))?.at(-1)) ?? NaN;
    return Number.isFinite(volts) ? [{ node, volts }] : [];
  });
}
