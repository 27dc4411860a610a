import { writtenValue } from '../../circuit/circuit.js';
import type { Batch, BatchResult } from '../engine.js';
import { inRowOrder } from '../layout.js';
import { BatchRunner, type JobRunner } from './batch-runner.js';
import { planBatch } from './jobs/batch-plan.js';
import { COLD_START, type Run } from './jobs/run.js';
import type { Guidance } from './nominal/guidance.js';
import type { StartingPoint } from './nominal/starting-points.js';
import { retryAll } from './retries.js';

/**
 * Every run of a batch. A part starts from the nominal part's operating point, which takes a few
 * iterations where a cold start takes tens, or fails. The nominal part itself starts cold if it
 * can, as its faults and biases then share decks.
 */
export async function simulateBatch(
  batch: Batch,
  { starts, paces }: Guidance,
  runJob: JobRunner,
): Promise<BatchResult> {
  const runner = new BatchRunner(planBatch(batch, paces), runJob);
  const startOf = ({ fault, analysis }: Run): StartingPoint => starts[fault][analysis];
  const isNominal = nominalParts(batch);

  const runs: Run[] = [];
  for (const run of allRuns(batch)) {
    const { isEasy, warmStart = COLD_START, interruption } = startOf(run);
    if (interruption) runner.giveUp(run, { reason: interruption, transient: true });
    else runs.push(isEasy && isNominal[run.part] ? run : { ...run, attempt: warmStart });
  }
  const misses = await runner.attempt(runs);
  await retryAll(runner, misses, startOf);

  runner.result.failures.sort(inRowOrder);
  return runner.result;
}

/** By part: whether it is the circuit as its netlist gives it. */
function nominalParts({ circuit, knobs, parts }: Batch): boolean[] {
  const nominal = knobs.map((knob) =>
    'model' in knob
      ? circuit.models[knob.model].parameters[knob.parameter]
      : writtenValue(circuit.devices[knob.device], knob.parameter),
  );
  // A parameter that the netlist leaves to its default cannot tell.
  return Array.from({ length: parts.count }, (_, part) =>
    nominal.every(
      (value, k) => value === undefined || value === parts.values[part * knobs.length + k],
    ),
  );
}

function* allRuns({ faults, parts, analyses }: Batch): Generator<Run> {
  for (let fault = 0; fault < faults.length; fault++) {
    for (let part = 0; part < parts.count; part++) {
      for (let analysis = 0; analysis < analyses.length; analysis++) {
        yield { fault, part, analysis, attempt: COLD_START };
      }
    }
  }
}
