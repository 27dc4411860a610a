import { pair, type Expression, type Kernel } from './assembler.js';

/** Two complex numbers. In memory, both real parts come before both imaginary parts. */
export interface Complex {
  re: Expression;
  im: Expression;
}

export const COMPLEX_BYTES = 32;

/** Where the real part of a number in such an array is, in doubles. Its imaginary part is 2 on. */
export function realPlace(index: number): number {
  return 2 * index - (index & 1);
}

/** Complex arithmetic in a kernel. Each result is kept in variables, so it can be used twice. */
export class ComplexMath {
  /** In a variable, since V8 would load this mask anew for each `abs` and `negate`. */
  private readonly signs: Expression;

  constructor(private readonly kernel: Kernel) {
    this.signs = kernel.local('pair', pair.of(-0));
  }

  keep(re: Expression, im: Expression): Complex {
    return { re: this.kernel.local('pair', re), im: this.kernel.local('pair', im) };
  }

  load(address: Expression, offset: number): Complex {
    return this.keep(pair.load(address, offset), pair.load(address, offset + COMPLEX_BYTES / 2));
  }

  store(address: Expression, offset: number, { re, im }: Complex): void {
    this.kernel.store(address, offset, re);
    this.kernel.store(address, offset + COMPLEX_BYTES / 2, im);
  }

  add(a: Complex, b: Complex): Complex {
    return this.keep(pair.add(a.re, b.re), pair.add(a.im, b.im));
  }

  subtract(a: Complex, b: Complex): Complex {
    return this.keep(pair.subtract(a.re, b.re), pair.subtract(a.im, b.im));
  }

  multiply(a: Complex, b: Complex): Complex {
    return this.keep(
      pair.subtract(pair.multiply(a.re, b.re), pair.multiply(a.im, b.im)),
      pair.add(pair.multiply(a.re, b.im), pair.multiply(a.im, b.re)),
    );
  }

  reciprocal(a: Complex): Complex {
    const factor = this.kernel.local('pair', pair.divide(pair.of(1), squaredSize(a)));
    return this.keep(
      pair.multiply(a.re, factor),
      pair.flip(pair.multiply(a.im, factor), this.signs),
    );
  }

  /** Within a factor of 1.5 of the magnitude, and far cheaper. */
  roughSize({ re, im }: Complex): Expression {
    return pair.add(pair.without(re, this.signs), pair.without(im, this.signs));
  }
}

export function squaredSize({ re, im }: Complex): Expression {
  return pair.add(pair.multiply(re, re), pair.multiply(im, im));
}
