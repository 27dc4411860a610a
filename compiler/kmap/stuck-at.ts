import { solveCover } from '../selection/solve-cover.js';
import {
  bitsOf,
  formatSum,
  isTrueAt,
  type Product,
  type TruthTable,
  withoutLiteral,
} from './boolean-function.js';

/** One output, as AND gates that feed an OR gate. */
export interface Gate {
  name: string;
  table: TruthTable;
  sum: Product[];
}

export interface StuckAtTests {
  vectors: { code: number; detects: string[] }[];
  optimal: boolean;
  untestable: string[];
}

interface StuckAt {
  id: string;
  /** What a gate gives for a code, with this fault. */
  outputOf(gate: Gate, code: number): boolean;
}

/** The fewest codes that show every stuck line, using no code at which an output is unknown. */
export async function stuckAtTests(
  gates: readonly Gate[],
  inputs: readonly string[],
): Promise<StuckAtTests> {
  const faults = [...stuckInputs(inputs), ...gates.flatMap((gate) => stuckInside(gate, inputs))];
  const shows = (code: number, { outputOf }: StuckAt): boolean =>
    gates.some((gate) => gate.table[code] === !outputOf(gate, code));
  const covers = gates[0].table.map((_, code) =>
    faults.flatMap((fault, f) => (shows(code, fault) ? f : [])),
  );
  const { tests, optimal } = await solveCover({
    stepCosts: [0],
    weights: faults.map(() => 1),
    tests: covers.map((shown) => ({ step: 0, cost: 1, covers: shown })),
  });
  const testable = new Set(covers.flat());
  return {
    vectors: tests.map((code) => ({ code, detects: covers[code].map((f) => faults[f].id) })),
    optimal,
    untestable: faults.filter((_, f) => !testable.has(f)).map(({ id }) => id),
  };
}

function stuckInputs(inputs: readonly string[]): StuckAt[] {
  return bitsOf(inputs.length).flatMap((bit, input) =>
    [0, 1].map((level): StuckAt => ({
      id: `${inputs[input]} stuck at ${level}`,
      outputOf: ({ sum }, code) => isTrueAt(sum, level ? code | bit : code & ~bit),
    })),
  );
}

/** The output, each AND gate, and each of its inputs. Their other faults equal one of these. */
function stuckInside(gate: Gate, inputs: readonly string[]): StuckAt[] {
  const { name, sum } = gate;
  const becoming = (id: string, faulty: Product[]): StuckAt => ({
    id,
    outputOf: (each, code) => isTrueAt(each === gate ? faulty : each.sum, code),
  });
  const inProducts = sum.flatMap((product, p) => {
    const where = `${formatSum([product], inputs)} of ${name}`;
    const literals = bitsOf(inputs.length)
      .filter((bit) => product.mask & bit && product.mask !== bit)
      .map((bit) =>
        becoming(
          `${formatSum([{ mask: bit, value: product.value }], inputs)} in ${where} stuck at 1`,
          sum.with(p, withoutLiteral(product, bit)),
        ),
      );
    return sum.length > 1
      ? [becoming(`${where} stuck at 0`, sum.toSpliced(p, 1)), ...literals]
      : literals;
  });
  return [
    becoming(`${name} stuck at 0`, []),
    becoming(`${name} stuck at 1`, [{ mask: 0, value: 0 }]),
    ...inProducts,
  ];
}
