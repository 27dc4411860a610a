import type { Probe } from '../../../circuit/circuit.js';

/**
 * The RMS error allowed: a third of a tester's usual noise, and a share of the signal's swing. The
 * share is larger where parts vary, since their spread then hides it.
 */
const ALLOWED = {
  voltage: { floor: 30e-6, exactShare: 1e-5, variedShare: 1e-4 },
  current: { floor: 3e-9, exactShare: 5e-5, variedShare: 1e-3 },
};
/** A sample is on an edge if a neighbour differs from it by this share of the swing. */
const EDGE_SHARE = 0.25;
/** At most this share of the samples is excused for lying on edges. */
const EXCUSED_SHARE = 0.1;

/** A change over the error allowed: of all samples, and without the worst of those on edges. */
export interface StepChanges {
  overall: number;
  offEdges: number;
}

/** How far the samples move from one run to another with shorter steps. */
export function stepChanges(
  coarse: Float64Array,
  fine: Float64Array,
  probes: readonly Probe[],
  partsVary: boolean,
): StepChanges {
  const count = fine.length / probes.length;
  const most = { overall: 0, offEdges: 0 };
  probes.forEach((probe, index) => {
    const samples = fine.subarray(index * count, (index + 1) * count);
    const changes = samples.map((value, at) => Math.abs(value - coarse[index * count + at]));
    const swing = largest(samples) + largest(samples.map((value) => -value));
    const { floor, exactShare, variedShare } = ALLOWED['source' in probe ? 'current' : 'voltage'];
    const allowed = floor + swing * (partsVary ? variedShare : exactShare);
    most.overall = Math.max(most.overall, sizeOf(changes) / allowed);
    most.offEdges = Math.max(most.offEdges, sizeOf(offEdges(changes, samples, swing)) / allowed);
  });
  return most;
}

/** Whether nearly all of the change lies in a few samples on edges. */
export function isSwitching({ overall, offEdges }: StepChanges): boolean {
  return overall > 10 * Math.max(3, offEdges);
}

function offEdges(changes: Float64Array, samples: Float64Array, swing: number): Float64Array {
  const isOnEdge = (at: number): boolean =>
    [at - 1, at + 1].some((next) => Math.abs(samples[next] - samples[at]) > EDGE_SHARE * swing);
  const excusedAbove = changes.toSorted()[Math.ceil((1 - EXCUSED_SHARE) * changes.length) - 1];
  return changes.filter((size, at) => size <= excusedAbove || !isOnEdge(at));
}

/** The RMS, or half the largest if that is more. */
function sizeOf(changes: Float64Array): number {
  const squares = changes.reduce((sum, size) => sum + size * size, 0);
  return Math.max(Math.sqrt(squares / changes.length), largest(changes) / 2);
}

function largest(values: Float64Array): number {
  return values.reduce((a, b) => Math.max(a, b), -Infinity);
}
