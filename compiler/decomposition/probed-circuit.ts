import type { Circuit, Device } from '../circuit/circuit.js';
import type { DecompositionPlan } from './bind-decomposition.js';
import { tiedToGround } from './pieces.js';

/** The circuit with sources added that change nothing until an analysis drives or reads them. */
export interface ProbedCircuit {
  circuit: Circuit;
  /** For each cut, a source that upsets the currents there and nowhere else. */
  injectors: number[];
  /** For each cut, the 0 V sources through which its subnetworks reach it. */
  ammeters: number[][];
}

export function probeCircuit(original: Circuit, plan: DecompositionPlan): ProbedCircuit {
  const circuit = { ...original, nodes: [...original.nodes], devices: [...original.devices] };
  const tied = tiedToGround(
    original,
    original.devices.flatMap((device, index) => (setsVoltage(device) ? index : [])),
  );
  const addSource = (kind: 'V' | 'I', nodes: number[]): number => {
    const { place } = original.devices[0];
    const name = `${kind}cut${circuit.devices.length}`;
    return circuit.devices.push({ name, kind, nodes, value: 0, parameters: {}, place }) - 1;
  };
  /** Puts a 0 V source between a node and the first `pins` pins of some devices. */
  const insertSource = (node: number, devices: readonly number[], pins = Infinity): number => {
    const inner = circuit.nodes.push({ name: `cut${circuit.nodes.length}`, depth: 1 }) - 1;
    for (const index of devices) {
      const device = circuit.devices[index];
      const nodes = device.nodes.map((at, pin) => (at === node && pin < pins ? inner : at));
      circuit.devices[index] = { ...device, nodes };
    }
    return addSource('V', [node, inner]);
  };

  // An ideal source swallows any current. A voltage in series with it is the limit of injecting one.
  const injectors = plan.cuts.map(({ node }) =>
    tied.has(node) ? insertSource(node, [tied.get(node)!], 2) : addSource('I', [0, node]),
  );
  const ammeters = plan.cuts.map(({ node, subnetworks }) =>
    subnetworks.flatMap((index) => {
      const wired = plan.subnetworks[index].devices.filter((device) =>
        circuit.devices[device].nodes.includes(node),
      );
      return wired.length > 0 ? insertSource(node, wired) : [];
    }),
  );
  return { circuit, injectors, ammeters };
}

function setsVoltage({ kind, behaviour }: Device): boolean {
  return 'VEH'.includes(kind) || behaviour?.gives === 'voltage';
}
