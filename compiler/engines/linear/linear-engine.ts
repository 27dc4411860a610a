import type { Batch, BatchResult, Engine } from '../engine.js';
import { inRowOrder } from '../layout.js';
import { solveSteadyState } from './frequency/steady-state.js';
import { PreparedCircuit } from './network/prepared-circuit.js';
import { solvePoles } from './poles/poles.js';
import { emptyResult, Results } from './results.js';
import { Workspace } from './simd/workspace.js';
import { SpareMemory } from './spare-memory.js';
import { solveTransient } from './time/transient.js';
import { whyNotLinear } from './why-not-linear.js';

/** Part of the cache's key: raise it with any change that can move a result's last bit. */
const VERSION = 'linear-5';

/** The engine for circuits that `whyNotLinear` has nothing against. */
export function createLinearEngine(): Engine {
  let prepared: PreparedCircuit | undefined;
  let workspace: Workspace | undefined;
  let memory = new SpareMemory();
  return {
    version: async () => VERSION,
    simulate: async (batch) => {
      if (!prepared?.serves(batch)) {
        const reason = whyNotLinear(batch.circuit);
        if (reason) throw new Error(`The linear engine cannot simulate this circuit: ${reason}.`);
        prepared = new PreparedCircuit(batch.circuit, batch.knobs);
      }
      return simulate(batch, prepared, (workspace ??= new Workspace()), memory);
    },
    recycle: (values) => memory.giveBack(values),
    close: async () => {
      prepared = workspace = undefined;
      memory = new SpareMemory();
    },
  };
}

async function simulate(
  batch: Batch,
  prepared: PreparedCircuit,
  workspace: Workspace,
  memory: SpareMemory,
): Promise<BatchResult> {
  const whole = emptyResult(batch, memory);
  for (const [index, analysis] of batch.analyses.entries()) {
    const results = new Results(batch, index, whole);
    const good = prepared.network(analysis.bias, 'frequencies' in analysis);
    if (analysis.kind === 'poles') await solvePoles(good, results, workspace);
    else if (analysis.kind === 'transient') solveTransient(good, analysis, results, workspace);
    else solveSteadyState(good, analysis, results, workspace);
    results.finish();
  }
  whole.failures.sort(inRowOrder);
  return whole;
}
