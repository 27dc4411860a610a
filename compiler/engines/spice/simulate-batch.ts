import type { Batch, BatchResult } from '../engine.js';
import { inRowOrder } from '../layout.js';
import { BatchRunner, type JobRunner, type Miss } from './batch-runner.js';
import { planBatch } from './jobs/batch-plan.js';
import { COLD_START, type Run } from './jobs/run.js';
import type { Guidance } from './nominal/guidance.js';
import type { StartingPoint } from './nominal/starting-points.js';
import { retryAll } from './retries.js';

/**
 * Every run of a batch. A run starts cold if the nominal part could, as parts then share one deck
 * over all biases. Otherwise, or if that fails, it starts from the nominal part's operating point.
 */
export async function simulateBatch(
  batch: Batch,
  { starts, paces }: Guidance,
  runJob: JobRunner,
): Promise<BatchResult> {
  const runner = new BatchRunner(planBatch(batch, paces), runJob);
  const startOf = ({ fault, analysis }: Run): StartingPoint => starts[fault][analysis];
  const warmed = (run: Run): Run => ({ ...run, attempt: startOf(run).warmStart ?? COLD_START });

  const runs: Run[] = [];
  for (const run of allRuns(batch)) {
    const { isEasy, interruption } = startOf(run);
    if (interruption) runner.giveUp(run, { reason: interruption, transient: true });
    else runs.push(isEasy ? run : warmed(run));
  }
  const misses = await runner.attempt(runs);
  const wasCold = ({ run, setback }: Miss): boolean =>
    setback === 'unsolved' && startOf(run).isEasy;
  const warmMisses = await runner.attempt(misses.filter(wasCold).map(({ run }) => warmed(run)));
  await retryAll(
    runner,
    [...misses.filter((miss) => !wasCold(miss)), ...warmMisses],
    (run) => startOf(run).warmStart !== undefined,
  );

  runner.result.failures.sort(inRowOrder);
  return runner.result;
}

function* allRuns({ faults, parts, analyses }: Batch): Generator<Run> {
  for (let fault = 0; fault < faults.length; fault++) {
    for (let part = 0; part < parts.count; part++) {
      for (let analysis = 0; analysis < analyses.length; analysis++) {
        yield { fault, part, analysis, attempt: COLD_START };
      }
    }
  }
}
