import { OVERLOAD, type OperatingPoint, type Transient } from '../../engine.js';
import { solveSteadyState } from '../frequency/steady-state.js';
import { faultyNetwork, probePair, Unsolvable, type Network } from '../network/network.js';
import { Results } from '../results.js';
import { firstLevel, scheduleOf } from './schedule.js';
import { StateEquations, type StateSpace } from './state-equations.js';
import { respondToLines, respondToSine } from './waveforms.js';

type Respond = (space: StateSpace, samples: Float64Array) => void;

/** A transient is the operating point plus the response, from rest, to the input's change. */
export function solveTransient(good: Network, analysis: Transient, results: Results): void {
  const { faults, parts, probes } = results.batch;
  const { count } = analysis;
  const rest = operatingPoints(good, analysis, results);
  const respond = responder(analysis);
  const outputs = probes.map((probe) => probePair(good, probe));
  faults.forEach((edits, fault) => {
    const equations = new StateEquations(faultyNetwork(good, edits), analysis.source, outputs);
    for (let part = 0; part < parts.count; part++) {
      const at = results.place(fault, part);
      const samples = results.values.subarray(at, at + probes.length * count);
      try {
        respond(equations.of(results.knobValues(part)), samples);
      } catch (error) {
        results.fail(fault, part, error);
      }
      for (let probe = 0; probe < probes.length; probe++) {
        const level = rest.values[rest.place(fault, part) + probe];
        for (let i = probe * count; i < (probe + 1) * count; i++) {
          samples[i] = cutOff(samples[i] + level);
        }
      }
    }
  });
}

function operatingPoints(good: Network, analysis: Transient, results: Results): Results {
  const { bias, source, wave } = analysis;
  const levels = [...bias.levels, { source, level: firstLevel(wave) }];
  const op: OperatingPoint = { kind: 'op', bias: { ...bias, levels } };
  const batch = { ...results.batch, analyses: [op] };
  const width = batch.probes.length;
  const values = new Float64Array(batch.faults.length * batch.parts.count * width);
  const points = new Results(batch, values, width, 0);
  solveSteadyState(good, op, points);
  for (const { fault, part, reason } of points.finish(0)) {
    results.fail(fault, part, new Unsolvable(reason));
  }
  return points;
}

function responder(analysis: Transient): Respond {
  const { wave } = analysis;
  if (wave.shape === 'sine')
    return (space, samples) => respondToSine(space, wave, analysis, samples);
  const schedule = scheduleOf(wave, analysis);
  return (space, samples) => respondToLines(space, schedule, analysis, samples);
}

/** A response that has outgrown the number range is NaN, and overloads too. */
function cutOff(sample: number): number {
  return sample < OVERLOAD ? Math.max(sample, -OVERLOAD) : OVERLOAD;
}
