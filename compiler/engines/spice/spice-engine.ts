import { AtecError, error } from '../../../runtime/problems.js';
import type { Problem } from '../../../schemas/problem.js';
import type { Batch, BatchResult, Engine } from '../engine.js';
import { planBatch } from './jobs/batch-plan.js';
import { writeJob } from './jobs/job-writer.js';
import { COLD_START } from './jobs/run.js';
import { guidanceFor } from './nominal/guidance.js';
import { deckProblem } from './results/refusals.js';
import type { Job, JobResult, Session } from './sessions/session.js';
import { simulateBatch } from './simulate-batch.js';

/** ngspice keeps a little of every command, so it is replaced after this much of decks and scripts. */
const LIFETIME_BYTES = 20e6;

/** An engine on any ngspice. It starts one when first needed, and keeps it between batches. */
export class SpiceEngine implements Engine {
  private session?: Session;
  private bytesSent = 0;
  private isClosed = false;
  /** The circuit and knobs that ngspice last accepted. */
  private subject?: Pick<Batch, 'circuit' | 'knobs'>;

  /** `build` tells one ngspice from another, at no cost. */
  constructor(
    private readonly build: string,
    readonly version: () => Promise<string>,
    private readonly openSession: () => Session,
  ) {}

  async simulate(batch: Batch): Promise<BatchResult> {
    const { circuit, knobs, faults, parts, analyses } = batch;
    if (faults.length * parts.count * analyses.length === 0) {
      return { values: new Float64Array(), failures: [] };
    }
    const runJob = (job: Job): Promise<JobResult> => this.run(job);
    if (this.subject?.circuit !== circuit || this.subject.knobs !== knobs) {
      this.subject = undefined;
      await this.checkDeck(batch);
      this.subject = { circuit, knobs };
    }
    return simulateBatch(batch, await guidanceFor(batch, this.build, runJob), runJob);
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
    for (const text of Object.values(job.files)) this.bytesSent += text.length;
    if (result.broken || this.bytesSent > LIFETIME_BYTES) await this.endSession();
    return result;
  }

  private throwIfClosed(): void {
    if (this.isClosed) throw new Error('The engine was closed');
  }

  private async endSession(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    this.bytesSent = 0;
    await session?.close();
  }

  /** A good circuit that ngspice refuses is the user's to mend, and no failure of each run. */
  private async checkDeck(batch: Batch): Promise<void> {
    const trial = planBatch({
      ...batch,
      faults: [[]],
      analyses: [{ kind: 'op', bias: { levels: [] } }],
    });
    const job = writeJob(trial, [[{ fault: 0, part: 0, analysis: 0, attempt: COLD_START }]]);
    let result = await this.run(job);
    if (result.broken && !deckProblem(result.log, batch)) result = await this.run(job);
    const problem = deckProblem(result.log, batch) ?? crashProblem(result);
    if (problem) throw new AtecError([problem]);
  }
}

function crashProblem({ broken, raw }: JobResult): Problem | undefined {
  if (!broken && raw.length > 0) return undefined;
  return error(
    'ngspice-broken',
    `${broken ?? 'ngspice wrote no results'} on the good circuit`,
    undefined,
    'Try another --engine.',
  );
}
