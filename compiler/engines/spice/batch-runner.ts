import { fail } from '../../../runtime/problems.js';
import type { BatchResult, Failure } from '../engine.js';
import { type RowLayout, rowLayout } from '../layout.js';
import type { BatchPlan } from './jobs/batch-plan.js';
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

/** A job holds at most so many runs and time points, which bounds the memory that it needs. */
const JOB_RUNS = 1000;
const JOB_POINTS = 200_000;

/** Runs parts of a batch as jobs, and gathers the results. */
export class BatchRunner {
  readonly result: BatchResult;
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
    const misses: Miss[][] = [];
    for (const job of this.inJobs(runs)) misses.push(await this.attemptJob(job));
    return misses.flat();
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

  private *inJobs(runs: readonly Run[]): Generator<Run[]> {
    let [first, points] = [0, 0];
    for (const [index, { analysis, attempt }] of runs.entries()) {
      points += attempt.isGuess ? this.batch.circuit.nodes.length * 50 : 0;
      points += this.batch.plans[analysis].transient?.expectedPoints ?? 0;
      if (points < JOB_POINTS && index + 1 - first < JOB_RUNS && index + 1 < runs.length) continue;
      yield runs.slice(first, index + 1);
      [first, points] = [index + 1, 0];
    }
  }

  private async attemptJob(runs: Run[]): Promise<Miss[]> {
    if (runs.length === 0) return [];
    const job = writeJob(this.batch, runs);
    const { raw, log, ...result } = await this.runJob(job);
    const plots = readPlots(raw);
    const broken =
      result.broken ?? (plots.has(LAST_PLOT) ? undefined : 'ngspice could not write its results');
    const misses = runs.flatMap((run, index): Miss[] => {
      const plotAt: PlotSource = (plot, status) => plots.get(`${plotName(index, plot)}_${status}`);
      const setback = this.store(run, plotAt);
      const plot = run.attempt.isGuess ? plotAt(0, 0) : undefined;
      if (setback) return [{ run, setback, plot, log: runs.length === 1 ? log : undefined }];
      checkReceipt(job.receipts[index], plots.get(receiptName(index)));
      return [];
    });
    if (!broken) return misses;
    return this.recover(
      misses.map(({ run }) => run),
      runs.length === 1 ? broken : undefined,
    );
  }

  /** The first run without a result is the likeliest cause of a crash, but is given up only alone. */
  private async recover([suspect, ...rest]: Run[], brokenAlone?: string): Promise<Miss[]> {
    if (!suspect) return [];
    if (brokenAlone) {
      this.giveUp(suspect, { reason: brokenAlone, transient: true });
      return [];
    }
    const half = Math.ceil(rest.length / 2);
    return [
      ...(await this.attemptJob([suspect])),
      ...(await this.attemptJob(rest.slice(0, half))),
      ...(await this.attemptJob(rest.slice(half))),
    ];
  }

  private store(run: Run, plotAt: PlotSource): Setback | undefined {
    if (run.attempt.isGuess) return 'unsolved';
    const out = this.readingsOf(run);
    const setback = takeReadings(this.batch, run, plotAt, out);
    if (setback) out.fill(NaN);
    return setback;
  }
}

/** ngspice goes on after an `alter` that did nothing, which would pass for an undetected fault. */
function checkReceipt(expected: Settings | undefined, receipt: Plot | undefined): void {
  for (const [name, value] of expected ?? []) {
    const actual = (receipt && column(receipt, name)?.[0]) ?? NaN;
    if (Math.abs(actual - value) <= 1e-12 * Math.abs(value)) continue;
    fail(
      'ngspice-not-set',
      `ngspice was told to set ${name} to ${value}, but reads it back as ${actual}`,
      undefined,
      'This build of ngspice cannot be trusted with faults. Try --engine embedded.',
    );
  }
}
