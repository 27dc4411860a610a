import { specFor } from '../support/specs.js';

/** A low-pass with its corner at 1 / (2 pi 1k 100n) = 1591.5 Hz. */
export const CORNER = 1 / (2 * Math.PI * 1e3 * 100e-9);
export const FILTER = 'filter\nVin in 0 0\nR1 in out 1k\nC1 out 0 100n\n';

export const TONE = {
  kind: 'sine',
  source: 'Vin',
  amplitude: '1V',
  frequency: { from: '100Hz', to: '10kHz' },
  observe: ['v(out)'],
  measure: ['gain'],
};

export const filterSpec = (keys = {}, netlist = FILTER) =>
  specFor(netlist, {
    tolerances: [{ on: netlist.includes('\nC') ? ['R*', 'C*'] : 'R*', by: '3%' }],
    faults: [{ kind: 'deviation', on: ['R1', 'C1'], by: ['-50%', '+6%', '+100%'] }],
    stimuli: { tone: TONE },
    sampling: { goodParts: 4000, faultyParts: 400 },
    ...keys,
  });
