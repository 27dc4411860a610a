import type { Site } from '../circuit/site.js';
import type { Netlist } from '../netlist/netlist.js';
import type { BoundSource } from '../project/project.js';
import { isPassive } from '../project/site-parameters.js';

const INPUT_NAME = /(^|[^a-z]|^[vi])(in|sig|src|stim|gen)/i;
const OTHER_NAME = /^[vi]?_?(v?(dd|cc|ss|ee)|bias|ref|clk|clock|sup|pwr|cm|en)/i;
const OUTPUT_NAME = /^\W*v?_?(out|output|o)$/i;
const MAX_CANDIDATES = 200;
/** A node that moves less than this, against the one that moves most, is no output. */
const WEAK = { named: 1e-4, unnamed: 0.3 };

/** The source most like an input, or the first where all are supplies. */
export function findInput(
  { circuit, hints }: Netlist,
  sources: BoundSource[],
): { source: BoundSource; isSupply: boolean } {
  const signsOf = ({ name, nodes, waveform, device }: BoundSource): number =>
    weigh([
      [3, [name, ...nodes].some((text) => INPUT_NAME.test(text))],
      [3, hints.acSources.includes(device)],
      [2, hints.dc?.source.toLowerCase() === name.toLowerCase()],
      [1, waveform !== undefined],
      [2, waveform?.shape.startsWith('sin')],
    ]);
  const scoreOf = (source: BoundSource): number =>
    signsOf(source) +
    weigh([
      [3, circuit.devices[source.device].nodes.includes(0)],
      [1, source.level === 0],
      [1, source.kind === 'voltage'],
      [-4, OTHER_NAME.test(source.name)],
    ]);
  const [source] = sources.toSorted((a, b) => scoreOf(b) - scoreOf(a));
  const hasOthers = sources.some((other) => other !== source && other.level !== 0);
  const feedsTransistors = circuit.models.length > 0 && !hasOthers;
  const isSupply =
    source.level !== 0 &&
    signsOf(source) === 0 &&
    (feedsTransistors || OTHER_NAME.test(source.name));
  return { source, isSupply };
}

function weigh(signs: [weight: number, holds: boolean | undefined][]): number {
  return signs.reduce((sum, [weight, holds]) => sum + (holds ? weight : 0), 0);
}

/** The top-level nodes that no source pins down, with those that look like outputs first. */
export function outputCandidates(netlist: Netlist, sources: BoundSource[]): number[] {
  const { nodes } = netlist.circuit;
  const held = heldNodes(netlist, sources);
  const free = [...nodes.keys()].filter((node) => nodes[node].depth === 0 && !held.has(node));
  const named = namedOutputs(netlist, free).flat();
  return [...new Set([...named, ...free.reverse()])].slice(0, MAX_CANDIDATES);
}

/** One or two outputs, by their names, the netlist's own bench, or else the signal's path. */
export function findOutputs(
  netlist: Netlist,
  sources: BoundSource[],
  gains: Map<number, number>,
): number[] {
  const largest = Math.max(...gains.values());
  const movedBy = (share: number): number[] =>
    [...gains.keys()].filter((node) => (gains.get(node) ?? 0) >= share * largest);
  const named = namedOutputs(netlist, movedBy(WEAK.named)).find(({ length }) => length > 0);
  if (named) return named.slice(0, 2);
  const strong = movedBy(WEAK.unnamed);
  const held = heldNodes(netlist, sources);
  const ends = strong.filter((node) => feedsNothing(node, netlist.sites, held));
  // A netlist is mostly written from input to output, and the candidates run backwards.
  return ends.length > 0 ? ends.slice(0, 2).reverse() : strong.slice(0, 1);
}

/** In falling order of trust. */
function namedOutputs({ circuit, hints }: Netlist, nodes: number[]): number[][] {
  const nameOf = (node: number): string => circuit.nodes[node].name;
  const watched = hints.signals.map((signal) => signal.toLowerCase());
  return [
    nodes.filter((node) => OUTPUT_NAME.test(nameOf(node))),
    watched.flatMap((signal) =>
      nodes.filter((node) => signal === `v(${nameOf(node).toLowerCase()})`),
    ),
    nodes.filter((node) => /out/i.test(nameOf(node))).sort((a, b) => a - b),
  ];
}

/** Ground, and the nodes that a voltage source ties to it. */
function heldNodes({ circuit }: Netlist, sources: BoundSource[]): Set<number> {
  const held = new Set([0]);
  const pairs = sources
    .filter(({ kind }) => kind === 'voltage')
    .map(({ device }) => circuit.devices[device].nodes);
  for (const node of held) {
    for (const pair of pairs.filter((ends) => ends.includes(node)))
      pair.forEach((end) => held.add(end));
  }
  return held;
}

/** One part drives the node, and the rest are loads to a rail. */
function feedsNothing(node: number, sites: Site[], held: Set<number>): boolean {
  const touching = sites.filter(({ pins }) => pins.some((pin) => pin.node === node));
  const isLoad = (site: Site): boolean =>
    isPassive(site) && site.pins.some((pin) => held.has(pin.node));
  return touching.filter((site) => !isLoad(site)).length <= 1;
}
