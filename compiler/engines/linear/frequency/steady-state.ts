import { faultyNetwork, Unsolvable, type Network } from '../network/network.js';
import type { Results } from '../results.js';
import { faultUpdates } from './fault-update.js';
import { Inverse } from './inverse.js';
import { pivotOrder, type PivotOrder } from './pivot-order.js';
import { Responses, type SteadyAnalysis } from './responses.js';
import { TapeMachine } from './tape-machine.js';
import { FREQUENCY, Tape, ZERO, type Value } from './tape.js';

const MOST_GROWTH = 1e5;
const orders = new WeakMap<Network, Map<number, PivotOrder | undefined>>();

function bandOf(hertz: number): number {
  return hertz && 3 * 10 ** Math.floor(Math.log10(hertz));
}

function nominalOrder(network: Network, band: number): PivotOrder | undefined {
  if (!orders.has(network)) orders.set(network, new Map());
  const known = orders.get(network)!;
  if (!known.has(band)) {
    try {
      known.set(band, pivotOrder(network, network.values.nominal, band));
    } catch (error) {
      if (!(error instanceof Unsolvable)) throw error;
      known.set(band, undefined);
    }
  }
  return known.get(band);
}

/** Solves an operating point, or an AC or noise sweep, for every fault and part. */
export function solveSteadyState(good: Network, analysis: SteadyAnalysis, results: Results): void {
  const { faults, parts, probes, knobs } = results.batch;
  const hertz = analysis.kind === 'op' ? [0] : analysis.frequencies;
  const perPoint = analysis.kind === 'ac' ? 2 : 1;

  function run(
    network: Network,
    order: PivotOrder | undefined,
    band: number,
    which: number[],
    points: number[],
  ): Map<number, number[]> {
    const left = new Map<number, number[]>();
    if (!order) return new Map(which.map((fault) => [fault, points]));
    const tape = new Tape();
    const inverse = new Inverse(tape, network, order, band ? FREQUENCY : ZERO);
    const responses = new Responses(inverse, analysis, probes);
    const outputs: [number, Value[]][] = [];
    for (const fault of which) {
      const edits = network === good && !own ? faults[fault] : [];
      const updates =
        analysis.kind === 'noise' && edits.length ? undefined : faultUpdates(inverse, edits);
      if (updates) outputs.push([fault, responses.updated(updates)]);
      else left.set(fault, points);
    }
    const machine = new TapeMachine(tape);
    const { memory, lanes } = machine;
    for (let first = 0; first < points.length; first += lanes) {
      const count = Math.min(lanes, points.length - first);
      for (let lane = 0; lane < count; lane++) {
        const point = points[first + lane];
        machine.load(
          lane,
          parts.values,
          Math.floor(point / hertz.length) * knobs.length,
          hertz[point % hertz.length],
        );
      }
      machine.run(count);
      for (const [fault, slots] of outputs) {
        for (let lane = 0; lane < count; lane++) {
          const point = points[first + lane];
          let at =
            results.place(fault, Math.floor(point / hertz.length)) +
            (point % hertz.length) * perPoint;
          let sound = own || memory[machine.place(inverse.growth) + lane] < MOST_GROWTH;
          for (const slot of slots) {
            const re = memory[machine.place(slot) + lane];
            sound &&= Number.isFinite(re);
            results.values[at] = analysis.kind === 'noise' ? Math.sqrt(re) : re;
            if (perPoint === 2) results.values[at + 1] = memory[machine.place(slot) + lanes + lane];
            at += hertz.length * perPoint;
          }
          if (sound) continue;
          if (!left.has(fault)) left.set(fault, []);
          left.get(fault)!.push(point);
        }
      }
    }
    return left;
  }

  let own = false;
  for (const band of new Set(hertz.map(bandOf))) {
    const inBand = [...hertz.keys()].filter((k) => bandOf(hertz[k]) === band);
    const points: number[] = [];
    for (let part = 0; part < parts.count; part++)
      for (const k of inBand) points.push(part * hertz.length + k);
    own = false;
    for (const [fault, some] of run(
      good,
      nominalOrder(good, band),
      band,
      [...faults.keys()],
      points,
    )) {
      const network = faultyNetwork(good, faults[fault]);
      own = false;
      const rest = run(network, nominalOrder(network, band), band, [fault], some).get(fault) ?? [];
      own = true;
      for (const point of rest) {
        const part = Math.floor(point / hertz.length);
        try {
          const order = pivotOrder(network, results.knobValues(part), hertz[point % hertz.length]);
          if (run(network, order, band, [fault], [point]).size)
            throw new Unsolvable('the solution is not finite');
        } catch (error) {
          results.fail(fault, part, error);
        }
      }
    }
  }
}
