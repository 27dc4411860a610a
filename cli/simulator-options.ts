import { InvalidArgumentError, Option, type Command } from 'commander';
import type { ClusterOptions, SimulatorOptions } from '../compiler/simulation/simulator.js';
import { fail } from '../runtime/problems.js';
import type { EngineName } from '../schemas/coverage.js';
import { wholeNumber } from './arguments.js';
import { interruptSignal } from './outcome.js';
import type { Progress } from './progress.js';

const ENGINES: EngineName[] = ['linear', 'ngspice', 'embedded'];
const MOST_JOBS = 1024;
/** Slurm's default MaxArraySize allows no more. */
const MOST_TASKS = 1000;

/** What commander makes of the options that `addSimulatorOptions` adds. */
export interface SimulatorFlags {
  engine?: EngineName;
  jobs?: number;
  cache: boolean;
  cacheDir?: string;
  cacheSize?: number;
  cluster?: ClusterOptions['kind'];
  clusterDir?: string;
  partition?: string;
  time?: string;
  concurrency?: number;
}

export function engineOption(): Option {
  return new Option('--engine <name>', 'the simulator to use').choices(ENGINES);
}

export function addSimulatorOptions(command: Command): Command {
  return command
    .optionsGroup('Simulation:')
    .addOption(engineOption())
    .option('-j, --jobs <n>', 'cores to use (default: all)', wholeNumber(1, MOST_JOBS))
    .option('--no-cache', 'neither read nor write the cache')
    .option('--cache-dir <dir>', 'where the cache lies (default: ATEC_CACHE_DIR)', someText)
    .option('--cache-size <MB>', "the cache's size bound (default: 2048)", wholeNumber(1))
    .optionsGroup('Cluster:')
    .addOption(new Option('--cluster <kind>', 'simulate on a cluster').choices(['slurm']))
    .option('--cluster-dir <dir>', 'a folder that every node sees (default: this one)', someText)
    .option('--partition <name>', 'the partition to submit to', someText)
    .option('--time <limit>', 'the time limit of one task, such as 30 or 2:00:00', slurmTime)
    .option('--concurrency <n>', 'tasks at once (default: 16)', wholeNumber(1, MOST_TASKS))
    .optionsGroup('Options:');
}

/** Also takes over Ctrl-C, which from now on aborts the options' signal. */
export function simulatorOptions(flags: SimulatorFlags, progress?: Progress): SimulatorOptions {
  const { engine, jobs, cache, cacheDir, cacheSize } = flags;
  return {
    engine,
    jobs,
    cache,
    cacheDir,
    cacheSize: cacheSize && cacheSize * 2 ** 20,
    cluster: clusterOptions(flags),
    signal: interruptSignal(),
    onProgress: progress?.update,
    onNote: progress?.note,
  };
}

function clusterOptions(flags: SimulatorFlags): ClusterOptions | undefined {
  const { cluster: kind, clusterDir: folder, partition, time, concurrency } = flags;
  if (kind) return { kind, folder, partition, time, concurrency };
  const settings = { 'cluster-dir': folder, partition, time, concurrency };
  const stray = Object.entries(settings).find(([, value]) => value !== undefined);
  if (stray) fail('needs-cluster', `--${stray[0]} has no effect without --cluster slurm`);
  return undefined;
}

function someText(text: string): string {
  if (text === '') throw new InvalidArgumentError('Expected a name.');
  return text;
}

function slurmTime(text: string): string {
  if (/^((\d+-)?\d+(:\d+){0,2}|unlimited|infinite)$/i.test(text)) return text;
  throw new InvalidArgumentError('Expected minutes, hours:minutes:seconds or days-hours.');
}
