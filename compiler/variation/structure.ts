import type { Device } from '../circuit/circuit.js';

type Wiring = Pick<Device, 'name' | 'kind' | 'nodes' | 'place'>;

/** The first device that is not the same kind on the same nodes in both lists. */
export function differenceInStructure(ours: Wiring[], theirs: Wiring[]): Wiring | undefined {
  const wiringOf = ({ name, kind, nodes }: Wiring): string =>
    `${name} ${kind} ${nodes}`.toLowerCase();
  const differs = (device: Wiring, index: number): boolean =>
    index >= theirs.length || wiringOf(device) !== wiringOf(theirs[index]);
  return ours.find(differs) ?? theirs.at(ours.length);
}
