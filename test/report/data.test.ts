import { beforeAll, describe, expect, it } from 'vitest';
import { readOutputFolder } from '../../compiler/output/read-folder.js';
import { compile, renderOutputs, writeOutputs } from '../../library.js';
import { scratchFolder } from '../support/files.js';
import { CORNER, filterSpec } from './filter.js';

const gainAt = (frequency, corner = CORNER) => 1 / Math.hypot(1, frequency / corner);
const total = ({ counts, below, above }) => counts.reduce((a, b) => a + b, below + above);
const withoutCounts = (html) => html.replace(/[\d,]+ run, [\d,]+ from the cache/, '');

describe("the report's data", () => {
  let spec, made;
  beforeAll(async () => {
    spec = filterSpec();
    made = await compile(spec, { jobs: 1 });
  });

  it('has the closed form as its response, with and without a fault', () => {
    const [{ x, nominal, low, high, faulty, chosen }] = made.report.responses;
    const factors = { '-50%': 0.5, '+6%': 1.06, '+100%': 2 };
    expect(faulty).toHaveLength(3);
    x.forEach((frequency, i) => {
      expect(nominal[i]).toBeCloseTo(gainAt(frequency), 7);
      expect(low[i] < nominal[i] && nominal[i] < high[i]).toBe(true);
      for (const { id, values } of faulty)
        expect(values[i]).toBeCloseTo(gainAt(frequency, CORNER / factors[id.slice(3)]), 7);
    });
    expect(chosen).toEqual(made.program.steps.map(({ stimulus }) => stimulus.frequency));
  });

  it('counts each graded part once, so that its tails are the yield loss', () => {
    const [{ good, faulty, faults }] = made.report.distributions;
    expect(made.report.distributions).toHaveLength(1);
    expect([total(good), faults, total(faulty)]).toEqual([4000, 6, 6 * 32]);
    // The limits lie at a third and two thirds of the range.
    const inside = good.counts.slice(20, 40).reduce((a, b) => a + b);
    expect(1 - inside / 4000).toBeCloseTo(made.coverage.yieldLoss.value, 9);
  });

  it('has a loss curve that rises, and passes through the graded figures', () => {
    const { lossCurve } = made.report;
    const shares = lossCurve.map(({ coverage }) => coverage);
    expect(shares).toEqual(shares.toSorted());
    expect(shares.at(-1)).toBeGreaterThan(shares[0] + 0.05);
    const own = lossCurve.find(({ yieldLoss }) => yieldLoss === made.coverage.yieldLoss.value);
    expect(own.coverage).toBeCloseTo(made.coverage.coverage.value, 2);
  });

  it("has a pulse's closed form inside its envelope", async () => {
    const step = {
      kind: 'pulse',
      source: 'Vin',
      low: 0,
      high: 1,
      period: '4ms',
      duty: '50%',
      sampleRate: '20kHz',
      observe: ['v(out)'],
    };
    const { report, program } = await compile(filterSpec({ stimuli: { step } }), { jobs: 1 });
    const [{ x, nominal, low, high }] = report.waveforms;
    const [{ settle, stimulus }] = program.steps;
    for (let i = 1; i < 20; i++) {
      const time = ((settle + x[i] + 1e-12) % 4e-3) - stimulus.edgeTime / 2;
      expect(nominal[i]).toBeCloseTo(1 - Math.exp(-time / 1e-4), 2);
    }
    expect({ low, high }).toMatchObject({ low: { length: x.length }, high: { length: x.length } });
    expect(nominal.filter((value, i) => value < (low[i] ?? -1) || value > (high[i] ?? 2))).toEqual(
      [],
    );
  });

  it('gives the same page from the cache, from two workers, and from the folder', async () => {
    const folder = scratchFolder();
    await writeOutputs(made, folder);
    const others = [
      await compile(spec),
      await compile(spec, { cache: false, jobs: 2 }),
      await readOutputFolder(folder),
    ];
    const pageOf = async (compilation) =>
      withoutCounts((await renderOutputs(compilation))['report.html']);
    for (const other of others) expect(await pageOf(other)).toBe(await pageOf(made));
  });
});
