import { add, foldTerm, LIVE, multiply, type Term } from './term.js';

/** Coefficients from the constant up. */
type Polynomial = Term[];

export interface Rational {
  numerator: Polynomial;
  denominator: Polynomial;
}

/** What `s` stands for while a transfer function is worked out. */
export const LAPLACE_S: Term = { kind: 'state', name: 'hertz', ...LIVE };

export const HIGHEST_ORDER = 20;

/** The term as a ratio of polynomials in `s`, if it is one of no more than the highest order. */
export function rationalOf(root: Term): Rational | undefined {
  return foldTerm<Rational | undefined>(root, (term, args) => {
    if (typeof term === 'number' || !term.live) return { numerator: [term], denominator: [1] };
    if (term === LAPLACE_S) return { numerator: [0, 1], denominator: [1] };
    if (term.kind !== 'operation' || !args.every((arg) => arg !== undefined)) return undefined;
    const result = combine(term.operation, args, term.args[1]);
    const length = result ? Math.max(result.numerator.length, result.denominator.length) : Infinity;
    return length <= HIGHEST_ORDER + 1 ? result : undefined;
  });
}

function combine(operation: string, [a, b]: Rational[], exponent: Term): Rational | undefined {
  switch (operation) {
    case 'negate':
      return { ...a, numerator: product(a.numerator, [-1]) };
    case '+':
    case '-': {
      const theirs = product(product(b.numerator, a.denominator), [operation === '+' ? 1 : -1]);
      const numerator = sum(product(a.numerator, b.denominator), theirs);
      return { numerator, denominator: product(a.denominator, b.denominator) };
    }
    case '*':
      return times(a, b);
    case '/':
      return times(a, inverse(b));
    case 'power':
    case 'signedPower':
      return typeof exponent === 'number' ? power(a, exponent) : undefined;
    default:
      return undefined;
  }
}

function power(base: Rational, exponent: number): Rational | undefined {
  if (!Number.isInteger(exponent) || Math.abs(exponent) > HIGHEST_ORDER) return undefined;
  const factors = Array<Rational>(Math.abs(exponent)).fill(exponent < 0 ? inverse(base) : base);
  return factors.reduce(times, { numerator: [1], denominator: [1] });
}

function inverse({ numerator, denominator }: Rational): Rational {
  return { numerator: denominator, denominator: numerator };
}

function times(a: Rational, b: Rational): Rational {
  return {
    numerator: product(a.numerator, b.numerator),
    denominator: product(a.denominator, b.denominator),
  };
}

function sum(a: Polynomial, b: Polynomial): Polynomial {
  return Array.from({ length: Math.max(a.length, b.length) }, (_, i) => add(a[i] ?? 0, b[i] ?? 0));
}

function product(a: Polynomial, b: Polynomial): Polynomial {
  const result = Array<Term>(a.length + b.length - 1).fill(0);
  a.forEach((x, i) => b.forEach((y, j) => (result[i + j] = add(result[i + j], multiply(x, y)))));
  return result;
}
