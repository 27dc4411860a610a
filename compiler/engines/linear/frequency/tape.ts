import type { Quantity } from '../network/device-values.js';

/** A complex number on a tape: the index of its slot, negated for the number's negative. */
export type Value = number;

export const ZERO: Value = 0;
export const ONE: Value = 1;
/** The complex frequency s. */
export const FREQUENCY: Value = 2;

/** An instruction is its code, the slot that it writes, and the slots a, b, c, d, e that it reads. */
export const INSTRUCTION_LENGTH = 7;

export const CODES = {
  /** a + b */
  add: 0,
  /** a - b */
  subtract: 1,
  /** a b */
  multiply: 2,
  /** c + a b */
  multiplyAdd: 3,
  /** c - a b */
  multiplySubtract: 4,
  /** 1 / a */
  reciprocal: 5,
  /** |a| + |b|, by the sum of the parts' sizes */
  sizeSum: 6,
  /** a + |b|^2 c, in the real parts */
  addPower: 7,
  /** a - b / (c + d), or NaN where that cancels badly; e is the size of what went into d */
  update: 8,
} as const;

/**
 * Records complex arithmetic without branches, to be run later on many parts and frequencies at
 * once. Sums and products with 0 and 1, signs, and repeated work cost no instruction.
 */
export class Tape {
  readonly instructions: number[] = [];
  readonly inputs = new Map<Quantity, Value>();
  readonly constants = new Map<number, Value>();
  slotCount = 3;
  private readonly known = new Map<number, Value>();

  input(quantity: Quantity): Value {
    if (!this.inputs.has(quantity)) this.inputs.set(quantity, this.slotCount++);
    return this.inputs.get(quantity)!;
  }

  constant(value: number): Value {
    if (!this.constants.has(value)) this.constants.set(value, this.slotCount++);
    return this.constants.get(value)!;
  }

  add(a: Value, b: Value): Value {
    if (a === ZERO || b === ZERO || a === -b) return a + b;
    if (a < 0 && b < 0) return -this.add(-a, -b);
    if (a > 0 && b > 0) return this.binary(CODES.add, a, b);
    return this.binary(CODES.subtract, Math.max(a, b), -Math.min(a, b));
  }

  multiply(a: Value, b: Value): Value {
    if (Math.abs(a) <= ONE || Math.abs(b) <= ONE) return a * b;
    return Math.sign(a * b) * this.binary(CODES.multiply, Math.abs(a), Math.abs(b));
  }

  /** sum + a b */
  multiplyAdd(sum: Value, a: Value, b: Value): Value {
    if (sum === ZERO || Math.abs(a) <= ONE || Math.abs(b) <= ONE) {
      return this.add(sum, this.multiply(a, b));
    }
    const code = sum * a * b > 0 ? CODES.multiplyAdd : CODES.multiplySubtract;
    return Math.sign(sum) * this.emit(code, Math.abs(a), Math.abs(b), Math.abs(sum));
  }

  reciprocal(a: Value): Value {
    if (Math.abs(a) === ONE) return a;
    return (a < 0 ? -1 : 1) * this.binary(CODES.reciprocal, Math.abs(a), ZERO);
  }

  sizeSum(a: Value, b: Value): Value {
    return this.binary(CODES.sizeSum, Math.abs(a), Math.abs(b));
  }

  /** sum + |amplitude|^2 weight, for a real sum and weight */
  addPower(sum: Value, amplitude: Value, weight: Value): Value {
    if (amplitude === ZERO) return sum;
    return this.emit(CODES.addPower, sum, Math.abs(amplitude), weight);
  }

  /** base - numerator / (first + second), checked against the size of what went into `second` */
  update(base: Value, numerator: Value, first: Value, second: Value, size: Value): Value {
    const sign = first < 0 ? -1 : 1;
    const operands = [base, sign * numerator, sign * first, sign * second];
    return this.emit(CODES.update, ...operands.map((value) => this.stored(value)), size);
  }

  /** The same number, in a slot with no sign pending. */
  stored(value: Value): Value {
    return value < 0 ? this.binary(CODES.subtract, ZERO, -value) : Math.abs(value);
  }

  private binary(code: number, a: Value, b: Value): Value {
    const key = (a * 2 ** 24 + b) * 8 + code;
    let value = this.known.get(key);
    if (value === undefined) this.known.set(key, (value = this.emit(code, a, b)));
    return value;
  }

  private emit(code: number, a = ZERO, b = ZERO, c = ZERO, d = ZERO, e = ZERO): Value {
    this.instructions.push(code, this.slotCount, a, b, c, d, e);
    return this.slotCount++;
  }
}
