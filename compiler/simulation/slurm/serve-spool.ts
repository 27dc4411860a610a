import { setTimeout as sleep } from 'node:timers/promises';
import { fail } from '../../../runtime/problems.js';
import { loadEngine } from '../choose-engine.js';
import { answerOf, simulateTimed } from '../runners/runner.js';
import { pollDelay } from './poll-delay.js';
import { Spool } from './spool.js';

/** A task without work gives its core back after this long. So do those of a killed compile. */
const LONGEST_IDLE_MS = 60_000;

/** The life of one task: it answers batches until none has come for a while, or the folder is gone. */
export async function serveSpool(folder: string, task: string, signal: AbortSignal): Promise<void> {
  const spool = new Spool(folder);
  const assignment = spool.assignment();
  if (!assignment) fail('cluster-folder', `this node does not see the folder ${folder}`);
  const engine = (await loadEngine(assignment.engine))();
  signal.addEventListener('abort', () => void engine.close());
  try {
    const version = await engine.version();
    if (version !== assignment.engineVersion) {
      const versions = `${version}, but the compile uses ${assignment.engineVersion}`;
      fail('cluster-engine', `this node has ${versions}`);
    }
    let busyAt = performance.now();
    while (performance.now() - busyAt < LONGEST_IDLE_MS) {
      const work = spool.take(task);
      if (work) {
        const answer = await answerOf(simulateTimed(engine, assignment.subject, work.batch));
        // Slurm also signals the engine, so what it gave at the end is not to be trusted.
        signal.throwIfAborted();
        spool.answer(work.id, task, answer);
        busyAt = performance.now();
      }
      await sleep(pollDelay(performance.now() - busyAt), undefined, { signal });
    }
  } finally {
    await engine.close();
  }
}
