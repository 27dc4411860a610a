import type { Batch, Bias } from '../../engine.js';
import { DeviceValues } from './device-values.js';
import { goodNetwork, type Network } from './network.js';

/** Keeps the good networks of the latest circuit, and with them all that is cached on them. */
export class PreparedCircuit {
  private readonly networks = new Map<string, Network>();
  private readonly knobs: string;

  constructor(private readonly first: Pick<Batch, 'circuit' | 'knobs'>) {
    this.knobs = JSON.stringify(first.knobs);
  }

  serves({ circuit, knobs }: Batch): boolean {
    return circuit === this.first.circuit && JSON.stringify(knobs) === this.knobs;
  }

  network({ temperature }: Bias, smallSignal: boolean): Network {
    const key = `${temperature} ${smallSignal}`;
    if (!this.networks.has(key)) {
      const values = new DeviceValues(this.first.circuit, this.first.knobs, temperature);
      this.networks.set(key, goodNetwork(values, smallSignal));
    }
    return this.networks.get(key)!;
  }
}
