import { suggestName } from '../../runtime/text/suggest.js';
import type { Place } from '../../schemas/problem.js';
import type { DecompositionSpec } from '../../schemas/spec/dc-methods.js';
import type { Spec } from '../../schemas/spec/spec.js';
import { bindNodeVoltages } from '../project/bind-signals.js';
import type { Binding } from '../project/binding.js';
import type { Tester } from '../project/project.js';
import { heldNodes, nodesOf, piecesOf } from './pieces.js';

export interface DecompositionPlan {
  /** The accessible nodes that no source of the tester's fixes, and their signals. */
  cuts: { node: number; signal: string; subnetworks: number[] }[];
  subnetworks: BoundSubnetwork[];
  stimuli: string[];
  place: Place;
}

interface BoundSubnetwork {
  name: string;
  devices: number[];
  /** The names of its sites. */
  parts: string[];
}

export function bindDecomposition(
  binding: Binding,
  spec: Partial<Spec>,
  tester: Tester,
): DecompositionPlan | undefined {
  const { values, circuit, names, sources } = binding;
  const { decomposition } = spec;
  if (!decomposition) return undefined;
  const place = values.placeOf(spec, 'decomposition');
  const known = values.problems.length;
  const held = heldNodes(circuit, sources, tester.sourceResistance);
  const nodes = names.nodes
    .select(values.items(decomposition, 'nodes'))
    .filter((node) => !held.has(node));
  // With a node missing, every complaint about the subnetworks would only follow from that.
  const pieces =
    values.problems.length > known ? [] : piecesOf(circuit, new Set([...held, ...nodes]));
  const subnetworks = namePieces(binding, decomposition, pieces, nodes);
  if (subnetworks.length < 2 && values.problems.length === known) {
    const message = 'these nodes do not cut the circuit into two subnetworks or more';
    const hint = 'List every node that two subnetworks share, but for ground and the sources.';
    values.refuse('no-cut', message, values.placeOf(decomposition, 'nodes'), hint);
  }
  const signals = bindNodeVoltages(binding, nodes);
  const cuts = nodes.map((node, n) => ({
    node,
    signal: signals[n],
    subnetworks: subnetworks.flatMap(({ devices }, s) =>
      devices.some((device) => nodesOf(circuit.devices[device]).includes(node)) ? s : [],
    ),
  }));
  return { cuts, subnetworks, stimuli: stimuliOf(binding, spec, decomposition, place), place };
}

/** The user's subnetworks, each with the whole of its pieces, and then the pieces left over. */
function namePieces(
  binding: Binding,
  { subnetworks: written = {} }: DecompositionSpec,
  pieces: number[][],
  cuts: number[],
): BoundSubnetwork[] {
  const { values, circuit, sites } = binding;
  const pieceOf = new Map(pieces.flatMap((piece) => piece.map((device) => [device, piece])));
  const owners = new Map<number[], { name: string; part: string }>();
  for (const name of Object.keys(written)) {
    for (const site of sitesOf(binding, written, name)) {
      const piece = pieceOf.get(sites[site].devices[0]);
      const part = sites[site].name;
      const owner = piece && owners.get(piece);
      if (piece && !owner) owners.set(piece, { name, part });
      if (!owner || owner.name === name) continue;
      const message =
        owner.part === part
          ? `${part} is in both "${owner.name}" and "${name}"`
          : `no accessible node parts ${part} of "${name}" from ${owner.part} of "${owner.name}"`;
      const hint = 'List the nodes between them under "nodes", or make the two one subnetwork.';
      values.refuse('subnetworks-joined', message, values.placeOf(written, name), hint);
      break;
    }
  }

  const subnetworkOf = (devices: number[], name?: string): BoundSubnetwork => {
    const own = new Set(devices);
    const parts = sites
      .filter((site) => own.has(site.devices[0]) && !isTesterSource(binding, site.devices[0]))
      .map((site) => site.name);
    return { name: name ?? parts[0], devices, parts };
  };
  const named = Object.keys(written).map((name) =>
    subnetworkOf(pieces.filter((piece) => owners.get(piece)?.name === name).flat(), name),
  );
  const isAtCut = (device: number): boolean =>
    nodesOf(circuit.devices[device]).some((node) => cuts.includes(node));
  const leftOver = pieces
    .filter((piece) => !owners.has(piece) && piece.some(isAtCut))
    .map((piece) => subnetworkOf(piece))
    .filter(({ parts }) => parts.length > 0)
    .map((piece) =>
      Object.hasOwn(written, piece.name) ? { ...piece, name: `${piece.name} (part)` } : piece,
    );
  return [...named, ...leftOver];
}

function isTesterSource({ sources }: Binding, device: number): boolean {
  return sources.some((source) => source.device === device);
}

/** A subcircuit instance stands for all that is in it. */
function sitesOf(
  { values, names }: Binding,
  written: NonNullable<DecompositionSpec['subnetworks']>,
  name: string,
): number[] {
  const patterns = values.items(written, name).flatMap((item) => {
    const inside = { ...item, value: `${item.value}.**` };
    const found = [item, inside].filter(({ value }) => names.sites.matching(value).length > 0);
    return found.length > 0 ? found : item;
  });
  return names.sites.select(patterns);
}

function stimuliOf(
  { values }: Binding,
  { stimuli = {} }: Partial<Spec>,
  decomposition: DecompositionSpec,
  place: Place,
): string[] {
  const fit = Object.keys(stimuli).filter((name) => ['dc', 'sine'].includes(stimuli[name].kind));
  if (decomposition.stimuli === undefined) {
    if (fit.length === 0)
      values.refuse('missing-key', 'a decomposition needs a dc or a sine stimulus', place);
    return fit;
  }
  return values.items(decomposition, 'stimuli').flatMap(({ value, place: at }) => {
    const found = fit.find((name) => name.toLowerCase() === value.toLowerCase());
    const message = `the spec has no dc or sine stimulus "${value}"`;
    return found ?? values.refuse('unknown-stimulus', message, at, suggestName(value, fit)) ?? [];
  });
}
