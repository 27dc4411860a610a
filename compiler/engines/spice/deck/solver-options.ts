import type { Circuit } from '../../../circuit/circuit.js';
import type { Attempt, Search } from '../jobs/run.js';

type Options = Circuit['options'];

/**
 * ngspice reports the last iterate but one, so a reading may be off by `reltol` of itself: with
 * the usual 1e-3, by millivolts.
 */
const STEADY: Options = { reltol: 1e-6, vntol: 1e-6, abstol: 1e-12 };
const TRANSIENT: Options = { reltol: 1e-5, vntol: 1e-6, abstol: 1e-11 };

/**
 * A node that a fault leaves all but floating may never settle to a microvolt. Each row allows
 * more, down to ngspice's usual `reltol`. None adds a part to the circuit.
 */
const EASINGS: Options[] = [
  {},
  { reltol: 1e-5, vntol: 3e-5, abstol: 1e-10 },
  { reltol: 1e-4, vntol: 1e-4, abstol: 1e-9, trtol: 7, method: 'gear' },
  { reltol: 1e-3, vntol: 1e-4, abstol: 1e-9, trtol: 7, itl1: 300 },
];

export const FULL_EASING = EASINGS.length - 1;

/** Shorter steps take more of them. */
const DAMPED: Options = { itl1: 1000, itl2: 300 };

const SEARCHES: Record<Search, Options> = {
  newton: { gminsteps: 0, srcsteps: 0, copynodesets: '' },
  'fixed-steps': { gminsteps: 10, srcsteps: 0 },
  'adaptive-steps': { gminsteps: 1, srcsteps: 1 },
  // Backward Euler with long steps comes to rest even where the circuit itself would ring.
  'power-up': { method: 'gear', maxord: 1, trtol: 1000, vntol: 1e-4, abstol: 1e-9 },
};

/**
 * The netlist's own options win over ours, and easing never tightens one of them. A guess is made
 * with ngspice's own tolerances, and so finds the solution that plain ngspice would.
 */
export function solverOptions(own: Options, attempt: Attempt, stepError?: number): Options {
  const search = { ...SEARCHES[attempt.search], ...(attempt.isDamped && DAMPED) };
  if (attempt.isGuess) return { ...own, ...search };
  const options = { ...(stepError ? TRANSIENT : STEADY), ...own };
  if (stepError) options.trtol ??= stepError / Number(options.reltol);
  for (const [name, value] of Object.entries(EASINGS[attempt.easing])) {
    const given = own[name];
    const isLooser = typeof given === 'number' && typeof value === 'number' && given > value;
    options[name] = isLooser ? given : value;
  }
  return { ...options, ...search };
}
