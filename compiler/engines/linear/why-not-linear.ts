import type { Circuit, Device, DeviceKind } from '../../circuit/circuit.js';

const PASSIVE = ['m', 'scale', 'temp', 'dtemp', 'tc1', 'tc2'];

/** The kinds that the engine knows, and the instance parameters that it honours on each. */
const PARAMETERS: Partial<Record<DeviceKind, string[]>> = {
  R: [...PASSIVE, 'ac', 'tce', 'noisy'],
  // ngspice reads `ic` only under `uic`, which no analysis of ours uses.
  C: [...PASSIVE, 'ic'],
  L: [...PASSIVE, 'ic'],
  K: [],
  V: [],
  I: ['m'],
  E: [],
  F: ['m'],
  G: ['m'],
  H: [],
};

const MODEL_PARAMETERS = ['tc1', 'tc2', 'tnom'];

/** Options that add devices which the engine does not model. */
const FOREIGN_OPTIONS = ['cshunt', 'gshunt', 'rseries'];

/** Why the linear engine cannot stand in for ngspice on a circuit; undefined where it can. */
export function whyNotLinear(circuit: Circuit): string | undefined {
  for (const device of circuit.devices) {
    const reason = whyNotDevice(circuit, device);
    if (reason) return `${device.name} ${reason}`;
  }
  if (circuit.initialConditions.length > 0) return 'the netlist sets initial conditions with .ic';
  const option = FOREIGN_OPTIONS.find((name) => circuit.options[name]);
  return option && `the netlist sets the option ${option}`;
}

function isMultiple({ parameters }: Device): boolean {
  return (parameters.m ?? 1) !== 1;
}

function whyNotDevice(circuit: Circuit, device: Device): string | undefined {
  const known = PARAMETERS[device.kind];
  if (device.behaviour) return 'is given by a formula';
  if (!known) return 'is not an R, C, L, K or linear source';
  if (device.waveform) return 'has a waveform of its own';
  if (device.value === undefined && !'VI'.includes(device.kind)) {
    return 'takes its value from a model';
  }
  const parameter = Object.keys(device.parameters).find((name) => !known.includes(name));
  if (parameter) return `sets the parameter ${parameter}`;
  if (device.parameters.ac === 0) return 'has no resistance at AC';
  if (device.kind === 'K' && device.controls?.some((each) => isMultiple(circuit.devices[each]))) {
    return 'couples an inductor that has a multiplier';
  }
  if (device.flags?.length) return `is marked ${device.flags[0]}`;
  if (device.model === undefined) return undefined;
  const model = circuit.models[device.model];
  const foreign = Object.keys(model.parameters).find((name) => !MODEL_PARAMETERS.includes(name));
  return foreign && `uses the model ${model.name}, which sets ${foreign}`;
}
