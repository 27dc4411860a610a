import jStat from 'jstat';
import { describe, expect, test } from 'vitest';
import { createEvaluator } from '../../runtime/evaluator/evaluator.js';
import { evaluateLot } from '../../runtime/lots/evaluate-lot.js';
import { RetestWindow } from '../../runtime/lots/retest-window.js';
import { AMPLIFIER, runLot } from './programs.js';

const LOT = `part,site,vout,idd,phase
a,1,0.19,0.001,179
b,2,0.90,0.001,180
c,1,0.20,0.009,90
d,2,0.21,0.001,0
e,1,x,0.001,180
f,1,x,0.001,180
b,1,0.22,0.001,-179
f,2,0.18,0.001,180
`;

test('each part counts by its last result', async () => {
  const { summary, results } = await runLot(LOT);
  expect(results.filter(({ retest }) => retest).map(({ part }) => part)).toEqual(['b', 'f']);
  expect(summary).toMatchObject({ parts: 6, passed: 3, failed: 2, errors: 1, retests: 2 });
  expect(summary).toMatchObject({
    yield: 0.5,
    bins: [
      { bin: 1, verdict: 'pass', parts: 3 },
      { bin: 11, verdict: 'fail', parts: 1 },
      { bin: 12, verdict: 'fail', parts: 1 },
      { bin: 99, verdict: 'error', parts: 1 },
    ],
    sites: [
      { site: 1, parts: 4, passed: 2 },
      { site: 2, parts: 2, passed: 1 },
    ],
    pareto: [
      { test: 'phase', parts: 2, first: 1 },
      { test: 'idd', parts: 1, first: 1 },
    ],
    problems: [{ code: 'part-error', place: { line: 6 } }],
  });
});

test('Cpk is the nearer limit over three sample sigmas, and angles are wrapped', async () => {
  const [vout, idd, phase] = (await runLot(LOT)).summary.tests;
  expect(vout).toMatchObject({ count: 5, min: 0.18, max: 0.22 });
  expect(vout.cpk).toBeCloseTo(0.1 / (3 * Math.sqrt(0.001 / 4)), 9);
  const sigma = jStat.stdev([0.001, 0.009, 0.001, 0.001, 0.001], true);
  expect(idd.cpk).toBeCloseTo((0.0033 - 0.0026) / (3 * sigma), 9);
  // The limits lie a sixth of the way in from each end, and there are two bars to a degree.
  const { counts, ...range } = phase.histogram;
  expect(range).toEqual({ from: 165, to: 195, below: 1, above: 1 });
  expect(counts.flatMap((count, bar) => (count > 0 ? [bar] : []))).toEqual([28, 30, 32]);
});

test('the same id on another wafer is another part', async () => {
  const { summary } = await runLot('wafer,part,vout,idd,phase\n1,a,9,0,180\n2,a,0.2,0,180');
  expect(summary).toMatchObject({ parts: 2, failed: 1, retests: 0 });
});

test('a lot whose rows all share one id gets a warning', async () => {
  const { codes } = await runLot(`part,vout,idd,phase\n${'LM358,0.2,0,180\n'.repeat(3)}`);
  expect(codes).toEqual(['lot-many-retests']);
});

test('the commonest diagnoses come first', async () => {
  const evaluator = createEvaluator(AMPLIFIER);
  const resultOf = (part, values) => ({
    ...evaluator.resultOf(part, values),
    diagnosis: [{ faults: [values[0] > 0 ? 'R1:open' : 'R2:short'], probability: 1 }],
  });
  const chunks = [Buffer.from('part,vout,idd,phase\na,-1,,\nb,1,,\nc,1,,\n')];
  const { diagnoses } = await evaluateLot({ ...evaluator, resultOf }, { file: 'lot', chunks });
  expect(diagnoses).toEqual([
    { faults: ['R1:open'], parts: 2 },
    { faults: ['R2:short'], parts: 1 },
  ]);
});

test('the window finds every retest within its reach, none beyond, and settles each row once', () => {
  let [settled, sum] = [0, 0];
  const window = new RetestWindow(1, (rows, offset) => {
    settled++;
    sum += rows[offset];
  });
  const { capacity } = window;
  const add = (id, value) => window.add(`part ${id}`, Float64Array.of(value), true);
  const retestsAmong = (value) =>
    Array.from({ length: capacity }, (_, id) => add(id, value)).filter(Boolean).length;
  expect([retestsAmong(5), retestsAmong(1)]).toEqual([0, capacity]);
  expect([add('new', 1), add(0, 1)]).toEqual([false, false]);
  window.close();
  expect([settled, sum]).toEqual([capacity + 2, capacity + 2]);
});

describe('drift', () => {
  const driftOf = async (count, valueAt) => {
    const rows = Array.from({ length: count }, (_, i) => {
      const share = ((i + 1) * 0.6180339887) % 1;
      return `p${i},${valueAt(jStat.normal.inv(share, 0, 1), i, share)},0,180\n`;
    });
    const { summary, codes } = await runLot(`part,vout,idd,phase\n${rows.join('')}`);
    expect(codes.includes('lot-drift')).toBe('drift' in summary.tests[0]);
    return summary.tests[0].drift;
  };

  test('a lot like the simulation has none, with faulty parts in it or a flat spread', async () => {
    expect(await driftOf(30, (z) => 0.2 + 0.01 * z)).toBeUndefined();
    expect(await driftOf(3000, (z, i) => (i % 10 ? 0.2 + 0.01 * z : 5))).toBeUndefined();
    expect(await driftOf(3000, (z, i, u) => 0.2 + 0.01 * 12 ** 0.5 * (u - 0.5))).toBeUndefined();
  });

  test('a shift or a wider spread is measured, even where every part fails', async () => {
    expect((await driftOf(200, (z) => 0.19 + 0.01 * z)).shift).toBeCloseTo(-1, 1);
    expect((await driftOf(200, (z) => 0.5 + 0.01 * z)).shift).toBeCloseTo(30, 1);
    expect((await driftOf(500, (z) => 0.2 + 0.02 * z)).spread).toBeCloseTo(2, 1);
  });

  test('the end of a long lot counts as much as its start', async () => {
    const drift = await driftOf(10_000, (z, i) => (i < 2500 ? 0.2 : 0.22) + 0.01 * z);
    expect(drift.shift).toBeGreaterThan(1.4);
  });
});
