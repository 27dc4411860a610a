import {
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { indexRange } from '../../compiler/simulation/region.js';
import { scratchFolder } from '../support/files.js';
import { campaign, expected, fakeSimulator, runOnce, simulationsOf } from './fake-runner.js';

const packsIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.pack'))
    .map((name) => join(folder, name));
const bytesIn = (folder) => packsIn(folder).reduce((sum, file) => sum + statSync(file).size, 0);
const someFail = (fault, part, analysis) =>
  (fault + part + analysis) % 5 === 0 ? { reason: `${fault} ${part} ${analysis}` } : undefined;
const ordinary = campaign({ faults: indexRange(0, 12), parts: 8, analyses: [1, 2] });

describe('the cache', () => {
  it('simulates each fault and analysis once, in any series of campaigns', async () => {
    const shapes = fc.record({
      faults: fc.array(fc.nat(7), { maxLength: 6 }),
      parts: fc.constantFrom(3, 7),
      analyses: fc.array(fc.nat(3), { maxLength: 3 }),
    });
    const paces = fc.constantFrom(1e-4, 0.3);
    await fc.assert(
      fc.asyncProperty(fc.array(shapes, { minLength: 4 }), paces, async (series, pace) => {
        const options = { cacheDir: scratchFolder(), pace, failure: someFail };
        let seen = new Set();
        for (const { faults, parts, analyses } of series) {
          const cells = faults.flatMap((fault) =>
            analyses.map((one) => `${fault} ${parts} ${one}`),
          );
          const fresh = cells.filter((cell) => !seen.has(cell));
          seen = new Set([...seen, ...cells]);
          const wanted = campaign({ faults, parts, analyses });
          const { result, run, reused } = await runOnce(wanted, options);
          expect(result).toEqual(expected(wanted, someFail));
          // The even analyses have two frequencies.
          expect(run).toBe(parts * (fresh.length + fresh.filter((c) => /[02]$/.test(c)).length));
          expect(run + reused).toBe(simulationsOf(wanted));
        }
      }),
      { seed: 2, numRuns: 30 },
    );
  });

  it('simulates only the rows that are wanted, and each of them once', async () => {
    const cacheDir = scratchFolder();
    const whole = expected(ordinary, someFail).values;
    const [rows, perRow] = [12 * 8, simulationsOf(ordinary) / (12 * 8)];
    const width = whole.length / rows;
    const seen = new Set();
    for (const every of [6, 4, 200, 1]) {
      const wanted = indexRange(0, rows).filter((row) => (row + 1) % every === 0);
      const only = (fault, part) => wanted.includes(fault * 8 + part);
      const options = { cacheDir, failure: someFail };
      const { result, run, reused } = await runOnce({ ...ordinary, only }, options);
      const pick = (values) => wanted.map((row) => values.slice(row * width, (row + 1) * width));
      expect(pick(result.values)).toEqual(pick(whole));
      expect(run).toBe(perRow * wanted.filter((row) => !seen.has(row)).length);
      expect(run + reused).toBe(perRow * wanted.length);
      for (const row of wanted) seen.add(row);
    }
  });

  it('finds its entries when a new fault moves the edges of the blocks', async () => {
    const options = { cacheDir: scratchFolder(), engine: 'linear', pace: 1e-6 };
    await runOnce(campaign({ faults: indexRange(1, 64), parts: 9, samples: 4096 }), options);
    const wanted = campaign({ faults: indexRange(0, 65), parts: 9, samples: 4096 });
    const { result, run } = await runOnce(wanted, options);
    expect(run).toBe(9);
    expect(
      Buffer.from(result.values.buffer).equals(Buffer.from(expected(wanted).values.buffer)),
    ).toBe(true);
  });

  it('misses when a part or a probe differs', async () => {
    const cacheDir = scratchFolder();
    await runOnce(ordinary, { cacheDir });
    const parts = { count: 8, values: ordinary.parts.values.with(7, 99) };
    for (const change of [{ parts }, { probes: [{ plus: 2, minus: 0 }] }]) {
      expect((await runOnce({ ...ordinary, ...change }, { cacheDir })).reused).toBe(0);
    }
  });

  it('goes on from the finished batches after an interruption', async () => {
    const cacheDir = scratchFolder();
    const controller = new AbortController();
    const { simulator } = fakeSimulator({
      cacheDir,
      pace: 0.3,
      signal: controller.signal,
      onBatch: (_, number) => number === 20 && controller.abort(),
    });
    await expect(simulator.run(ordinary)).rejects.toThrow();
    const { result, reused } = await runOnce(ordinary, { cacheDir });
    expect(reused).toBe(simulator.counts.run);
    expect(reused).toBeGreaterThan(0);
    expect(result).toEqual(expected(ordinary));
  });

  it('never keeps a time-out', async () => {
    const cacheDir = scratchFolder();
    const failure = (fault) => (fault === 3 ? { reason: 'timed out', transient: true } : undefined);
    await runOnce(ordinary, { cacheDir, failure });
    const { result, run } = await runOnce(ordinary, { cacheDir });
    expect(result).toEqual(expected(ordinary));
    expect(run).toBe(simulationsOf(ordinary) / 12);
  });

  it('simulates again whatever is damaged or cut short, and then has it', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(999), fc.boolean(), async (place, cut) => {
        const cacheDir = scratchFolder();
        await runOnce(ordinary, { cacheDir });
        const [pack] = packsIn(cacheDir);
        const bytes = readFileSync(pack);
        const at = Math.floor((place / 1000) * bytes.length);
        bytes[at] ^= 0x10;
        if (cut) truncateSync(pack, at);
        else writeFileSync(pack, bytes);
        const { result, run } = await runOnce(ordinary, { cacheDir });
        expect(result).toEqual(expected(ordinary));
        expect(run).toBeGreaterThan(0);
        expect((await runOnce(ordinary, { cacheDir })).run).toBe(0);
      }),
      { seed: 3, numRuns: 30 },
    );
  });

  it('serves two runs at once, and packs each into one file', async () => {
    const cacheDir = scratchFolder();
    const runs = await Promise.all([1, 2].map(() => runOnce(ordinary, { cacheDir, pace: 0.3 })));
    runs.push(await runOnce(ordinary, { cacheDir }));
    for (const { result } of runs) expect(result).toEqual(expected(ordinary));
    expect(runs[2].run).toBe(0);
    expect(packsIn(cacheDir)).toHaveLength(2);
  });

  it('keeps to its size by evicting what was used longest ago, and only its own', async () => {
    const cacheDir = scratchFolder({ 'batches/notes/mine.txt': 'mine' });
    const options = { cacheDir, cacheSize: 2e6, pace: 1e-6 };
    const [a, b, c] = [10, 11, 12].map((parts) => campaign({ faults: [1], parts, samples: 9000 }));
    await runOnce(a, options);
    await runOnce(b, options);
    for (const pack of packsIn(cacheDir)) utimesSync(pack, 1e9, 1e9);
    await runOnce(a, options);
    await runOnce(c, options);
    expect(bytesIn(cacheDir)).toBeLessThanOrEqual(2e6);
    expect((await runOnce(a, options)).run).toBe(0);
    expect((await runOnce(c, options)).run).toBe(0);
    expect((await runOnce(b, options)).run).toBeGreaterThan(0);
    expect(existsSync(join(cacheDir, 'batches/notes/mine.txt'))).toBe(true);
  });

  it('says once that it cannot be written, and fails nothing', async () => {
    const notes = [];
    const cacheDir = join(scratchFolder({ file: '' }), 'file');
    const { result } = await runOnce(ordinary, { cacheDir, onNote: (text) => notes.push(text) });
    expect(result).toEqual(expected(ordinary));
    expect(notes).toEqual([expect.stringContaining('ENOTDIR')]);
  });
});

describe('a remembered conclusion', () => {
  async function conclude(premises, options) {
    const { simulator } = fakeSimulator(options);
    let worked = false;
    const value = await simulator.remember(premises, async () => {
      worked = true;
      return (await simulator.run(ordinary)).values.slice(0, 3);
    });
    await simulator.close();
    return { value, worked, ...simulator.counts };
  }

  it('stands in for its work until a premise changes', async () => {
    const options = { cacheDir: scratchFolder() };
    const { value, run } = await conclude({ limit: 0 }, options);
    expect(await conclude({ limit: 0 }, options)).toEqual({
      value,
      worked: false,
      run: 0,
      reused: run,
    });
    for (const limit of [-0, null, NaN, Infinity, new Map([[1, 2]]), new Map([[1, 3]])]) {
      expect(await conclude({ limit }, options)).toMatchObject({ worked: true, run: 0 });
    }
  });

  it('is not kept where a simulation timed out', async () => {
    const cacheDir = scratchFolder();
    await conclude({}, { cacheDir, failure: () => ({ reason: 'timed out', transient: true }) });
    expect((await conclude({}, { cacheDir })).value).toEqual(expected(ordinary).values.slice(0, 3));
  });
});
