import type { Calibration, Forecast, SteadyPart } from './calibration.js';
import type { Doubts } from './doubts.js';

/** One step's readings of one part, in the order of its tests. */
export interface Reading {
  values: Float64Array;
  failure?: string;
}

/** `part` counts from its sample's first. */
export interface NumberedPart extends SteadyPart {
  part: number;
}

/** One part in so many gets a transient however sure it seems, for modes that lie in no tail. */
const AUDIT_INTERVAL = 32;
/** Up to so many transients, each further one sharpens the forecasts greatly. */
const FEW_TRANSIENTS = 8;

/** A copy, with NaN where the simulation failed. */
export function valuesOf({ values, failure }: Reading): Float64Array {
  return values.map((value) => (failure === undefined ? value : NaN));
}

/** What is known so far of one circuit's parts, and which of them need a transient next. */
export class CircuitUnderTone {
  private readonly byNumber: Map<number, NumberedPart>;
  private readonly timed = new Map<number, Reading>();
  private forecasts: Forecast[][] = [];

  constructor(
    private readonly calibration: Calibration,
    private readonly parts: NumberedPart[],
    private readonly firstNumber: number,
  ) {
    this.byNumber = new Map(parts.map((each) => [each.part, each]));
  }

  /** How many transients a forecast could spare at most. */
  sparable(firstParts: number): number {
    return this.parts.filter(({ part }) => !this.isDue(part, firstParts)).length;
  }

  /** With the extremes among them, no forecast reaches beyond the readings that it was fitted to. */
  firstTransients(firstParts: number): Set<number> {
    const ends = this.calibration.beyondSpan(this.parts);
    const wanted = this.parts.filter(
      ({ part }, i) => ends.includes(i) || this.isDue(part, firstParts),
    );
    return new Set((wanted.length > 0 ? wanted : this.parts.slice(0, 1)).map(({ part }) => part));
  }

  learn(part: number, reading: Reading): void {
    this.timed.set(part, { values: reading.values.slice(), failure: reading.failure });
    const timed = valuesOf(reading);
    this.calibration.drawn.set(this.firstNumber + part, { ...this.byNumber.get(part)!, timed });
  }

  /** The most doubtful parts. Their transients sharpen the forecasts of the rest. */
  inDoubt(doubtsOf: Doubts): Set<number> {
    const forecasters = this.calibration.forecasters();
    this.forecasts = this.parts.map((each) => {
      const timed = this.timed.get(each.part);
      return forecasters.map((forecast, t) =>
        timed ? { value: timed.values[t], error: 0, slack: 0 } : forecast(each),
      );
    });
    const open = doubtsOf(this.forecasts)
      .map((doubt, i) => ({ doubt, part: this.parts[i].part }))
      .filter(({ doubt, part }) => !this.timed.has(part) && !(doubt <= 1))
      // Infinite doubts are equal, and their difference is NaN.
      .sort((a, b) => b.doubt - a.doubt || a.part - b.part);
    const { size } = this.calibration.drawn;
    const most = size < FEW_TRANSIENTS ? Math.ceil(size / 2) : size;
    return new Set(open.slice(0, most).map(({ part }) => part));
  }

  /** By part, with holes for those that were not asked for. */
  readings(): Reading[] {
    const readings: Reading[] = [];
    this.parts.forEach(({ part }, i) => {
      const values = Float64Array.from(this.forecasts[i], ({ value }) => value);
      readings[part] = this.timed.get(part) ?? { values };
    });
    return readings;
  }

  private isDue(part: number, firstParts: number): boolean {
    const number = this.firstNumber + part;
    return number < firstParts || (number + 1) % AUDIT_INTERVAL === 0;
  }
}
