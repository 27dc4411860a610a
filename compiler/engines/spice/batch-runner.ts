import { fail } from '../../../runtime/problems.js';
import type { BatchResult, Failure } from '../engine.js';
import { type RowLayout, rowLayout } from '../layout.js';
import type { BatchPlan } from './jobs/batch-plan.js';
import { type DeckRuns, splitIntoJobs } from './jobs/job-split.js';
import { LAST_PLOT, plotName, receiptName, writeJob } from './jobs/job-writer.js';
import type { Run } from './jobs/run.js';
import type { Settings } from './jobs/settings.js';
import { column, type Plot, readPlots } from './results/raw-file.js';
import { type PlotSource, type Setback, takeReadings } from './results/readings.js';
import type { Job, JobResult } from './sessions/session.js';

/** A run that gave no readings. */
export interface Miss {
  run: Run;
  setback: Setback;
  /** What a guess found. */
  plot?: Plot;
  /** Of a run that had its job to itself. */
  log?: string;
}

export type JobRunner = (job: Job) => Promise<JobResult>;

/** Runs parts of a batch as jobs, and gathers the results. */
export class BatchRunner {
  readonly result: BatchResult;
  /** How many points the last run that succeeded took. */
  lastPoints = 0;
  private readonly layout: RowLayout;

  constructor(
    readonly batch: BatchPlan,
    private readonly runJob: JobRunner,
  ) {
    this.layout = rowLayout(batch.analyses, batch.probes.length);
    const size = batch.faults.length * batch.parts.count * this.layout.width;
    this.result = { values: new Float64Array(size).fill(NaN), failures: [] };
  }

  /** Stores the readings of the runs that succeed, and gives the others. */
  async attempt(runs: readonly Run[]): Promise<Miss[]> {
    const all: Miss[][] = [];
    for (const decks of splitIntoJobs(this.batch, runs)) {
      const { misses, broken } = await this.attemptJob(decks);
      all.push(broken ? await this.recover(misses.map(({ run }) => run)) : misses);
    }
    return all.flat();
  }

  readingsOf({ fault, part, analysis }: Run): Float64Array {
    const { offsets, width } = this.layout;
    const row = (fault * this.batch.parts.count + part) * width;
    return this.result.values.subarray(
      row + offsets[analysis],
      row + (offsets[analysis + 1] ?? width),
    );
  }

  giveUp({ fault, part, analysis }: Run, cause: Pick<Failure, 'reason' | 'transient'>): void {
    this.result.failures.push({ fault, part, analysis, ...cause });
  }

  private async attemptJob(decks: DeckRuns[]): Promise<{ misses: Miss[]; broken?: string }> {
    const job = writeJob(this.batch, decks);
    const { raw, log, broken } = await this.runJob(job);
    const plots = readPlots(raw);
    const misses = job.runs.flatMap(({ run, receipt }, index): Miss[] => {
      const plotAt: PlotSource = (plot, status) => plots.get(`${plotName(index, plot)}_${status}`);
      const setback = this.store(run, plotAt);
      const readBack = plots.get(receiptName(index));
      if (readBack || !setback) checkReceipt(receipt, readBack);
      if (!setback) return [];
      const plot = run.attempt.isGuess ? plotAt(0, 0) : undefined;
      return [{ run, setback, plot, log: job.runs.length === 1 ? log : undefined }];
    });
    const isWhole = plots.has(LAST_PLOT);
    return {
      misses,
      broken: broken ?? (isWhole ? undefined : 'ngspice could not write its results'),
    };
  }

  /**
   * After a crash or a hang. The first run without a result is the likeliest cause, but it is given
   * up only if it also breaks a fresh ngspice by itself.
   */
  private async recover([suspect, ...rest]: Run[]): Promise<Miss[]> {
    if (!suspect) return [];
    const { misses, broken } = await this.attemptJob([[suspect]]);
    if (broken && misses.length > 0) this.giveUp(suspect, { reason: broken, transient: true });
    const half = Math.ceil(rest.length / 2);
    return [
      ...(broken ? [] : misses),
      ...(await this.attempt(rest.slice(0, half))),
      ...(await this.attempt(rest.slice(half))),
    ];
  }

  private store(run: Run, plotAt: PlotSource): Setback | undefined {
    if (run.attempt.isGuess) return 'unsolved';
    const out = this.readingsOf(run);
    const setback = takeReadings(this.batch, run, plotAt, out);
    if (setback) out.fill(NaN);
    else this.lastPoints = plotAt(0, 0)?.points ?? 0;
    return setback;
  }
}

/** ngspice goes on after an `alter` that did nothing, which would pass for an undetected fault. */
function checkReceipt(expected: Settings, receipt: Plot | undefined): void {
  for (const [name, value] of expected) {
    const actual = (receipt && column(receipt, name)?.[0]) ?? NaN;
    if (Math.abs(actual - value) <= 1e-12 * Math.abs(value)) continue;
    fail(
      'ngspice-not-set',
      `ngspice was told to set ${name} to ${value}, but reads it back as ${actual}`,
      undefined,
      'This build of ngspice cannot be trusted with faults. Try another --engine.',
    );
  }
}
