import type { Device } from '../circuit/circuit.js';
import type { Terminal } from '../circuit/edit.js';
import type { SiteKind } from '../circuit/site.js';

/** A subcircuit seen as one part: its ports in SPICE's order, and the devices that make it that. */
export interface Wrapped {
  kind: SiteKind;
  ports: number[];
  devices: number[];
}

/** A device with its ends as vertices. A port is `-1 - index`, since two may share a node. */
interface Edge {
  device: number;
  kind: string;
  ends: number[];
}

const TRANSISTORS: Record<string, SiteKind | undefined> = {
  M: 'mos',
  Q: 'bjt',
  J: 'jfet',
  Z: 'jfet',
};
const TWO_TERMINAL: [string, SiteKind][] = [
  ['D', 'diode'],
  ['C', 'capacitor'],
];
const LEADS = 'RLV';

/** A resistor that would take longer to drain the part's capacitor is that capacitor's leak. */
const LEAK_SECONDS = 1e-3;

const valueOf = (device: Device, kind: string): number =>
  device.kind === kind ? (device.value ?? 0) : 0;
const vertexOf = (port: number): number => -1 - port;

/** What the devices `inside` an instance amount to, if they are one part with its parasitics. */
export function recognizeWrapped(
  all: Device[],
  inside: number[],
  ports: Terminal[][],
): Wrapped | undefined {
  const edges = new Map<number, Edge>(
    inside.map((device) => [
      device,
      { device, kind: all[device].kind, ends: [...all[device].nodes] },
    ]),
  );
  ports.forEach((terminals, port) => {
    for (const { device, pin } of terminals) {
      const edge = edges.get(device);
      if (edge) edge.ends[pin] = vertexOf(port);
    }
  });
  const farads = Math.max(0, ...inside.map((device) => valueOf(all[device], 'C')));
  const isLeak = ({ device }: Edge): boolean => valueOf(all[device], 'R') * farads > LEAK_SECONDS;
  const graph = [...edges.values()].filter((edge) => !isLeak(edge));
  const transistors = graph.filter(({ kind }) => TRANSISTORS[kind]);
  if (transistors.length > 0) return asTransistor(graph, transistors, ports.length);
  return ports.length === 2 || ports.length === 3 ? asTwoTerminal(graph) : undefined;
}

/** The vertices that leads join to `start`, which stop at ports and at ground. */
function reach(graph: Edge[], start: number, fromPort = false): Set<number> {
  const reached = new Set([start]);
  for (const vertex of reached) {
    if (vertex <= 0 && !(fromPort && vertex === start)) continue;
    for (const { kind, ends } of graph) {
      if (LEADS.includes(kind) && ends.includes(vertex)) ends.forEach((end) => reached.add(end));
    }
  }
  return reached;
}

/** Every transistor must lie between the same three ports, as fingers or halves do. */
function asTransistor(graph: Edge[], transistors: Edge[], portCount: number): Wrapped | undefined {
  const portAt = (end: number): number | undefined => {
    const found = [...reach(graph, end)].filter((vertex) => vertex < 0);
    return found.length === 1 ? vertexOf(found[0]) : undefined;
  };
  const [{ kind, ends }] = transistors;
  const main = ends.slice(0, 3).map(portAt);
  const isParallel = (other: Edge): boolean =>
    other.kind === kind && main.every((port, pin) => portAt(other.ends[pin]) === port);
  if (main.includes(undefined) || new Set(main).size < 3) return undefined;
  if (!transistors.every(isParallel)) return undefined;
  const others = [...Array(portCount).keys()].filter((port) => !main.includes(port));
  // A further port is a bulk, a substrate or a thermal node. A load leads to one of the three.
  const isLoad = (port: number): boolean =>
    main.some((own) => reach(graph, vertexOf(port), true).has(vertexOf(own!)));
  if (others.length > 2 || others.some(isLoad)) return undefined;
  const bulk = ends.length > 3 ? portAt(ends[3]) : undefined;
  others.sort((a, b) => Number(b === bulk) - Number(a === bulk));
  const devices = transistors.map(({ device }) => device);
  return { kind: TRANSISTORS[kind]!, ports: [...(main as number[]), ...others], devices };
}

/** Between the first two ports; a third is the substrate. */
function asTwoTerminal(graph: Edge[]): Wrapped | undefined {
  const [first, second] = [0, 1].map((port) => reach(graph, vertexOf(port), true));
  const spans = ({ ends }: Edge, from: Set<number>, to: Set<number>): boolean =>
    from.has(ends[0]) && to.has(ends[1]);
  if (first.has(vertexOf(1))) {
    const onPath = new Set(
      [...first].filter((end) => second.has(end) && end !== 0 && end !== vertexOf(2)),
    );
    const path = graph.filter((edge) => spans(edge, onPath, onPath));
    const letter = path.some(({ kind }) => kind === 'L') ? 'L' : 'R';
    const devices = path.filter(({ kind }) => kind === letter).map(({ device }) => device);
    const kind = letter === 'L' ? 'inductor' : 'resistor';
    return devices.length > 0 ? { kind, ports: [0, 1], devices } : undefined;
  }
  for (const [letter, kind] of TWO_TERMINAL) {
    const across = graph.filter(
      (edge) => edge.kind === letter && (spans(edge, first, second) || spans(edge, second, first)),
    );
    if (across.length === 0) continue;
    const ports = letter === 'D' && !spans(across[0], first, second) ? [1, 0] : [0, 1];
    return { kind, ports, devices: across.map(({ device }) => device) };
  }
  return undefined;
}
