import type { Batch, Bias } from '../engine.js';
import { BatchRunner, type JobRunner } from './batch-runner.js';
import { planBatch } from './jobs/batch-plan.js';
import type { Attempt, Run } from './jobs/run.js';
import { startingBias } from './jobs/settings.js';
import { nodesetsFrom, retryAll } from './retries.js';

/** Newton's method from nothing, as ngspice itself begins. */
export const COLD_START: Attempt = { search: 'newton', easing: 0 };

/** What the nominal part tells of the other parts with the same fault and bias. */
export interface StartingPoint {
  /** Whether a cold start was enough. */
  isEasy: boolean;
  /** Newton's method from the nominal part's operating point, if it has one. */
  warmStart?: Attempt;
}

/** How many node voltages are remembered, over all faults and biases. */
const MEMORY = 500_000;

/**
 * Solves the nominal part once for each fault and bias, however long that takes, so that the other
 * parts need only a few iterations. The answer depends on nothing else, so it can be remembered.
 */
export class StartingPoints {
  private readonly known = new Map<string, StartingPoint>();

  constructor(private readonly runJob: JobRunner) {}

  async of(batch: Batch): Promise<(run: Pick<Run, 'fault' | 'analysis'>) => StartingPoint> {
    if (this.known.size * batch.circuit.nodes.length > MEMORY) this.known.clear();
    const biases = batch.analyses.map(startingBias);
    const biasKeys = biases.map((bias) => JSON.stringify(bias));
    const keys = batch.faults.map((edits) => biasKeys.map((bias) => JSON.stringify(edits) + bias));
    const unknown = new Map<string, Run>();
    keys.forEach((row, fault) =>
      row.forEach((key, analysis) => {
        if (!this.known.has(key))
          unknown.set(key, { fault, part: 0, analysis, attempt: COLD_START });
      }),
    );
    const found = await this.solve(batch, biases, [...unknown.values()]);
    [...unknown.keys()].forEach((key, index) => this.known.set(key, found[index]));
    const points = keys.map((row) => row.map((key) => this.known.get(key)!));
    return ({ fault, analysis }) => points[fault][analysis];
  }

  private async solve(
    { circuit, faults }: Batch,
    biases: Bias[],
    runs: Run[],
  ): Promise<StartingPoint[]> {
    if (runs.length === 0) return [];
    const probes = circuit.nodes.slice(1).map((_, index) => ({ plus: index + 1, minus: 0 }));
    const nominal = planBatch({
      circuit,
      knobs: [],
      faults,
      parts: { count: 1, values: new Float64Array() },
      analyses: biases.map((bias) => ({ kind: 'op', bias })),
      probes,
    });
    const runner = new BatchRunner(nominal, this.runJob);
    const misses = await runner.attempt(runs);
    const keyOf = ({ fault, analysis }: Run): number => fault * biases.length + analysis;
    const retries = await retryAll(runner, misses, () => true);
    const easings = new Map(retries.map((run) => [keyOf(run), run.attempt.easing]));
    return runs.map((run) => {
      const voltages = runner.readingsOf(run);
      if (voltages.some(Number.isNaN)) return { isEasy: false };
      const nodesets = nodesetsFrom(circuit, (node) => voltages[node - 1]);
      const easing = easings.get(keyOf(run));
      return {
        isEasy: easing === undefined,
        warmStart: { search: 'newton', easing: easing ?? 0, nodesets },
      };
    });
  }
}
