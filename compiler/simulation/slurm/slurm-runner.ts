import { mkdirSync, mkdtempSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fail } from '../../../runtime/problems.js';
import { formatCount } from '../../../runtime/text/format.js';
import { resultOf, type Answer, type Runner, type TimedResult } from '../runners/runner.js';
import type { Campaign, ClusterOptions } from '../simulator.js';
import { JobArrays } from './job-arrays.js';
import { pollDelay } from './poll-delay.js';
import { Spool, type Assignment } from './spool.js';

const DEFAULT_CONCURRENCY = 16;
/** A second batch waits for each task, which hides the round trip through the folder. */
const BATCHES_PER_TASK = 2;
/** The controller is asked more rarely as the run goes on. */
const ROLL_CALL_MS = { least: 1000, most: 30_000, shareOfRun: 0.1 };
/** How often one batch may be lost, and how many arrays in a row may answer nothing. */
const MOST_ATTEMPTS = 4;

interface Pending {
  batch: Campaign;
  attempts: number;
  resolve: (answer: Answer) => void;
  reject: (cause: unknown) => void;
}

/**
 * Runs batches on long-lived tasks that take them from a shared folder, so a compile waits in
 * Slurm's queue once, however many campaigns it has.
 */
export class SlurmRunner implements Runner {
  readonly lanes: number;
  readonly concurrency: number;
  private site?: { spool: Spool; arrays: JobArrays };
  private readonly pending = new Map<number, Pending>();
  private nextId = 0;
  private tasks: string[] = [];
  private lastLost = '';
  private lastDelay?: string;
  private fruitlessArrays = 0;
  private readonly startedAt = performance.now();
  private rollCalledAt = this.startedAt;
  private busyAt = this.startedAt;
  private watching?: Promise<void>;
  private closed = false;

  constructor(
    private readonly assignment: Assignment,
    private readonly options: ClusterOptions,
    private readonly onNote?: (text: string) => void,
  ) {
    this.concurrency = options.concurrency ?? DEFAULT_CONCURRENCY;
    this.lanes = this.concurrency * BATCHES_PER_TASK;
  }

  async simulate(batch: Campaign): Promise<TimedResult> {
    const { spool, arrays } = (this.site ??= this.openSite());
    const id = this.nextId++;
    spool.post(id, batch);
    this.busyAt = performance.now();
    const answer = new Promise<Answer>((resolve, reject) => {
      this.pending.set(id, { batch, attempts: 1, resolve, reject });
    });
    this.watching ??= this.watch(spool, arrays);
    return resultOf(await answer);
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.watching;
    const trouble = await this.site?.arrays.cancel();
    if (trouble) this.onNote?.(trouble);
    this.site?.spool.remove();
  }

  private openSite(): { spool: Spool; arrays: JobArrays } {
    const parent = resolve(this.options.folder ?? '.');
    try {
      mkdirSync(parent, { recursive: true });
      const spool = new Spool(mkdtempSync(join(parent, '.atec-slurm-')));
      spool.create(this.assignment);
      return { spool, arrays: new JobArrays(spool.folder, this.options) };
    } catch (cause) {
      const message = `cannot write to the cluster's shared folder: ${(cause as Error).message}`;
      fail('cluster-folder', message, { file: parent }, 'Name another with --cluster-dir.');
    }
  }

  private async watch(spool: Spool, arrays: JobArrays): Promise<void> {
    try {
      do {
        await sleep(pollDelay(performance.now() - this.busyAt));
        this.collect(spool);
        if (this.isRollCallDue()) await this.rollCall(spool, arrays);
      } while (this.pending.size > 0 && !this.closed);
    } catch (cause) {
      for (const { reject } of this.pending.values()) reject(cause);
      this.pending.clear();
    }
    this.watching = undefined;
  }

  private collect(spool: Spool): void {
    for (const { id, answer } of spool.collect()) {
      this.busyAt = performance.now();
      if (answer) {
        this.pending.get(id)?.resolve(answer);
        this.pending.delete(id);
        this.fruitlessArrays = 0;
      } else {
        this.postAgain(spool, id);
      }
    }
  }

  private isRollCallDue(): boolean {
    if (this.pending.size === 0 || this.closed) return false;
    const { least, most, shareOfRun } = ROLL_CALL_MS;
    const now = performance.now();
    const interval = Math.min(most, least + shareOfRun * (now - this.startedAt));
    return this.tasks.length === 0 || now - this.rollCalledAt > interval;
  }

  /** Finds the tasks that are gone, puts their batches back, and submits others in their place. */
  private async rollCall(spool: Spool, arrays: JobArrays): Promise<void> {
    const live = this.tasks.length > 0 ? await arrays.liveTasks() : new Map<string, string>();
    this.rollCalledAt = performance.now();
    this.noteDelay(live);
    if (!live) return;
    const lost = this.tasks.filter((task) => !live.has(task));
    this.tasks = this.tasks.filter((task) => live.has(task));
    if (lost.length > 0) this.lastLost = lost[0];
    this.collect(spool);
    for (const id of spool.release((task) => !live.has(task))) this.postAgain(spool, id);
    if (this.closed || this.tasks.length >= Math.min(this.concurrency, this.pending.size)) return;
    if (this.fruitlessArrays >= MOST_ATTEMPTS) {
      if (this.tasks.length === 0) this.giveUp('keep ending without a result');
      return;
    }
    this.fruitlessArrays++;
    const added = await arrays.submit(this.concurrency - this.tasks.length);
    this.tasks.push(...added);
    const what = `${formatCount(added.length, 'task')} as Slurm job ${added[0].split('_')[0]}`;
    this.onNote?.(`Submitted ${what}${this.lastLost && ', in place of tasks that ended'}.`);
  }

  /** A queue may hold a job for good, as for a time limit beyond the partition's, so say why. */
  private noteDelay(live?: Map<string, string | undefined>): void {
    const reasons = live ? [...live.values()] : ['its controller does not answer'];
    const delay = reasons.includes(undefined) ? undefined : reasons.find((why) => why !== 'None');
    if (delay && delay !== this.lastDelay) this.onNote?.(`Waiting for Slurm: ${delay}.`);
    this.lastDelay = delay;
  }

  private postAgain(spool: Spool, id: number): void {
    const pending = this.pending.get(id);
    if (!pending) return;
    if (pending.attempts++ >= MOST_ATTEMPTS) this.giveUp(`lost one batch ${MOST_ATTEMPTS} times`);
    spool.post(id, pending.batch);
  }

  private giveUp(what: string): never {
    const words = this.site?.arrays.lastWords(this.lastLost);
    const hint = words
      ? `Task ${this.lastLost} said: ${words}`
      : 'Check --time, and that every node sees --cluster-dir, Node and atec at the same paths.';
    fail('cluster-failed', `the Slurm tasks ${what}`, undefined, hint);
  }
}
