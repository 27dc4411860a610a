/** A number that may differ from part to part. The part's knob values begin at `at`. */
export interface Quantity {
  (knobValues: Float64Array, at: number): number;
  /** Its value, where that is known to be the same in all parts. */
  fixed?: number;
  /** The knob that it equals, or whose conductance it is. */
  plain?: { knob: number; inverted: boolean };
}

/** What ngspice puts in place of a resistance of zero. */
const LEAST_OHMS = 1e-3;

export function conductance(ohms: number): number {
  return 1 / (ohms || LEAST_OHMS);
}

export function constant(value: number): Quantity {
  return Object.assign(() => value, { fixed: value });
}

export function knobValue(knob: number): Quantity {
  const read: Quantity = (v, at) => v[at + knob];
  return Object.assign(read, { plain: { knob, inverted: false } });
}

export function conductanceOf(ohms: Quantity): Quantity {
  if (ohms.fixed !== undefined) return constant(conductance(ohms.fixed));
  const read: Quantity = (v, at) => conductance(ohms(v, at));
  return Object.assign(read, { plain: ohms.plain && { knob: ohms.plain.knob, inverted: true } });
}

export function product(first: Quantity, second: Quantity | undefined): Quantity {
  return second ? (v, at) => first(v, at) * second(v, at) : first;
}

/** Works out many quantities for one part after another, and calls only those that it must. */
export class QuantityList {
  readonly values: Float64Array;
  /** Indices and knobs, by turns. */
  private readonly copied: number[] = [];
  private readonly inverted: number[] = [];
  private readonly called: number[] = [];

  constructor(private readonly quantities: readonly Quantity[]) {
    this.values = new Float64Array(quantities.length);
    quantities.forEach(({ fixed, plain }, index) => {
      if (fixed !== undefined) this.values[index] = fixed;
      else if (plain) (plain.inverted ? this.inverted : this.copied).push(index, plain.knob);
      else this.called.push(index);
    });
  }

  evaluate(knobValues: Float64Array, at: number): Float64Array {
    const { values, copied, inverted } = this;
    for (let i = 0; i < copied.length; i += 2) values[copied[i]] = knobValues[at + copied[i + 1]];
    for (let i = 0; i < inverted.length; i += 2) {
      values[inverted[i]] = conductance(knobValues[at + inverted[i + 1]]);
    }
    for (const index of this.called) values[index] = this.quantities[index](knobValues, at);
    return values;
  }
}
