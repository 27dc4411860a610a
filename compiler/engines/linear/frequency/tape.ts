import type { Quantity } from '../network/quantity.js';

/** A complex number on a tape: its index, negated for the number's negative. */
export type Value = number;

export const ZERO: Value = 0;
export const ONE: Value = 1;
/** The complex frequency s. */
export const FREQUENCY: Value = 2;

export const OPERATIONS = [
  'add',
  'subtract',
  'multiply',
  'scale',
  'multiplyAdd',
  'multiplySubtract',
  'reciprocal',
  'largerSize',
  'addPower',
  'update',
] as const;

export type Operation = (typeof OPERATIONS)[number];

/** An instruction is its operation's index, the value that it makes, and up to six operands. */
export const INSTRUCTION_LENGTH = 8;

/** The denominator `first + second` of an update, and when to distrust the result. */
export interface Denominator {
  first: Value;
  second: Value;
  /** About the largest number that went into `second`. */
  size: Value;
  /** How many times rounding errors may be magnified. */
  limit: Value;
}

/**
 * Records complex arithmetic without branches, to be run later on many parts and frequencies at
 * once. Sums and products with 0 and 1, signs, and repeated work cost no instruction.
 */
export class Tape {
  readonly instructions: number[] = [];
  readonly inputs = new Map<Quantity, Value>();
  readonly constants = new Map<number, Value>([
    [0, ZERO],
    [1, ONE],
  ]);
  valueCount = FREQUENCY + 1;
  /** The values that have no imaginary part, whatever the frequency. */
  private readonly reals = new Set([ZERO, ONE]);
  private readonly known = new Map<number, Value>();

  input(quantity: Quantity): Value {
    if (quantity.fixed !== undefined) return this.constant(quantity.fixed);
    if (!this.inputs.has(quantity)) this.inputs.set(quantity, this.newReal());
    return this.inputs.get(quantity)!;
  }

  constant(value: number): Value {
    if (!this.constants.has(value)) this.constants.set(value, this.newReal());
    return this.constants.get(value)!;
  }

  add(a: Value, b: Value): Value {
    if (a === ZERO || b === ZERO || a === -b) return a + b;
    if (a < 0 && b < 0) return -this.add(-a, -b);
    if (a > 0 && b > 0) return this.once('add', a, b);
    return this.once('subtract', Math.max(a, b), -Math.min(a, b));
  }

  multiply(a: Value, b: Value): Value {
    if (Math.abs(a) <= ONE || Math.abs(b) <= ONE) return a * b;
    const [first, second] = this.reals.has(Math.abs(a)) ? [b, a] : [a, b];
    const operation = this.reals.has(Math.abs(second)) ? 'scale' : 'multiply';
    return Math.sign(a * b) * this.once(operation, Math.abs(first), Math.abs(second));
  }

  /** sum + a b */
  multiplyAdd(sum: Value, a: Value, b: Value): Value {
    if (sum === ZERO || Math.abs(a) <= ONE || Math.abs(b) <= ONE) {
      return this.add(sum, this.multiply(a, b));
    }
    const operation = sum * a * b > 0 ? 'multiplyAdd' : 'multiplySubtract';
    return Math.sign(sum) * this.emit(operation, Math.abs(a), Math.abs(b), Math.abs(sum));
  }

  reciprocal(a: Value): Value {
    if (Math.abs(a) === ONE) return a;
    return (a < 0 ? -1 : 1) * this.once('reciprocal', Math.abs(a), ZERO);
  }

  /** Roughly the larger of |a| and |b| weight, for a real weight. */
  largerSize(a: Value, b: Value, weight = ONE): Value {
    if (weight === ONE) return this.once('largerSize', Math.abs(a), Math.abs(b), ONE);
    return this.emit('largerSize', Math.abs(a), Math.abs(b), weight);
  }

  /** sum + |amplitude|^2 weight, for a real sum and weight. */
  addPower(sum: Value, amplitude: Value, weight: Value): Value {
    return amplitude === ZERO ? sum : this.emit('addPower', sum, Math.abs(amplitude), weight);
  }

  /** base - numerator / denominator, or NaN where that cancels badly. */
  update(base: Value, numerator: Value, { first, second, size, limit }: Denominator): Value {
    const sign = first < 0 ? -1 : 1;
    return this.emit(
      'update',
      this.stored(base),
      this.stored(sign * numerator),
      this.stored(sign * first),
      this.stored(sign * second),
      size,
      limit,
    );
  }

  /** The same number, with no sign pending. */
  stored(value: Value): Value {
    return value < 0 ? this.once('subtract', ZERO, -value) : Math.abs(value);
  }

  /** `c` must be the same whenever the operation is. */
  private once(operation: Operation, a: Value, b: Value, c = ZERO): Value {
    const key = (a * 2 ** 24 + b) * OPERATIONS.length + OPERATIONS.indexOf(operation);
    let value = this.known.get(key);
    if (value === undefined) this.known.set(key, (value = this.emit(operation, a, b, c)));
    return value;
  }

  private emit(operation: Operation, a: Value, b: Value, c = 0, d = 0, e = 0, f = 0): Value {
    this.instructions.push(OPERATIONS.indexOf(operation), this.valueCount, a, b, c, d, e, f);
    return [a, b, c, d, e, f].every((operand) => this.reals.has(operand))
      ? this.newReal()
      : this.valueCount++;
  }

  private newReal(): Value {
    this.reals.add(this.valueCount);
    return this.valueCount++;
  }
}
