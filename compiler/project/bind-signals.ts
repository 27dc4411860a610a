import type { Circuit } from '../circuit/circuit.js';
import type { Placed } from '../spec/spec-values.js';
import { findSource } from './bind-sources.js';
import type { Binding } from './binding.js';
import type { BoundSignal, BoundSource } from './project.js';

/** Finds `v(node)`, `v(a,b)` or `i(source)`, and enters it among the project's signals. */
export function bindSignal(
  binding: Binding,
  { value, place }: Placed<string>,
): BoundSignal | undefined {
  const [, letter, inside] = /^([vi])\s*\((.+)\)$/is.exec(value) ?? [];
  if (!letter) return refuseForm(binding, { value, place });
  const bind = letter.toLowerCase() === 'v' ? bindVoltage : bindCurrent;
  const signal = bind(binding, { value: inside.trim(), place });
  return signal && enter(binding, signal);
}

/** Enters some nodes' voltages against ground among the project's signals, and gives their names. */
export function bindNodeVoltages(binding: Binding, nodes: readonly number[]): string[] {
  return nodes.map((node) => enter(binding, voltageBetween(binding.circuit, node, 0)).name);
}

function enter({ signals }: Binding, signal: BoundSignal): BoundSignal {
  if (!signals.some(({ name }) => name === signal.name)) signals.push(signal);
  return signal;
}

function refuseForm({ values, names }: Binding, { value, place }: Placed<string>): undefined {
  const letter = names.sources.lookUp(value) === undefined ? 'v' : 'i';
  const isName = letter === 'i' || names.nodes.lookUp(value) !== undefined;
  const message = `"${value}" is no signal: expected v(node), "v(a,b)" or i(source)`;
  return values.refuse(
    'bad-signal',
    message,
    place,
    isName ? `Did you mean "${letter}(${value})"?` : undefined,
  );
}

function bindVoltage(
  { values, names, circuit }: Binding,
  { value, place }: Placed<string>,
): BoundSignal | undefined {
  const written = names.nodes.lookUp(value) === undefined ? value.split(',') : [value];
  if (written.length > 2)
    return values.refuse('bad-signal', 'a voltage has one node or two', place);
  const [plus, minus] = [written[0], written[1] ?? '0'].map((name) =>
    names.nodes.find({ value: name.trim(), place }),
  );
  if (plus === undefined || minus === undefined) return undefined;
  if (plus === minus) return values.refuse('bad-signal', `v(${value}) is always 0`, place);
  return voltageBetween(circuit, plus, minus);
}

export function voltageBetween(circuit: Circuit, plus: number, minus: number): BoundSignal {
  const nodes: [string, string] = [circuit.nodes[plus].name, circuit.nodes[minus].name];
  const name = `v(${minus === 0 ? nodes[0] : nodes.join(',')})`;
  return { name, kind: 'voltage', nodes, probe: { plus, minus } };
}

function bindCurrent(binding: Binding, { value, place }: Placed<string>): BoundSignal | undefined {
  const { values, names, sources } = binding;
  const known = sources[names.sources.lookUp(value) ?? -1];
  if (known?.kind !== 'voltage' && names.sites.lookUp(value) !== undefined) {
    const message = `i(${value}) cannot be read: ${value} is no top-level voltage source`;
    return values.refuse(
      'bad-signal',
      message,
      place,
      'Put a 0 V source in series, and observe its current.',
    );
  }
  const source = findSource(binding, { value, place });
  if (!source) return undefined;
  if (source.role === 'supply' && source.level === 0) source.role = 'sense';
  return currentThrough(source);
}

export function currentThrough({ name, device }: BoundSource): BoundSignal {
  return { name: `i(${name})`, kind: 'current', source: name, probe: { source: device } };
}
