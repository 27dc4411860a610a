import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import { packageFile } from '../../../runtime/package-files.js';
import type { Engine } from '../../engines/engine.js';
import type { Campaign } from '../simulator.js';
import {
  resultOf,
  simulateTimed,
  type Answer,
  type Runner,
  type Subject,
  type TimedResult,
} from './runner.js';

/** About what a worker costs to start and warm up. One joins each time that much work was done. */
const SECONDS_PER_WORKER = 0.75;
/** A batch shorter than this is done sooner than it is sent. */
const SHORTEST_TRIP_SECONDS = 0.004;
/** A second batch waits at each worker, so that it has work while this thread is busy. */
const BATCHES_PER_WORKER = 2;

/** Runs the linear engine in this thread, until the run has proved long enough to pay for a pool. */
export class LinearRunner implements Runner {
  private pool?: Promise<Piscina<Campaign, Answer>>;
  private secondsDone = 0;
  private lastHere: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly engine: Engine,
    private readonly subject: Subject,
    private readonly jobs: number,
  ) {}

  get lanes(): number {
    const workers = Math.min(this.jobs, Math.floor(this.secondsDone / SECONDS_PER_WORKER));
    return workers < 2 ? 1 : workers * BATCHES_PER_WORKER;
  }

  async simulate(batch: Campaign, expectedSeconds: number): Promise<TimedResult> {
    const here = this.lanes === 1 || expectedSeconds < SHORTEST_TRIP_SECONDS;
    const before = process.cpuUsage();
    const timed = await (here ? this.simulateHere(batch) : this.simulateInPool(batch));
    // Time that went to other programs is no reason for more workers.
    const { user, system } = process.cpuUsage(before);
    this.secondsDone += Math.min(timed.seconds, (user + system) / 1e6);
    return timed;
  }

  recycle(values: Float64Array): void {
    this.engine.recycle?.(values);
  }

  async close(): Promise<void> {
    await Promise.all([this.engine.close(), this.pool?.then((pool) => pool.destroy())]);
  }

  private simulateHere(batch: Campaign): Promise<TimedResult> {
    const timed = this.lastHere
      .then(() => nextTurn())
      .then(() => simulateTimed(this.engine, this.subject, batch));
    this.lastHere = timed.then(
      () => {},
      () => {},
    );
    return timed;
  }

  private async simulateInPool(batch: Campaign): Promise<TimedResult> {
    this.pool ??= this.startPool();
    return resultOf(await (await this.pool).run(batch));
  }

  private async startPool(): Promise<Piscina<Campaign, Answer>> {
    const { Piscina } = await import('piscina');
    return new Piscina({
      filename: packageFile('dist/compiler/simulation/runners/linear-worker.js'),
      workerData: this.subject,
      minThreads: 2,
      maxThreads: this.jobs,
      concurrentTasksPerWorker: BATCHES_PER_WORKER,
      idleTimeout: Infinity,
      recordTiming: false,
    });
  }
}
