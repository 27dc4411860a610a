import { availableParallelism, totalmem } from 'node:os';
import { fail } from '../../runtime/problems.js';
import type { EngineName } from '../../schemas/coverage.js';
import type { Circuit, Knob } from '../circuit/circuit.js';
import { BatchSimulator } from './batch-simulator.js';
import { subjectKey } from './cache/keys.js';
import { ResultCache } from './cache/result-cache.js';
import { chooseEngine, loadEngine } from './choose-engine.js';
import { LinearRunner } from './runners/linear-runner.js';
import type { Runner } from './runners/runner.js';
import { createSpiceRunner } from './runners/spice-runner.js';
import type { Simulator, SimulatorOptions } from './simulator.js';

/** The memory to allow for one embedded engine. */
const EMBEDDED_BYTES = 2 ** 30;

/** Starts no worker or task until a campaign needs one. The caller must `close` it. */
export async function openSimulator(
  circuit: Circuit,
  knobs: Knob[],
  options: SimulatorOptions = {},
): Promise<Simulator> {
  const { cluster, signal, onProgress, onNote } = options;
  checkCount('jobs', options.jobs);
  checkCount('concurrency', cluster?.concurrency);
  const subject = { circuit, knobs };
  const engine = await chooseEngine(circuit, options.engine);
  const createEngine = await loadEngine(engine);
  const first = createEngine();
  const engineVersion = await first.version().finally(() => first.close());
  const jobs = options.jobs ?? defaultJobs(engine);

  let runner: Runner;
  let cores = Math.min(jobs, availableParallelism());
  if (cluster) {
    const { SlurmRunner } = await import('./slurm/slurm-runner.js');
    const slurm = new SlurmRunner({ subject, engine, engineVersion }, cluster, onNote);
    [runner, cores] = [slurm, slurm.concurrency];
  } else if (engine === 'linear') {
    runner = new LinearRunner(createEngine(), subject, jobs);
  } else {
    runner = createSpiceRunner(createEngine, subject, jobs);
  }
  const cache =
    options.cache === false
      ? undefined
      : new ResultCache(subjectKey(subject, engine, engineVersion), options);
  signal?.throwIfAborted();
  return new BatchSimulator({ engine, engineVersion, runner, cores, cache, signal, onProgress });
}

function defaultJobs(engine: EngineName): number {
  if (engine !== 'embedded') return availableParallelism();
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / EMBEDDED_BYTES)));
}

function checkCount(name: string, count = 1): void {
  if (!Number.isInteger(count) || count < 1) {
    fail('bad-option', `${name} must be a whole number, 1 or more, not ${count}`);
  }
}
