import { OVERLOAD, type OperatingPoint, type Transient } from '../../engine.js';
import { solveSteadyState } from '../frequency/steady-state.js';
import { faultyNetwork, probePair, Unsolvable, type Network } from '../network/network.js';
import { emptyResult, Results } from '../results.js';
import type { Workspace } from '../simd/workspace.js';
import { StateEquations } from '../states/state-equations.js';
import { StateSpace } from '../states/state-space.js';
import { Tableau } from '../states/tableau.js';
import { DrivenSystem, type Capture } from './driven-system.js';
import { MatrixStore } from './matrix-store.js';
import { firstLevel, scheduleOf, type Schedule } from './schedule.js';

/** A transient is the operating point plus the response, from rest, to the input's change. */
export function solveTransient(
  good: Network,
  analysis: Transient,
  results: Results,
  workspace: Workspace,
): void {
  const { batch, values } = results;
  const { count, source } = analysis;
  const rest = operatingPoints(good, analysis, results, workspace);
  const schedule = scheduleOf(analysis);
  const outputs = batch.probes.map((probe) => probePair(good, probe));
  const [store, tableau, space] = [new MatrixStore(workspace), new Tableau(), new StateSpace()];
  batch.faults.forEach((edits, fault) => {
    const equations = new StateEquations(tableau, faultyNetwork(good, edits), source, outputs);
    for (let part = 0; part < batch.parts.count; part++) {
      if (results.hasFailed(fault, part)) continue;
      const at = results.place(fault, part);
      try {
        equations.solve(results.knobValues(part), space);
        respond(store, space, schedule, {
          firstOutput: 0,
          endOutput: outputs.length,
          values,
          at,
          count,
        });
      } catch (error) {
        results.fail(fault, part, error);
      }
      for (let probe = 0; probe < outputs.length; probe++) {
        addLevel(values, at + probe * count, count, rest.values[rest.place(fault, part) + probe]);
      }
    }
  });
}

function operatingPoints(
  good: Network,
  { bias, source, wave }: Transient,
  results: Results,
  workspace: Workspace,
): Results {
  const levels = [...bias.levels, { source, level: firstLevel(wave) }];
  const op: OperatingPoint = { kind: 'op', bias: { ...bias, levels } };
  const batch = { ...results.batch, analyses: [op] };
  const whole = emptyResult(batch);
  const points = new Results(batch, 0, whole);
  solveSteadyState(good, op, points, workspace);
  points.finish();
  for (const { fault, part, reason } of whole.failures) {
    results.fail(fault, part, new Unsolvable(reason));
  }
  return points;
}

/** An overflow spoils all outputs alike, so after one, each output gets a run of its own. */
function respond(
  store: MatrixStore,
  space: StateSpace,
  schedule: Schedule,
  capture: Capture,
): void {
  const { values, at, count, endOutput } = capture;
  new DrivenSystem(store, space, schedule, capture).respond();
  if (endOutput === 1) return;
  for (let output = 0; output < endOutput; output++) {
    if (Number.isFinite(values[at + (output + 1) * count - 1])) continue;
    const alone = { ...capture, firstOutput: output, endOutput: output + 1 };
    new DrivenSystem(store, space, schedule, alone).respond();
  }
}

/** A response that has outgrown the range of numbers is NaN, and overloads too. */
function addLevel(values: Float64Array, at: number, count: number, level: number): void {
  for (let i = at; i < at + count; i++) {
    const sample = values[i] + level;
    values[i] = sample < OVERLOAD ? (sample > -OVERLOAD ? sample : -OVERLOAD) : OVERLOAD;
  }
}
