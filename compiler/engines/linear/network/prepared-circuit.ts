import type { Circuit, Knob } from '../../../circuit/circuit.js';
import type { Batch, Bias } from '../../engine.js';
import { DeviceValues } from './device-values.js';
import { goodNetwork, type Network } from './network.js';

/** Keeps a circuit's good networks from batch to batch, and with them all that is cached on them. */
export class PreparedCircuit {
  private readonly networks = new Map<string, Network>();

  constructor(
    private readonly circuit: Circuit,
    private readonly knobs: Knob[],
  ) {}

  serves({ circuit, knobs }: Batch): boolean {
    return circuit === this.circuit && knobs === this.knobs;
  }

  network({ temperature }: Bias, smallSignal: boolean): Network {
    const key = `${temperature} ${smallSignal}`;
    if (!this.networks.has(key)) {
      const values = new DeviceValues(this.circuit, this.knobs, temperature);
      this.networks.set(key, goodNetwork(values, smallSignal));
    }
    return this.networks.get(key)!;
  }
}
