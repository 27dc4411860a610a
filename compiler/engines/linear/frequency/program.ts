import type { Probe } from '../../../circuit/circuit.js';
import type { Edit } from '../../../circuit/edit.js';
import type { Network } from '../network/network.js';
import { faultUpdates } from './fault-update.js';
import { Inverse } from './inverse.js';
import type { PivotOrder } from './pivot-order.js';
import { Responses, type SteadyAnalysis } from './responses.js';
import { allocate, type Allocation } from './slots.js';
import { FREQUENCY, Tape, ZERO, type Value } from './tape.js';

/** Faults by their index in the batch, each with the edits that a network still lacks. */
export type Wanted = [fault: number, edits: readonly Edit[]][];

/** The instructions that give some faults' readings at any point that their pivots suit. */
export interface Program extends Allocation {
  /** The largest entry of the factors. */
  growth: Value;
  faults: number[];
  /** For each of those faults, one value for each probe. */
  readings: Value[];
  /** The faults that no update can give. */
  refused: number[];
}

/** A campaign's batches mostly differ only in their parts and frequencies, and share a program. */
const latest = new WeakMap<PivotOrder, { key: string; program: Program }>();

export function programFor(
  network: Network,
  order: PivotOrder,
  analysis: SteadyAnalysis,
  probes: readonly Probe[],
  wanted: Wanted,
): Program {
  const key = JSON.stringify([{ ...analysis, frequencies: [] }, probes, wanted]);
  if (latest.get(order)?.key !== key) {
    const inverse = new Inverse(
      new Tape(),
      network,
      order,
      analysis.kind === 'op' ? ZERO : FREQUENCY,
    );
    latest.set(order, { key, program: record(inverse, analysis, probes, wanted) });
  }
  return latest.get(order)!.program;
}

function record(
  inverse: Inverse,
  analysis: SteadyAnalysis,
  probes: readonly Probe[],
  wanted: Wanted,
): Program {
  const { tape, growth } = inverse;
  const responses = new Responses(inverse, analysis, probes);
  const [faults, readings, refused]: number[][] = [[], [], []];
  for (const [fault, edits] of wanted) {
    // Noise has no update, as a fault's own resistors make noise too.
    const updates =
      analysis.kind === 'noise' && edits.length > 0 ? undefined : faultUpdates(inverse, edits);
    (updates ? faults : refused).push(fault);
    if (updates) readings.push(...responses.after(updates));
  }
  return { ...allocate(tape, [growth, ...readings]), growth, faults, readings, refused };
}
