import type { Circuit, Device } from '../circuit/circuit.js';
import { DisjointSets } from '../disjoint-sets.js';
import { groupBy } from '../lists.js';
import type { BoundSource } from '../project/project.js';

/** Every node that a device is wired to, or that its formula reads. */
export function nodesOf({ nodes, behaviour }: Device): number[] {
  const read = (behaviour?.formula ?? []).flatMap((piece) =>
    typeof piece === 'object' && 'voltage' in piece ? piece.voltage : [],
  );
  return [...nodes, ...read];
}

function controlsOf({ controls = [], behaviour }: Device): number[] {
  const read = (behaviour?.formula ?? []).flatMap((piece) =>
    typeof piece === 'object' && 'current' in piece ? piece.current : [],
  );
  return [...controls, ...read];
}

/**
 * The nodes that a chain of some devices ties to ground by their first two pins, each with the
 * last device of its chain.
 */
export function tiedToGround(circuit: Circuit, links: readonly number[]): Map<number, number> {
  const tied = new Map([[0, -1]]);
  for (const [node] of tied) {
    for (const link of links) {
      const ends = circuit.devices[link].nodes.slice(0, 2);
      const other = ends.find((end) => end !== node);
      if (ends.includes(node) && other !== undefined && !tied.has(other)) tied.set(other, link);
    }
  }
  return tied;
}

/** Ground, and the nodes whose voltage the tester's sources fix. */
export function heldNodes(
  circuit: Circuit,
  sources: readonly BoundSource[],
  sourceResistance: number,
): Set<number> {
  const stiff = sources.filter(
    ({ kind, role }) => kind === 'voltage' && (role !== 'stimulus' || sourceResistance === 0),
  );
  const links = stiff.map(({ device }) => device);
  return new Set(tiedToGround(circuit, links).keys());
}

/** The smallest uncoupled pieces that cutting at some nodes leaves, each as its devices. */
export function piecesOf({ devices }: Circuit, cuts: ReadonlySet<number>): number[][] {
  const pieces = new DisjointSets(devices.length);
  const firstAt = new Map<number, number>();
  devices.forEach((device, index) => {
    const nodes = nodesOf(device).filter((node) => !cuts.has(node));
    for (const node of nodes) firstAt.set(node, firstAt.get(node) ?? index);
    for (const other of [...nodes.map((node) => firstAt.get(node)!), ...controlsOf(device)]) {
      pieces.join(index, other);
    }
  });
  return [...groupBy(devices.keys(), (device) => pieces.firstOf(device)).values()];
}
