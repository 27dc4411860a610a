import { solveCover } from '../selection/solve-cover.js';

/** For each code of the inputs, the output. Undefined is a don't-care. */
export type TruthTable = readonly (boolean | undefined)[];

/** A product of literals: true where the code's bits under `mask` are those of `value`. */
export interface Product {
  mask: number;
  value: number;
}

/** The first input is the highest bit of a code. */
export function bitsOf(inputs: number): number[] {
  return Array.from({ length: inputs }, (_, input) => 1 << (inputs - 1 - input));
}

export function isTrueAt(sum: readonly Product[], code: number): boolean {
  return sum.some(({ mask, value }) => (code & mask) === value);
}

/** The sum with the fewest products, and then the fewest literals. */
export async function minimalSum(table: TruthTable): Promise<Product[]> {
  const bits = bitsOf(Math.log2(table.length));
  const codes = [...table.keys()];
  const zeros = codes.filter((code) => table[code] === false);
  const isImplicant = (product: Product): boolean =>
    !zeros.some((code) => isTrueAt([product], code));
  const primes = codes
    .flatMap((mask) => codes.flatMap((value) => ((value & mask) === value ? { mask, value } : [])))
    .filter(isImplicant)
    .filter((product) =>
      bits.every((bit) => !(product.mask & bit) || !isImplicant(withoutLiteral(product, bit))),
    );
  const { tests } = await solveCover({
    stepCosts: [0],
    weights: codes.map(() => 1),
    tests: primes.map((prime) => ({
      step: 0,
      cost: table.length * bits.length + bits.filter((bit) => prime.mask & bit).length,
      covers: codes.filter((code) => table[code] && isTrueAt([prime], code)),
    })),
  });
  return tests.map((prime) => primes[prime]).sort((a, b) => b.mask - a.mask || b.value - a.value);
}

export function withoutLiteral({ mask, value }: Product, bit: number): Product {
  return { mask: mask & ~bit, value: value & ~bit };
}

/** Such as `a & !b | c`. */
export function formatSum(sum: readonly Product[], inputs: readonly string[]): string {
  const bits = bitsOf(inputs.length);
  const products = sum.map(({ mask, value }) =>
    inputs.flatMap((name, i) => (mask & bits[i] ? `${value & bits[i] ? '' : '!'}${name}` : [])),
  );
  return products.map((literals) => literals.join(' & ') || '1').join(' | ') || '0';
}
