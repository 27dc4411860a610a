import { AtecError } from '../../../runtime/problems.js';
import type { Circuit } from '../../circuit/circuit.js';
import type { Batch, BatchResult, Engine } from '../engine.js';
import { BatchRunner, type Miss } from './batch-runner.js';
import { type BatchPlan, planBatch } from './jobs/batch-plan.js';
import { writeJob } from './jobs/job-writer.js';
import type { Run } from './jobs/run.js';
import { deckProblem } from './results/log-reasons.js';
import { retryAll } from './retries.js';
import type { Job, JobResult, Session } from './sessions/session.js';
import { COLD_START, StartingPoints } from './starting-points.js';

/** An engine on any ngspice. It starts one when first needed, and keeps it between batches. */
export class SpiceEngine implements Engine {
  private session?: Session;
  private isClosed = false;
  /** The circuit that ngspice last accepted, and the knobs that it accepted with it. */
  private accepted?: Pick<Batch, 'circuit' | 'knobs'> & { starts: StartingPoints };

  constructor(
    readonly version: () => Promise<string>,
    private readonly openSession: () => Session,
  ) {}

  async simulate(batch: Batch): Promise<BatchResult> {
    const plan = planBatch(batch);
    const runs = allRuns(plan);
    const runner = new BatchRunner(plan, (job) => this.run(job));
    if (runs.length === 0) return runner.result;
    const startOf = await (await this.accept(batch)).of(batch);
    const isCold = (run: Run): boolean => startOf(run).isEasy || !startOf(run).warmStart;
    const coldMisses = await runner.attempt(runs.filter(isCold));
    const canWarm = ({ run, setback }: Miss): boolean =>
      setback === 'unsolved' && startOf(run).isEasy;
    const warm = [
      ...runs.filter((run) => !isCold(run)),
      ...coldMisses.filter(canWarm).map(({ run }) => run),
    ]
      .map((run) => ({ ...run, attempt: startOf(run).warmStart! }))
      .sort((a, b) => a.fault - b.fault || a.analysis - b.analysis || a.part - b.part);
    const misses = [
      ...coldMisses.filter((miss) => !canWarm(miss)),
      ...(await runner.attempt(warm)),
    ];
    await retryAll(runner, misses, (run) => startOf(run).warmStart !== undefined);
    runner.result.failures.sort(
      (a, b) => a.fault - b.fault || a.part - b.part || a.analysis - b.analysis,
    );
    return runner.result;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.endSession();
  }

  private async run(job: Job): Promise<JobResult> {
    this.throwIfClosed();
    const session = (this.session ??= this.openSession());
    const result = await session.run(job).catch(async (cause: unknown) => {
      await this.endSession();
      this.throwIfClosed();
      throw cause;
    });
    this.throwIfClosed();
    if (result.broken || session.isWorn()) await this.endSession();
    return result;
  }

  private throwIfClosed(): void {
    if (this.isClosed) throw new Error('The engine was closed');
  }

  private async endSession(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    await session?.close();
  }

  /** A deck that ngspice refuses is the user's to mend, and no failure of each run. */
  private async accept(batch: Batch): Promise<StartingPoints> {
    const { circuit, knobs, parts } = batch;
    if (this.accepted?.circuit === circuit && this.accepted.knobs === knobs)
      return this.accepted.starts;
    if (this.accepted && !haveSameOptions(this.accepted.circuit, circuit)) await this.endSession();
    const trial = planBatch({
      ...batch,
      faults: [[]],
      parts: { count: 1, values: parts.values },
      analyses: [{ kind: 'op', bias: { levels: [] } }],
    });
    const { log } = await this.run(writeJob(trial, allRuns(trial)));
    const problem = deckProblem(log, circuit);
    if (problem) {
      await this.endSession();
      throw new AtecError([problem]);
    }
    const starts = new StartingPoints((job) => this.run(job));
    this.accepted = { circuit, knobs, starts };
    return starts;
  }
}

/** ngspice keeps some options, such as `scale`, after their circuit is gone. */
function haveSameOptions(a: Circuit, b: Circuit): boolean {
  return JSON.stringify(a.options) === JSON.stringify(b.options);
}

/** In the order that loads the fewest decks. */
function allRuns({ faults, parts, plans }: BatchPlan): Run[] {
  const byDeck = new Map<string, number[]>();
  plans.forEach(({ deckKey }, index) =>
    byDeck.set(deckKey, [...(byDeck.get(deckKey) ?? []), index]),
  );
  const runs: Run[] = [];
  for (let fault = 0; fault < faults.length; fault++) {
    for (const analyses of byDeck.values()) {
      for (let part = 0; part < parts.count; part++) {
        for (const analysis of analyses) runs.push({ fault, part, analysis, attempt: COLD_START });
      }
    }
  }
  return runs;
}
