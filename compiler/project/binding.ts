import type { Circuit } from '../circuit/circuit.js';
import type { Site } from '../circuit/site.js';
import { NameIndex } from '../spec/name-index.js';
import type { SpecValues } from '../spec/spec-values.js';
import type { BoundSignal, BoundSource } from './project.js';

/** A spec on its way to a netlist: the names that it can use, and the signals seen so far. */
export interface Binding {
  values: SpecValues;
  circuit: Circuit;
  sites: Site[];
  /** The top-level sources. Binding a stimulus or a performance gives its source that role. */
  sources: BoundSource[];
  signals: BoundSignal[];
  names: Record<'nodes' | 'sites' | 'sources', NameIndex>;
}

export function startBinding(values: SpecValues, circuit: Circuit, sites: Site[]): Binding {
  const sources = topLevelSources(circuit, sites);
  const namesOf = (things: { name: string }[]): string[] => things.map(({ name }) => name);
  const isTopLevel = (node: number): boolean => circuit.nodes[node].depth === 0;
  const names = {
    nodes: new NameIndex(values, 'node', namesOf(circuit.nodes), isTopLevel),
    sites: new NameIndex(values, 'part', namesOf(sites)),
    sources: new NameIndex(values, 'top-level source', namesOf(sources)),
  };
  for (const ground of ['0', 'gnd']) names.nodes.alias(ground, 0);
  return { values, circuit, sites, sources, signals: [], names };
}

/** Each with the role that it has until a stimulus takes it over. */
export function topLevelSources(circuit: Circuit, sites: Site[]): BoundSource[] {
  return sites.flatMap(({ name, kind, devices: [device] }): BoundSource[] => {
    if (kind !== 'source' || name.includes('.')) return [];
    const { kind: letter, nodes, value: level = 0, waveform } = circuit.devices[device];
    if (letter !== 'V' && letter !== 'I') return [];
    const senses = letter === 'V' && level === 0 && !nodes.includes(0);
    return [
      {
        name,
        kind: letter === 'V' ? 'voltage' : 'current',
        role: waveform ? 'clock' : senses ? 'sense' : 'supply',
        nodes: [circuit.nodes[nodes[0]].name, circuit.nodes[nodes[1]].name],
        level,
        ...(waveform && { waveform }),
        device,
      },
    ];
  });
}
