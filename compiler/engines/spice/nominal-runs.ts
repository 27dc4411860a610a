import type { Analysis, Batch, Bias, Failure } from '../engine.js';
import { BatchRunner, type JobRunner } from './batch-runner.js';
import { type BatchPlan, planBatch } from './jobs/batch-plan.js';
import type { Attempt, Run } from './jobs/run.js';
import { startingBias } from './jobs/settings.js';
import { pointLimit } from './jobs/transient-plan.js';
import { nodesetsFrom, retryAll } from './retries.js';

/** Newton's method from nothing, as ngspice itself begins. */
export const COLD_START: Attempt = { search: 'newton', easing: 0 };

/** What the nominal part tells of the other parts with the same fault and bias. */
export interface StartingPoint {
  /** Whether a cold start was enough. */
  isEasy: boolean;
  /** Newton's method from the nominal part's operating point, if it has one. */
  warmStart?: Attempt;
  /** Why ngspice broke down before it could tell. That is not remembered. */
  interruption?: string;
}

/** How many node voltages are remembered, over all faults and biases. */
const MEMORY = 500_000;
/** A good circuit that switches or oscillates by design may take this many times the usual points. */
const BUSY_CIRCUIT_POINTS = 500;
const MOST_POINTS = 5e6;

/**
 * Runs of one circuit's nominal part, which guide the runs of all its parts. They depend on nothing
 * else in a batch, so remembering them changes no result.
 */
export class NominalRuns {
  private readonly starts = new Map<string, StartingPoint>();
  private readonly pointCounts = new Map<string, number>();

  constructor(private readonly runJob: JobRunner) {}

  /** Solves each fault at each bias once, however long that takes. Gives `[fault][analysis]`. */
  async startingPoints(batch: Batch): Promise<StartingPoint[][]> {
    if (this.starts.size * batch.circuit.nodes.length > MEMORY) this.starts.clear();
    const biases = batch.analyses.map(startingBias);
    const biasKeys = biases.map((bias) => JSON.stringify(bias));
    const keys = batch.faults.map((edits) => biasKeys.map((bias) => JSON.stringify(edits) + bias));
    const unknown = new Map<string, Run>();
    keys.forEach((row, fault) =>
      row.forEach((key, analysis) => {
        if (!this.starts.has(key))
          unknown.set(key, { fault, part: 0, analysis, attempt: COLD_START });
      }),
    );
    const found = unknown.size > 0 ? await this.solve(batch, biases, [...unknown.values()]) : [];
    [...unknown.keys()].forEach((key, index) => this.starts.set(key, found[index]));
    const points = keys.map((row) => row.map((key) => this.starts.get(key)!));
    for (const key of unknown.keys())
      if (this.starts.get(key)?.interruption) this.starts.delete(key);
    return points;
  }

  /** How many points a transient takes in the good circuit, or 0 if it does not finish. */
  async pointsTaken(batch: Batch, analysis: Analysis): Promise<number> {
    const key = JSON.stringify(analysis);
    if (!this.pointCounts.has(key)) {
      const good = nominalPlan({ ...batch, faults: [[]], analyses: [analysis] });
      const [[{ warmStart = COLD_START }]] = await this.startingPoints(good);
      const expected = good.plans[0].transient?.expectedPoints ?? 0;
      const limit = Math.min(pointLimit(expected, BUSY_CIRCUIT_POINTS), MOST_POINTS + 2 * expected);
      const attempt = { ...warmStart, pointLimit: Math.ceil(limit) };
      const runner = new BatchRunner(good, this.runJob);
      await runner.attempt([{ fault: 0, part: 0, analysis: 0, attempt }]);
      this.pointCounts.set(key, runner.lastPoints);
    }
    return this.pointCounts.get(key)!;
  }

  private async solve(batch: Batch, biases: Bias[], runs: Run[]): Promise<StartingPoint[]> {
    const { circuit } = batch;
    const analyses = biases.map((bias): Analysis => ({ kind: 'op', bias }));
    const probes = circuit.nodes.slice(1).map((_, index) => ({ plus: index + 1, minus: 0 }));
    const runner = new BatchRunner(nominalPlan({ ...batch, analyses, probes }), this.runJob);
    const patience = { isSolvable: () => true, usualPoints: () => Promise.resolve(0) };
    const retries = await retryAll(runner, await runner.attempt(runs), patience);
    const keyOf = ({ fault, analysis }: Run | Failure): number => fault * biases.length + analysis;
    const lastAttempts = new Map(retries.map((run) => [keyOf(run), run.attempt]));
    const interrupted = runner.result.failures.filter(({ transient }) => transient);
    const reasons = new Map(interrupted.map((failure) => [keyOf(failure), failure.reason]));
    return runs.map((run) => {
      const voltages = runner.readingsOf(run);
      if (voltages.some(Number.isNaN))
        return { isEasy: false, interruption: reasons.get(keyOf(run)) };
      const nodesets = nodesetsFrom(circuit, (node) => voltages[node - 1]);
      const last = lastAttempts.get(keyOf(run));
      const { easing, isDamped } = last ?? COLD_START;
      return { isEasy: !last, warmStart: { search: 'newton', easing, isDamped, nodesets } };
    });
  }
}

function nominalPlan(batch: Batch): BatchPlan {
  return planBatch({ ...batch, knobs: [], parts: { count: 1, values: new Float64Array() } });
}
