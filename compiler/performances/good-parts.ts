import { fail } from '../../runtime/problems.js';
import type { Bench, Sample } from '../bench/bench.js';
import type { ErrorModel } from '../bench/reading-errors.js';
import { knobValuesOf } from '../circuit/circuit.js';
import { drawParts } from '../variation/parts.js';
import { measurePerformances } from './laboratory.js';
import { leastMargins } from './limits.js';

/** Below this yield, good parts are too rare to be found by drawing. */
const LEAST_YIELD = 0.02;
const FEWEST_DRAWS = 32;
const DRAWS_TO_JUDGE_BY = 256;

/** The knobs' values of the good parts among a stream's first `drawn`. */
interface Stock {
  drawn: number;
  parts: Float64Array[];
}

const stocksByBench = new WeakMap<Bench, Map<string, Promise<Stock>>>();

/**
 * As `Bench.sample`, but of parts that meet every performance. A part that does not is no good
 * part, so to reject it is neither a loss of yield nor the detection of a fault.
 */
export async function goodSample(
  bench: Bench,
  purpose: string,
  first: number,
  count: number,
  errors: ErrorModel,
  seed = bench.project.seed,
): Promise<Sample> {
  if (bench.project.performances.length === 0) {
    return bench.sample(purpose, first, count, errors, seed);
  }
  if (!stocksByBench.has(bench)) stocksByBench.set(bench, new Map());
  const stocks = stocksByBench.get(bench)!;
  const key = `${seed} ${purpose}`;
  const before = stocks.get(key) ?? Promise.resolve({ drawn: 0, parts: [] });
  const stock = before.then((held) => restocked(bench, held, first + count, purpose, seed));
  stocks.set(key, stock);

  const width = bench.project.variation.knobs.length;
  const values = new Float64Array(count * width);
  (await stock).parts.slice(first, first + count).forEach((part, i) => values.set(part, i * width));
  return { purpose, seed, first, parts: { count, values }, errors };
}

async function restocked(
  bench: Bench,
  stock: Stock,
  wanted: number,
  purpose: string,
  seed: number,
): Promise<Stock> {
  const { variation, performances } = bench.project;
  while (stock.parts.length < wanted) {
    const share = (stock.parts.length + 1) / (stock.drawn + 1);
    if (share < LEAST_YIELD && stock.drawn >= DRAWS_TO_JUDGE_BY) {
      const message = `only ${stock.parts.length} of ${stock.drawn} parts meet every performance`;
      fail('no-good-parts', message, performances[0].place, 'Check the limits and their units.');
    }
    const missing = (wanted - stock.parts.length) / Math.max(share, 1 / 4);
    const count = Math.max(FEWEST_DRAWS, Math.ceil(missing));
    const parts = drawParts(variation, seed, purpose, stock.drawn, count);
    const measured = await measurePerformances(bench, parts);
    const margins = performances.map((plan, p) => leastMargins(plan, measured[p]));
    for (let part = 0; part < count; part++) {
      if (margins.every((each) => each[part] >= 0)) {
        stock.parts.push(knobValuesOf(parts, part));
      }
    }
    stock.drawn += count;
  }
  return stock;
}
