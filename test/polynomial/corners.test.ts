import { describe, expect, it } from 'vitest';
import { compile } from '../../index.js';
import { NOISE, seriesSpec } from '../support/series.js';
import { specFor, testsOf } from '../support/specs.js';

const decision = { limits: 'corners', goal: 'grade' };
const sampling = { goodParts: 2000, faultyParts: 16 };
const faults = [{ kind: 'deviation', on: 'R1', by: ['+50%'] }];
const uniform = (on, by) => ({ on, by, distribution: 'uniform' });
const across = (share, count) =>
  Array.from({ length: count }, (_, i) => 1 - share + (2 * share * i) / (count - 1));

function expectLimits({ low, high }, values) {
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  expect(Math.abs(low - least)).toBeLessThan(0.003 * (most - least));
  expect(Math.abs(high - most)).toBeLessThan(0.003 * (most - least));
}

describe('limits by corners', () => {
  it('match brute force where a resonance peaks inside the box', async () => {
    const netlist = 'series resonance\nVin in 0 0\nR1 in a 10\nL1 a out 10m\nC1 out 0 100n\n';
    const tone = { kind: 'sine', source: 'Vin', amplitude: 1, frequency: 5100, observe: 'v(out)' };
    const { program, coverage } = await compile(
      specFor(netlist, {
        tolerances: [uniform(['R1', 'L1', 'C1'], '5%')],
        stimuli: { tone: { ...tone, measure: ['gain', 'phase'] } },
        ...{ faults, decision, sampling, tester: 'ideal' },
      }),
    );
    const w = 2 * Math.PI * 5100;
    const inverses = across(0.05, 3).flatMap((r) =>
      across(0.05, 201).flatMap((l) =>
        across(0.05, 201).map((c) => [1 - w * w * 1e-9 * l * c, w * 1e-6 * r * c]),
      ),
    );
    const [gain, phase] = testsOf(program);
    expectLimits(
      gain,
      inverses.map(([re, im]) => 1 / Math.hypot(re, im)),
    );
    expectLimits(
      phase,
      inverses.map(([re, im]) => (-180 / Math.PI) * Math.atan2(im, re)),
    );
    expect(coverage.yieldLoss.value).toBe(0);
  });

  it('match every corner of a ladder that has too many to simulate', async () => {
    const rungs = Array.from(
      { length: 8 },
      (_, i) => `R${i + 1} n${i} n${i + 1} 1k\nRs${i} n${i + 1} 0 2k`,
    );
    const { program } = await compile(
      specFor(`ladder\nVin n0 0 0\n${rungs.join('\n')}\n`, {
        tolerances: [uniform('R*', '10%')],
        stimuli: { bias: { kind: 'dc', source: 'Vin', level: 1, observe: 'v(n4)' } },
        ...{ faults, decision, sampling, tester: 'ideal' },
      }),
    );
    const readings = Array.from({ length: 2 ** 16 }, (_, corner) => {
      const factor = (bit) => ((corner >> bit) & 1 ? 1.1 : 0.9);
      let [volts, amperes, tap] = [1, 0, 0];
      for (let rung = 7; rung >= 0; rung--) {
        if (rung === 3) tap = volts;
        amperes += volts / (2e3 * factor(2 * rung));
        volts += amperes * 1e3 * factor(2 * rung + 1);
      }
      return tap / volts;
    });
    expectLimits(testsOf(program)[0], readings);
  });

  it.each([
    [[{ on: 'R*', by: '3%' }], 0.06],
    [[], 0],
  ])('leave room for the noise, with tolerances %j', async (tolerances, reach) => {
    const { program, coverage } = await compile(seriesSpec({ tolerances, decision }));
    const [{ low, high }] = testsOf(program);
    for (const room of [2 - reach - low, high - 2 - reach]) {
      expect(room / NOISE).toBeGreaterThan(3.6);
      expect(room / NOISE).toBeLessThan(4.2);
    }
    expect(coverage.yieldLoss.value).toBeLessThan(0.001);
  });

  it('give a pattern an envelope that holds every part of the box', async () => {
    const pattern = { kind: 'prbs', source: 'Vin', low: 0, high: 1, length: 15, bitRate: 1000 };
    const { coverage } = await compile(
      specFor('low-pass\nVin in 0 0\nR1 in out 1k\nC1 out 0 1u\n', {
        tolerances: [uniform(['R1', 'C1'], '5%')],
        stimuli: { pattern: { ...pattern, observe: 'v(out)' } },
        ...{ faults, decision, sampling },
      }),
    );
    expect(coverage.yieldLoss.value).toBe(0);
    // The time constant of good parts runs from 0.95 squared to 1.05 squared.
    expect(coverage.smallestDetected.R1.up).toBeCloseTo(1.05 ** 2 - 1, 2);
    expect(coverage.smallestDetected.R1.down).toBeCloseTo(0.95 ** 2 - 1, 2);
  });
});
