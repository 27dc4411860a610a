import type { Circuit, Device, Probe } from '../../../circuit/circuit.js';

/** Slows every node enough for a circuit to power up along a smooth path. */
const POWER_UP_FARADS = 1e-12;
/** More than the false conductance of most transistors, and less than 20 nA at 5 uV from rest. */
const DAMPING_SIEMENS = 3e-3;

function attached(circuit: Circuit, device: Omit<Device, 'name' | 'place'>): Device {
  return { name: 'attached', place: circuit.devices[0].place, ...device };
}

export function powerUpCapacitors(circuit: Circuit): Device[] {
  return circuit.nodes.slice(1).map((_, index) =>
    attached(circuit, {
      kind: 'C',
      nodes: [index + 1, 0],
      value: POWER_UP_FARADS,
      parameters: {},
    }),
  );
}

/** ngspice finds the noise of voltages only, so a probed current is copied to a node of its own. */
export function currentCopies(circuit: Circuit, probes: readonly Probe[]): Device[] {
  return probes.flatMap((probe, index) => {
    if (!('source' in probe)) return [];
    const nodes = [currentCopyNode(circuit, index), 0];
    return attached(circuit, {
      kind: 'H',
      nodes,
      controls: [probe.source],
      value: 1,
      parameters: {},
    });
  });
}

export function currentCopyNode(faulty: Circuit, probe: number): number {
  return faulty.nodes.length + probe;
}

/** Ground, and the nodes that a supply holds against it. */
export function heldNodes({ devices }: Circuit): Set<number> {
  const supplies = devices.filter(({ kind, nodes }) => kind === 'V' && nodes.includes(0));
  return new Set([0, ...supplies.flatMap(({ nodes }) => nodes)]);
}

/**
 * The sources of level 2 MOSFETs. Just below threshold that model passes no current, yet reports a
 * large negative transconductance, which drives Newton's method away from the solution.
 */
export function nodesToDamp(circuit: Circuit): number[] {
  const held = heldNodes(circuit);
  const sources = circuit.devices
    .filter(({ kind, model = -1 }) => kind === 'M' && circuit.models[model].parameters.level === 2)
    .map(({ nodes }) => nodes[2]);
  return [...new Set(sources)].filter((node) => !held.has(node));
}

/**
 * Steadies Newton's method at those nodes, and changes no solution. `floor` has no slope, so each
 * source is a conductance that passes no current. A resistor takes it away again in small signals.
 */
export function dampers(circuit: Circuit): Device[] {
  return nodesToDamp(circuit).flatMap((node) => {
    const nodes: [number, number] = [node, 0];
    const volts = { voltage: nodes };
    const formula = [`(time>0?0:${DAMPING_SIEMENS})*(`, volts, '-floor(', volts, '*1e12)*1e-12)'];
    const parameters = { ac: -1 / DAMPING_SIEMENS, noisy: 0 };
    return [
      attached(circuit, {
        kind: 'B',
        nodes,
        behaviour: { gives: 'current', formula },
        parameters: {},
      }),
      attached(circuit, { kind: 'R', nodes, value: 1e30, parameters }),
    ];
  });
}
