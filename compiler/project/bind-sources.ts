import type { Circuit } from '../circuit/circuit.js';
import type { Placed } from '../spec/spec-values.js';
import type { Binding } from './binding.js';
import type { BoundSource } from './project.js';

export function findSource(
  { names, sources }: Binding,
  name: Placed<string>,
): BoundSource | undefined {
  const index = names.sources.find(name);
  return index === undefined ? undefined : sources[index];
}

/** The tester drives this source, so the netlist's own waveform no longer counts. */
export function takeOverSource(binding: Binding, name: Placed<string>): BoundSource | undefined {
  const source = findSource(binding, name);
  if (!source) return undefined;
  source.role = 'stimulus';
  delete source.waveform;
  return source;
}

/**
 * The circuit as it sits on the tester. The source resistance is appended, behind a node of its
 * own, so every index stays as it was and no pattern can find it.
 */
export function connectTester(
  circuit: Circuit,
  sources: BoundSource[],
  resistance: number,
): Circuit {
  const nodes = [...circuit.nodes];
  const devices = [...circuit.devices];
  for (const source of sources.filter(({ role }) => role === 'stimulus')) {
    const device = (devices[source.device] = { ...devices[source.device] });
    delete device.waveform;
    if (resistance === 0 || source.kind === 'current') continue;
    source.resistance = resistance;
    const [plus, minus] = device.nodes;
    const inner = nodes.push({ name: `${source.name}.tester`, depth: 1 }) - 1;
    device.nodes = [inner, minus];
    devices.push({
      name: `${source.name}.Rsource`,
      kind: 'R',
      nodes: [inner, plus],
      value: resistance,
      parameters: {},
      place: device.place,
    });
  }
  return { ...circuit, nodes, devices };
}
