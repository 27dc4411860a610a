import type { Probe } from '../../../circuit/circuit.js';
import type { AcSweep, NoiseSweep, OperatingPoint } from '../../engine.js';
import { constant, product } from '../network/quantity.js';
import { probePair, type Pair } from '../network/network.js';
import type { RankOne } from './fault-update.js';
import type { Inverse } from './inverse.js';
import { ONE, ZERO, type Value } from './tape.js';

export type SteadyAnalysis = OperatingPoint | AcSweep | NoiseSweep;

/** The response of `seen` to a unit drive of some equations, or else to the analysis's sources. */
type Transfer = (seen: Pair, driven?: Pair) => Value;

/** How far each of so many updates in a row may magnify rounding errors. */
const MOST_MAGNIFIED = [1, 1e7, 3e3, 2e2];

/** Records what the probes read under one analysis. For noise, that is the power density. */
export class Responses {
  private readonly probes: Pair[];
  private readonly drives: { rows: Pair; level: Value }[];
  private readonly solutions: Value[] = [];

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

  /** One value for each probe, after a fault's changes to the network that was factorised. */
  after(updates: readonly RankOne[]): Value[] {
    const { inverse } = this;
    if (this.analysis.kind === 'noise') return this.probes.map((probe) => this.noisePower(probe));
    const limit = inverse.tape.constant(MOST_MAGNIFIED[updates.length]);
    let transfer: Transfer = (seen, driven) =>
      driven ? inverse.transfer(seen, driven) : this.response(seen);
    for (const update of updates) transfer = this.updated(transfer, update, limit);
    return this.probes.map((probe) => inverse.tape.stored(transfer(probe)));
  }

  /** Sherman and Morrison's formula. */
  private updated(
    before: Transfer,
    { rows, columns, reciprocal }: RankOne,
    limit: Value,
  ): Transfer {
    const { tape } = this.inverse;
    const size = this.inverse.transferSize(columns, rows);
    const denominator = { first: reciprocal, second: before(columns, rows), size, limit };
    return (seen, driven) => {
      const path = tape.multiply(before(seen, rows), before(columns, driven));
      return tape.update(before(seen, driven), path, denominator);
    };
  }

  private response([plus, minus]: Pair): Value {
    return this.inverse.tape.add(this.solution(plus), -this.solution(minus));
  }

  private solution(unknown: number): Value {
    const { inverse } = this;
    return (this.solutions[unknown] ??= this.drives.reduce(
      (sum, { rows, level }) =>
        inverse.tape.multiplyAdd(sum, inverse.transfer([unknown, 0], rows), level),
      ZERO,
    ));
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
