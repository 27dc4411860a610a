import type { Circuit, Device } from './circuit.js';
import type { ConnectEdit, CutEdit, Edit } from './edit.js';

/** Instance parameters that are 1 unless the netlist gives them. */
const UNIT_PARAMETERS = ['m', 'area', 'scale'];
/** SPICE's channel width and length where neither the device nor `.options` gives one. */
export const DEFAULT_CHANNEL_SIZE = 100e-6;

/** The faulty circuit. What a fault adds comes last, so every index keeps its meaning. */
export function applyEdits(circuit: Circuit, edits: readonly Edit[]): Circuit {
  const faulty = { ...circuit, nodes: [...circuit.nodes], devices: [...circuit.devices] };
  for (const edit of edits) {
    if (edit.kind === 'connect') connect(faulty, edit);
    else if (edit.kind === 'cut') cut(faulty, edit);
    else {
      const device = faulty.devices[edit.device];
      const value = parameterOf(circuit, device, edit.parameter) * edit.factor;
      faulty.devices[edit.device] = withParameter(device, edit.parameter, value);
    }
  }
  return faulty;
}

/** The `value` of a part that takes its size from a model or a formula is a factor on that size. */
function parameterOf(circuit: Circuit, device: Device, parameter: string): number {
  if (parameter === 'value') return device.value ?? 1;
  if (parameter in device.parameters) return device.parameters[parameter];
  if (UNIT_PARAMETERS.includes(parameter)) return 1;
  if (device.kind === 'M' && (parameter === 'w' || parameter === 'l')) {
    return Number(circuit.options[`def${parameter}`] ?? DEFAULT_CHANNEL_SIZE);
  }
  throw new Error(`${device.name} has no parameter ${parameter} to scale`);
}

/** A copy of a device with one number replaced. A resistor's `ac=` value follows its main one. */
export function withParameter(device: Device, parameter: string, value: number): Device {
  const { parameters, behaviour } = device;
  if (parameter !== 'value') {
    return { ...device, parameters: { ...parameters, [parameter]: value } };
  }
  if (behaviour) {
    const formula = [`(${value})*(`, ...behaviour.formula, ')'];
    return { ...device, behaviour: { ...behaviour, formula } };
  }
  if (device.value === undefined && device.model !== undefined) {
    return withParameter(device, 'scale', (parameters.scale ?? 1) * value);
  }
  if (device.kind === 'R' && device.value && 'ac' in parameters) {
    return withParameter({ ...device, value }, 'ac', (parameters.ac * value) / device.value);
  }
  return { ...device, value };
}

function connect(circuit: Circuit, { nodes, resistance }: ConnectEdit): void {
  addPart(circuit, 'R', nodes, resistance);
}

function cut(circuit: Circuit, { terminals, resistance, capacitance }: CutEdit): void {
  const [first] = terminals;
  const from = circuit.devices[first.device].nodes[first.pin];
  const to = circuit.nodes.length;
  circuit.nodes.push({ name: `${circuit.nodes[from].name}_open`, depth: 0 });
  for (const { device, pin } of terminals) {
    const moved = circuit.devices[device];
    circuit.devices[device] = { ...moved, nodes: moved.nodes.with(pin, to) };
  }
  addPart(circuit, 'R', [from, to], resistance);
  if (capacitance > 0) addPart(circuit, 'C', [from, to], capacitance);
}

function addPart(circuit: Circuit, kind: 'R' | 'C', nodes: number[], value: number): void {
  const { place } = circuit.devices[0];
  circuit.devices.push({ name: `${kind}fault`, kind, nodes, value, parameters: {}, place });
}
