import { add, LIVE, multiply, type Term } from './term.js';

const BOLTZMANN = 1.380649e-23;
const ELECTRON_CHARGE = 1.602176634e-19;

export const ABSOLUTE_ZERO = -273.15;
/** SPICE's `temp` and `tnom`, unless the netlist sets them. */
export const ROOM_TEMPERATURE = 27;
export const TEMPERATURE: Term = { kind: 'state', name: 'temper', ...LIVE };

/** What a name means in one dialect or another, where the netlist does not define it. */
export const CONSTANTS = new Map<string, Term>([
  ['pi', Math.PI],
  ['e', Math.E],
  ['true', 1],
  ['false', 0],
  ['boltz', BOLTZMANN],
  ['echarge', ELECTRON_CHARGE],
  ['kelvin', ABSOLUTE_ZERO],
  ['gmin', 1e-12],
  ['time', { kind: 'state', name: 'time', ...LIVE }],
  ['hertz', { kind: 'state', name: 'hertz', ...LIVE }],
  ['temper', TEMPERATURE],
  ['temp', TEMPERATURE],
  ['vt', multiply(add(TEMPERATURE, -ABSOLUTE_ZERO), BOLTZMANN / ELECTRON_CHARGE)],
]);
