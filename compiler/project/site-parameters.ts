import type { Circuit, Device } from '../circuit/circuit.js';
import type { Site } from '../circuit/site.js';

const VALUE_UNITS: Partial<Record<Device['kind'], string>> = {
  R: 'ohm',
  C: 'F',
  L: 'H',
  V: 'V',
  I: 'A',
};
const PARAMETER_UNITS = new Map(
  Object.entries({ w: 'm', l: 'm', tox: 'm', ld: 'm', vto: 'V', vt0: 'V', vth0: 'V', is: 'A' }),
);

export function isPassive({ kind }: Site): boolean {
  return kind === 'resistor' || kind === 'capacitor' || kind === 'inductor';
}

/** Whether the netlist gives the site this number. `value` is its main one. */
export function hasParameter(circuit: Circuit, site: Site, parameter: string): boolean {
  const devices = site.devices.map((device) => circuit.devices[device]);
  if (parameter !== 'value')
    return devices.some(({ parameters }) => Object.hasOwn(parameters, parameter));
  return isPassive(site) || devices.some(({ value }) => value !== undefined);
}

/** The unit of a device's or a model's number, where we know it. */
export function parameterUnit(parameter: string, device?: Device): string | undefined {
  return parameter === 'value'
    ? device && VALUE_UNITS[device.kind]
    : PARAMETER_UNITS.get(parameter);
}
