import type { Analysis, Batch, Bias, Failure } from '../../engine.js';
import { BatchRunner, type JobRunner } from '../batch-runner.js';
import { planBatch } from '../jobs/batch-plan.js';
import { type Attempt, COLD_START, type Run } from '../jobs/run.js';
import { startingBias } from '../jobs/settings.js';
import { nodesetsFrom, retryAll } from '../retries.js';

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

/** The circuit as its netlist gives it, in place of a batch's parts. */
export const NOMINAL_PART = { knobs: [], parts: { count: 1, values: new Float64Array() } };

/**
 * Solves the nominal part once for each fault and bias, however long that takes, so that the other
 * parts need only a few iterations. Gives them by fault, then by analysis.
 */
export async function startingPoints(
  batch: Batch,
  known: Map<string, StartingPoint>,
  runJob: JobRunner,
): Promise<StartingPoint[][]> {
  const biases = batch.analyses.map(startingBias);
  const biasKeys = biases.map((bias) => JSON.stringify(bias));
  const keys = batch.faults.map((edits) => biasKeys.map((bias) => JSON.stringify(edits) + bias));
  const points = new Map(keys.flat().map((key) => [key, known.get(key)]));
  const unknown = new Map<string, Run>();
  keys.forEach((row, fault) =>
    row.forEach((key, analysis) => {
      if (!points.get(key)) unknown.set(key, { fault, part: 0, analysis, attempt: COLD_START });
    }),
  );
  const found = unknown.size > 0 ? await solve(batch, biases, [...unknown.values()], runJob) : [];
  if (known.size * batch.circuit.nodes.length > MEMORY) known.clear();
  [...unknown.keys()].forEach((key, index) => {
    points.set(key, found[index]);
    if (!found[index].interruption) known.set(key, found[index]);
  });
  return keys.map((row) => row.map((key) => points.get(key)!));
}

async function solve(
  { circuit, faults }: Batch,
  biases: Bias[],
  runs: Run[],
  runJob: JobRunner,
): Promise<StartingPoint[]> {
  const analyses = biases.map((bias): Analysis => ({ kind: 'op', bias }));
  const probes = circuit.nodes.slice(1).map((_, index) => ({ plus: index + 1, minus: 0 }));
  const plan = planBatch({ circuit, faults, analyses, probes, ...NOMINAL_PART });
  const runner = new BatchRunner(plan, runJob);
  const retries = await retryAll(runner, await runner.attempt(runs));
  const keyOf = ({ fault, analysis }: Run | Failure): number => fault * biases.length + analysis;
  const lastAttempts = new Map(retries.map((run) => [keyOf(run), run.attempt]));
  const failures = new Map(runner.result.failures.map((failure) => [keyOf(failure), failure]));
  return runs.map((run): StartingPoint => {
    const failure = failures.get(keyOf(run));
    if (failure)
      return { isEasy: false, ...(failure.transient && { interruption: failure.reason }) };
    const voltages = runner.readingsOf(run);
    const nodesets = nodesetsFrom(circuit, (node) => voltages[node - 1]);
    const last = lastAttempts.get(keyOf(run));
    const { easing, isDamped } = last ?? COLD_START;
    return { isEasy: !last, warmStart: { search: 'newton', easing, isDamped, nodesets } };
  });
}
