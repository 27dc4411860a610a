import type { Analysis, Batch, BatchResult, Engine } from '../engine.js';
import { rowLayout } from '../layout.js';
import { solveSteadyState } from './frequency/steady-state.js';
import { PreparedCircuit } from './network/prepared-circuit.js';
import { Results } from './results.js';
import { solvePoles } from './time/poles.js';
import { solveTransient } from './time/transient.js';
import { whyNotLinear } from './why-not-linear.js';

/** Part of the cache's key: raise it with any change that can move a result's last bit. */
const VERSION = 'linear-1';

/** The engine for circuits that `whyNotLinear` has nothing against. */
export function createLinearEngine(): Engine {
  let prepared: PreparedCircuit | undefined;
  return {
    version: async () => VERSION,
    simulate: async (batch) => {
      if (!prepared?.serves(batch)) {
        const reason = whyNotLinear(batch.circuit);
        if (reason) throw new Error(`The linear engine cannot simulate this circuit: ${reason}.`);
        prepared = new PreparedCircuit({ circuit: batch.circuit, knobs: batch.knobs });
      }
      return simulate(prepared, batch);
    },
    close: async () => {
      prepared = undefined;
    },
  };
}

function simulate(prepared: PreparedCircuit, batch: Batch): BatchResult {
  const { offsets, width } = rowLayout(batch.analyses, batch.probes.length);
  const values = new Float64Array(batch.faults.length * batch.parts.count * width);
  const failures = batch.analyses.flatMap((analysis, index) => {
    const results = new Results(batch, values, width, offsets[index]);
    solve(prepared, analysis, results);
    return results.finish(index);
  });
  failures.sort((a, b) => a.fault - b.fault || a.part - b.part || a.analysis - b.analysis);
  return { values, failures };
}

function solve(prepared: PreparedCircuit, analysis: Analysis, results: Results): void {
  const good = prepared.network(analysis.bias, 'frequencies' in analysis);
  if (analysis.kind === 'poles') solvePoles(good, results);
  else if (analysis.kind === 'transient') solveTransient(good, analysis, results);
  else solveSteadyState(good, analysis, results);
}
