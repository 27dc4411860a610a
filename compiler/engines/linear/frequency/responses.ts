import type { Probe } from '../../../circuit/circuit.js';
import type { AcSweep, NoiseSweep, OperatingPoint } from '../../engine.js';
import { constant, product } from '../network/device-values.js';
import { probePair, type Pair } from '../network/network.js';
import type { RankOne } from './fault-update.js';
import type { Inverse } from './inverse.js';
import { ONE, ZERO, type Value } from './tape.js';

export type SteadyAnalysis = OperatingPoint | AcSweep | NoiseSweep;

/** Records what the probes read under one analysis. For noise, that is the power density. */
export class Responses {
  private readonly probes: Pair[];
  private readonly drives: { rows: Pair; level: Value }[];
  private readonly driven = new Map<number, Value>();

  constructor(
    private readonly inverse: Inverse,
    private readonly analysis: SteadyAnalysis,
    probes: readonly Probe[],
  ) {
    const { network, tape } = inverse;
    this.probes = probes.map((probe) => probePair(network, probe));
    this.drives = network.elements.flatMap(({ drive }, source) => {
      if (!drive) return [];
      if (analysis.kind !== 'op') {
        const level = drive.copies ? tape.input(drive.copies) : ONE;
        return source === analysis.source ? [{ rows: drive.rows, level }] : [];
      }
      const set = analysis.bias.levels.findLast((each) => each.source === source);
      const level = product(set ? constant(set.level) : drive.level, drive.copies);
      return [{ rows: drive.rows, level: tape.input(level) }];
    });
  }

  /** One stored value for each probe, of the network as it was factorised. */
  plain(): Value[] {
    return this.probes.map((probe) =>
      this.analysis.kind === 'noise'
        ? this.noisePower(probe)
        : this.inverse.tape.stored(this.response(probe)),
    );
  }

  /** The same after a fault's changes, by Sherman and Morrison's formula. */
  updated(updates: readonly RankOne[]): Value[] {
    if (updates.length === 0) return this.plain();
    const { inverse } = this;
    const { tape } = inverse;
    const [{ rows, columns, reciprocal }] = updates;
    const loop = inverse.transfer(columns, rows);
    const size = inverse.transferSize(columns, rows);
    return this.probes.map((probe) => {
      const path = tape.multiply(inverse.transfer(probe, rows), this.response(columns));
      return tape.update(this.response(probe), path, reciprocal, loop, size);
    });
  }

  private response(seen: Pair): Value {
    const { inverse } = this;
    const [plus, minus] = seen.map((unknown) => {
      if (!this.driven.has(unknown)) {
        let sum = ZERO;
        for (const { rows, level } of this.drives) {
          sum = inverse.tape.multiplyAdd(sum, inverse.transfer([unknown, 0], rows), level);
        }
        this.driven.set(unknown, sum);
      }
      return this.driven.get(unknown)!;
    });
    return inverse.tape.add(plus, -minus);
  }

  private noisePower(probe: Pair): Value {
    const { network, tape } = this.inverse;
    let sum = ZERO;
    for (const { main, noise } of network.elements) {
      if (!main || !noise) continue;
      sum = tape.addPower(sum, this.inverse.transfer(probe, main.rows), tape.input(noise));
    }
    return sum;
  }
}
