import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { indexRange } from '../../compiler/simulation/region.js';
import { campaign, expected, fakeSimulator, runOnce, simulationsOf } from './fake-runner.js';

const someFail = (fault, part, analysis) =>
  (fault + part + analysis) % 7 === 0 ? { reason: `${fault} ${part} ${analysis}` } : undefined;
const sameBytes = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));

describe('a simulator', () => {
  it('gives every value and failure in its place, however the campaign is cut', async () => {
    const shapes = fc.record({
      faults: fc.array(fc.nat(200), { maxLength: 150, size: 'max' }),
      parts: fc.nat(9),
      analyses: fc.array(fc.nat(5), { maxLength: 4 }),
    });
    const machines = fc.record({
      engine: fc.constantFrom('linear', 'ngspice'),
      lanes: fc.integer({ min: 1, max: 6 }),
      pace: fc.constantFrom(1e-6, 1e-2, 0.3),
    });
    await fc.assert(
      fc.asyncProperty(shapes, machines, async (shape, machine) => {
        const wanted = campaign(shape);
        const { result, run } = await runOnce(wanted, { ...machine, failure: someFail });
        const { values, failures } = expected(wanted, someFail);
        expect(sameBytes(result.values, values)).toBe(true);
        expect(result.failures).toEqual(failures);
        expect(run).toBe(simulationsOf(wanted));
      }),
      { seed: 1, numRuns: 50 },
    );
  });

  it.each(['linear', 'ngspice'])('joins the blocks of a large campaign for %s', async (engine) => {
    const wanted = campaign({ faults: indexRange(0, 300), parts: 3, samples: 4000 });
    const { result } = await runOnce(wanted, { engine, failure: someFail });
    const { values, failures } = expected(wanted, someFail);
    expect(sameBytes(result.values, values)).toBe(true);
    expect(result.failures).toEqual(failures);
  });

  it('hands over the same blocks in the same order on any number of lanes', async () => {
    const wanted = campaign({ faults: indexRange(0, 40), parts: 30, samples: 4000 });
    const orders = [];
    for (const lanes of [1, 5]) {
      const order = [];
      await fakeSimulator({ lanes }).simulator.stream(wanted, ({ firstFault, firstPart }) => {
        order.push([firstFault, firstPart]);
      });
      orders.push(order);
    }
    expect(orders[0].length).toBeGreaterThan(3);
    expect(orders[1]).toEqual(orders[0]);
  });

  it('simulates little ahead of a block that is late', async () => {
    const wanted = campaign({ faults: indexRange(0, 5000), parts: 2000, samples: 100 });
    const { simulator } = fakeSimulator({
      engine: 'linear',
      lanes: 2,
      pace: 1e-7,
      onBatch: (_, number) => number === 1 && new Promise((resolve) => setTimeout(resolve, 500)),
    });
    const streaming = simulator.stream(wanted, () => {
      throw new Error(`seen after ${simulator.counts.run}`);
    });
    const [ahead] = await streaming.catch(({ message }) => /\d+/.exec(message));
    expect(Number(ahead) * 100 * 8).toBeLessThan(40e6);
  });

  it('keeps all the faults of a part together for the linear engine, once it knows its pace', async () => {
    const faultCounts = new Set();
    const wanted = campaign({ faults: indexRange(0, 500), parts: 400 });
    const onBatch = (batch) => batch.parts.count > 8 && faultCounts.add(batch.faults.length);
    await runOnce(wanted, { engine: 'linear', pace: 1e-5, onBatch });
    expect([...faultCounts]).toEqual([500]);
  });

  it('never cuts sweeps finer than the linear engine can bear, however slow it seems', async () => {
    const { simulator, batches } = fakeSimulator({ engine: 'linear', pace: 1 });
    await simulator.run(campaign({ faults: indexRange(0, 300), parts: 1100, analyses: [2] }));
    expect(Math.min(...batches)).toBeGreaterThan(100_000);
  });

  it.each([
    ['faults', { faults: [1, 2, 3, 4], parts: 1 }],
    ['parts', { faults: [1], parts: 4 }],
    ['analyses', { faults: [1], parts: 1, analyses: [1, 3, 5, 7] }],
  ])('shares four transients among four lanes by %s', async (_, shape) => {
    const { simulator, batches } = fakeSimulator({ lanes: 4 });
    await simulator.run(campaign(shape));
    expect(batches).toEqual([1, 1, 1, 1]);
  });

  it('starts the longest transient first', async () => {
    const wanted = campaign({ faults: [1], parts: 1, analyses: [1, 3, 5] });
    wanted.analyses.forEach((analysis, index) => (analysis.count = 10 ** (index + 2)));
    const counts = [];
    const onBatch = (batch) => counts.push(...batch.analyses.map(({ count }) => count));
    const { result } = await runOnce(wanted, { lanes: 1, onBatch });
    expect(counts[0]).toBe(10_000);
    expect(sameBytes(result.values, expected(wanted).values)).toBe(true);
  });

  it('runs several campaigns at once within its lanes, and counts them all', async () => {
    const progress = [];
    const running = [];
    const { simulator, batches } = fakeSimulator({
      lanes: 2,
      onBatch: () => running.push(batches.length - running.length),
      onProgress: (done, planned) => progress.push([done, planned]),
    });
    const all = [1, 2, 3].map((n) => campaign({ faults: indexRange(n, 20), parts: 5 * n }));
    const results = await Promise.all(all.map((wanted) => simulator.run(wanted)));
    expect(results).toEqual(all.map((wanted) => expected(wanted)));
    expect(Math.max(...running)).toBe(2);
    expect(progress.at(-1)).toEqual([600, 600]);
  });

  it('refuses a campaign beyond the limit without simulating', async () => {
    const { simulator, batches } = fakeSimulator();
    const wanted = campaign({ faults: indexRange(0, 20_000), parts: 100_000 });
    await expect(simulator.stream(wanted, () => {})).rejects.toThrow(
      /2,000,000,000 simulations.*limit on the ngspice engine is 1,000,000,000/,
    );
    await expect(simulator.run(wanted)).rejects.toThrow(/too-many-values/);
    expect(batches).toEqual([]);
  });

  it("stops a campaign at an engine's error, and serves the next", async () => {
    const { simulator, batches } = fakeSimulator({
      onBatch: (_, number) => number === 2 && Promise.reject(new Error('broken')),
    });
    const long = campaign({ faults: indexRange(0, 1000), parts: 10 });
    await expect(simulator.run(long)).rejects.toThrow('broken');
    const short = campaign({ faults: [1], parts: 1 });
    expect(await simulator.run(short)).toEqual(expected(short));
    expect(batches.length).toBeLessThan(10);
  });

  it('ends at once on an abort, even while a batch hangs', async () => {
    const controller = new AbortController();
    const { simulator, runner } = fakeSimulator({
      signal: controller.signal,
      onBatch: () => new Promise(() => controller.abort()),
    });
    const wanted = campaign({ faults: [1, 2], parts: 2 });
    await expect(simulator.run(wanted)).rejects.toMatchObject({ name: 'AbortError' });
    await expect(simulator.run(wanted)).rejects.toMatchObject({ name: 'AbortError' });
    expect(runner.closed).toBe(true);
  });
});
