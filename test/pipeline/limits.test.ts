import { describe, expect, it } from 'vitest';
import { compile } from '../../index.js';
import { Random } from '../../compiler/statistics/random.js';
import { NOISE, seriesSpec, trueRejects } from '../support/series.js';
import { specFor, testsOf } from '../support/specs.js';

const SIGMA = Math.hypot(0.01, 0.01, NOISE);
const limitsUnder = async (keys) => testsOf((await compile(seriesSpec(keys))).program)[0];

describe('limit rules', () => {
  it('sigma counts the tolerances and the noise', async () => {
    const { low, high } = await limitsUnder({ decision: { limits: { sigma: 4 } } });
    expect((high - low) / (8 * SIGMA)).toBeCloseTo(1, 1.6);
    expect((high + low) / 2).toBeCloseTo(2, 3);
  });

  it('within is a share of the nominal reading, or an amount', async () => {
    const share = await limitsUnder({ decision: { limits: { within: '5%' } } });
    const amount = await limitsUnder({ decision: { limits: { within: '30mV' } } });
    [share.low, share.high, amount.low, amount.high].forEach((limit, i) =>
      expect(limit).toBeCloseTo([1.9, 2.1, 1.97, 2.03][i], 9),
    );
  });

  it('low and high stay as written, and may be one-sided', async () => {
    const { program, coverage } = await compile(
      seriesSpec({ decision: { limits: { high: '2.03V' } } }),
    );
    expect(testsOf(program)[0]).toMatchObject({ low: null, high: 2.03 });
    expect(coverage.yieldLoss.value).toBeCloseTo(trueRejects({ low: 0, high: 2.03 }), 2.5);
    expect(coverage.faults.find(({ id }) => id === 'R1:-5%').status).toBe('undetected');
  });

  it('refuses limits that the nominal part fails', async () => {
    await expect(
      compile(seriesSpec({ decision: { limits: { low: '3V', high: '4V' } } })),
    ).rejects.toThrow(/nominal good part fails.*2 V/);
  });

  it("widens by the tester's accuracy, so that the worst tester keeps the budget", async () => {
    const plain = await limitsUnder({});
    const guarded = await limitsUnder({
      tester: { noise: { voltage: NOISE }, accuracy: { voltage: '20mV' } },
    });
    expect(plain.low - guarded.low).toBeCloseTo(0.02, 3);
    expect(guarded.high - plain.high).toBeCloseTo(0.02, 3);
    expect(trueRejects({ low: guarded.low + 0.02, high: guarded.high + 0.02 })).toBeLessThan(0.003);
  });

  it('says so where the parts are too few to prove the budget', async () => {
    const keys = { decision: { limits: { yieldLoss: '0.01%' } }, sampling: { goodParts: 500 } };
    const { program, coverage } = await compile(seriesSpec(keys));
    expect(coverage.warnings.map(({ code }) => code)).toContain('budget-extrapolated');
    expect(trueRejects(testsOf(program)[0])).toBeLessThan(0.0001);
  });
});

describe('a yield budget for the whole program', () => {
  const LADDER = 'ladder\nVin in 0 DC 1\nR1 in a 1k\nR2 a b 1k\nR3 b 0 1k\n';

  it('holds for correlated, skewed readings, by an independent Monte Carlo', async () => {
    const { program } = await compile(
      specFor(LADDER, {
        tolerances: [{ on: 'R*', by: '60%', distribution: 'uniform' }],
        faults: [{ kind: 'open', on: 'R1' }],
        stimuli: {
          bias: { kind: 'dc', source: 'Vin', level: 1, observe: ['v(a)', 'v(b)', 'i(Vin)'] },
        },
        tester: 'ideal',
        decision: { goal: 'grade', limits: { yieldLoss: '1%' } },
      }),
    );
    const random = new Random('independent');
    const parts = 200_000;
    let rejected = 0;
    for (let part = 0; part < parts; part++) {
      const [r1, r2, r3] = [0, 1, 2].map(() => 400 + 1200 * random.uniform());
      const amps = 1 / (r1 + r2 + r3);
      const readings = { 'v(a)': amps * (r2 + r3), 'v(b)': amps * r3, 'i(Vin)': -amps };
      if (
        testsOf(program).some(
          ({ signal, low, high }) => readings[signal] < low || readings[signal] > high,
        )
      )
        rejected++;
    }
    expect(testsOf(program)).toHaveLength(3);
    expect(rejected / parts).toBeLessThan(0.01);
    expect(rejected / parts).toBeGreaterThan(0.006);
  });

  it('keeps a phase near 180 degrees in one piece', async () => {
    const inverter = 'inverter\nVin in 0 DC 0\nR1 in a 1k\nC1 a 0 1n\nE1 out 0 a 0 -1\n';
    const { program, coverage } = await compile(
      specFor(inverter, {
        faults: [{ kind: 'deviation', on: 'C1', to: ['1uF'] }],
        stimuli: {
          tone: {
            kind: 'sine',
            source: 'Vin',
            amplitude: '10mV',
            frequency: 100,
            observe: ['v(out)'],
            measure: ['phase'],
          },
        },
      }),
    );
    const [{ low, high }] = testsOf(program);
    // The noise of 100 uV on 10 mV is 0.573 degrees, and the budget is a little over three of them.
    expect((high - low) / 2 / 0.573).toBeCloseTo(3.05, 0.5);
    expect(coverage.yieldLoss.value).toBeLessThan(0.004);
    expect(coverage.coverage.value).toBe(1);
  });
});
