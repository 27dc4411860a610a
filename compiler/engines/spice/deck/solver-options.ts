import type { Circuit } from '../../../circuit/circuit.js';
import type { Attempt, Search } from '../jobs/run.js';

type Options = Circuit['options'];

/**
 * ngspice reports the last iterate but one, so a reading may be off by `reltol` of itself: with
 * the usual 1e-3, by millivolts. `reltol * trtol` bounds the error of each time step.
 */
const STEADY: Options = { reltol: 1e-6, vntol: 1e-7, abstol: 1e-12 };
const TRANSIENT: Options = { reltol: Number(process.env.RT ?? 1e-5), vntol: 1e-6, abstol: 1e-11, trtol: Number(process.env.TT ?? 20) };

const PATIENT: Options = { itl1: 500, itl2: 300, itl4: 200 };
const RELAXED: Options = { reltol: 1e-4, vntol: 1e-5, abstol: 1e-10, trtol: 7 };

/** Ever stronger aids, for a run that did not converge. None adds a part to the circuit. */
const AIDS: Options[] = [
  {},
  { ...PATIENT, pivrel: 0.1, gminfactor: 3, abstol: 1e-10 },
  { ...PATIENT, ...RELAXED, method: 'gear' },
  { ...PATIENT, ...RELAXED, reltol: 1e-3, abstol: 1e-9, method: 'gear' },
];

const SEARCHES: Record<Search, Options> = {
  newton: { gminsteps: 0, srcsteps: 0, copynodesets: '' },
  'fixed-steps': { gminsteps: 10, gminfactor: 10, srcsteps: 50 },
  'adaptive-steps': { gminsteps: 1, srcsteps: 1 },
  // Backward Euler with long steps comes to rest even where the circuit itself would ring.
  'power-up': { method: 'gear', maxord: 1, reltol: 1e-3, trtol: 1000, vntol: 1e-5, abstol: 1e-9 },
};

export const EFFORTS = AIDS.length;

/** The netlist's own options win over our defaults, and its tolerances are never tightened. */
export function solverOptions(own: Options, isTransient: boolean, { search, effort }: Attempt): Options {
  const options = { ...(isTransient ? TRANSIENT : STEADY), ...own };
  if ('reltol' in own && !('trtol' in own)) delete options.trtol;
  for (const [name, value] of Object.entries(AIDS[effort])) {
    const given = own[name];
    const isLooser = typeof given === 'number' && typeof value === 'number' && given > value;
    options[name] = isLooser ? given : value;
  }
  return { ...options, ...SEARCHES[search] };
}
