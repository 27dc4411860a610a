import { Unsolvable, type Network } from './network.js';

/**
 * A sum that is below this share of the largest number that went into it is rounding noise, and
 * stands for an exact zero.
 */
export const NOISE_SHARE = 2e-15;

/** Says why the equations leave an unknown open, at one frequency or (undefined) at all. */
export function singular(network: Network, unset: number, hertz: number | undefined): Unsolvable {
  const { kind, name } = network.unknowns[unset];
  const when = hertz === undefined ? '' : hertz === 0 ? ' at DC' : ` at ${hertz} Hz`;
  if (kind === 'node') {
    return new Unsolvable(`node ${name} floats${when}: nothing sets its voltage`);
  }
  const loop = hertz === 0 ? 'voltage sources and inductors' : 'voltage sources';
  return new Unsolvable(`${name} is in a loop of ${loop}: nothing sets its current${when}`);
}
