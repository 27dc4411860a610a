import type { Fault, Project } from '../project/project.js';
import { nodesOf } from './pieces.js';

/**
 * For each fault, the subnetwork that it lies in. A bridge between two subnetworks, or one on the
 * cuts alone, has none.
 */
export function ownersOf(project: Project, faults: readonly Fault[]): (number | undefined)[] {
  const { subnetworks } = project.decomposition!;
  const nodes = subnetworks.map(
    ({ devices }) =>
      new Set([0, ...devices.flatMap((device) => nodesOf(project.circuit.devices[device]))]),
  );
  return faults.map(({ site, edits }) => {
    const ends = edits.flatMap((edit) => (edit.kind === 'connect' ? edit.nodes : []));
    const owners = [...subnetworks.keys()].filter((each) =>
      site === undefined
        ? ends.every((node) => nodes[each].has(node))
        : subnetworks[each].parts.includes(site),
    );
    return owners.length === 1 ? owners[0] : undefined;
  });
}
