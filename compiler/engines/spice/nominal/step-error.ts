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

/** The error of the finer of two runs, whose steps differ by half, over what is allowed. */
export function excessError(
  coarse: Float64Array,
  fine: Float64Array,
  probes: readonly Probe[],
  partsVary: boolean,
): number {
  const count = fine.length / probes.length;
  const excesses = probes.map((probe, index) => {
    const [rough, samples] = [coarse, fine].map((all) => all.subarray(index * count, (index + 1) * count));
    const swing = samples.reduce((a, b) => Math.max(a, b)) - samples.reduce((a, b) => Math.min(a, b));
    const { floor, exactShare, variedShare } = ALLOWED['source' in probe ? 'current' : 'voltage'];
    // The error falls with the square of the step, so the change is three times what is left.
    return change(rough, samples, swing) / 3 / (floor + swing * (partsVary ? variedShare : exactShare));
  });
  return Math.max(0, ...excesses);
}

/** The RMS change, or half the largest if that is more. No test can rely on a switching edge. */
function change(rough: Float64Array, samples: Float64Array, swing: number): number {
  const changes = samples.map((value, at) => Math.abs(value - rough[at]));
  const isOnEdge = (at: number): boolean =>
    [at - 1, at + 1].some((next) => Math.abs(samples[next] - samples[at]) > EDGE_SHARE * swing);
  const excusedAbove = changes.toSorted()[Math.ceil((1 - EXCUSED_SHARE) * changes.length) - 1];
  const counted = changes.filter((size, at) => size <= excusedAbove || !isOnEdge(at));
  const squares = counted.reduce((sum, size) => sum + size * size, 0);
  return Math.max(Math.sqrt(squares / counted.length), counted.reduce((a, b) => Math.max(a, b)) / 2);
}
