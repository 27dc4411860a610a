// The expected values are those of the cases' README, worked out with ngspice and closed forms.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compile } from '../../index.js';
import { CASES } from '../support/files.js';
import { idsWith, testsOf, variantOf } from '../support/specs.js';
import { hasNgspice } from '../support/tools.js';

const bridges = (pairs) => pairs.map((pair) => `bridge:${pair}`);
const AMONG_IDEAL_SOURCES = bridges(['1:3', '1:5', '1:7', '3:5', '3:7', '5:7']);

describe('biquad-grade', () => {
  const engines = hasNgspice() ? ['linear', 'ngspice'] : ['linear'];

  it.each(engines)('detects the 34 faults on the %s engine', async (engine) => {
    const { program, coverage } = await compile(join(CASES, 'biquad-grade.yaml'), { engine });
    const [test] = testsOf(program);
    expect(testsOf(program)).toHaveLength(1);
    expect(test.low).toBeCloseTo(0.95 * 0.195108, 6);
    expect(test.high).toBeCloseTo(1.05 * 0.195108, 6);
    expect(coverage.faults).toHaveLength(46);
    expect(coverage.coverage.value).toBeCloseTo(34 / 46, 12);
    expect(idsWith(coverage, 'undetected').sort()).toEqual(
      [
        'Rd:+20%',
        'R1:-20%',
        'R1:+20%',
        ...bridges(['2:4', '2:6', '4:6']),
        ...AMONG_IDEAL_SOURCES,
      ].sort(),
    );
  });

  it('has the nominal phase', async () => {
    const tone = {
      kind: 'sine',
      source: 'Vin',
      amplitude: 1,
      frequency: 1875,
      observe: ['v(7)'],
      measure: ['phase'],
    };
    const { program } = await compile(
      variantOf(join(CASES, 'biquad-grade.yaml'), { stimuli: { tone } }),
    );
    expect(testsOf(program)[0].expected.mean).toBeCloseTo(27.369, 3);
  });
});

describe('biquad', () => {
  it('detects 38 faults with two frequencies, within the yield budget', async () => {
    const { program, coverage } = await compile(join(CASES, 'biquad.yaml'));
    expect(program.steps).toHaveLength(2);
    expect(idsWith(coverage, 'detected')).toHaveLength(38);
    expect(idsWith(coverage, 'partial')).toEqual(bridges(['2:4', '4:6']));
    expect(idsWith(coverage, 'undetected')).toEqual(AMONG_IDEAL_SOURCES);
    expect(coverage.yieldLoss.low).toBeLessThan(0.003);
    expect(coverage.yieldLoss.value).toBeGreaterThan(0.0015);
    expect(coverage.selection).toMatchObject({
      optimal: true,
      lowerBound: coverage.selection.cost,
    });
  });
});

describe('cmos-lowpass', () => {
  const path = join(CASES, 'cmos-lowpass.yaml');
  const levels = { kind: 'dc', source: 'Vin', level: [-3, 0, 3], observe: ['v(out)', 'i(Vdd)'] };

  for (const engine of ['ngspice', 'embedded']) {
    it.skipIf(engine === 'ngspice' && !hasNgspice())(
      `has its DC readings on ${engine}`,
      async () => {
        const asWritten = {
          stimuli: { levels },
          tolerances: [],
          tester: 'ideal',
          decision: { goal: 'grade', limits: { within: '5%' } },
        };
        const { program, coverage } = await compile(variantOf(path, asWritten), { engine });
        const steps = program.steps.toSorted((a, b) => a.stimulus.level - b.stimulus.level);
        const readings = (signal) =>
          steps.map(({ tests }) => tests.find((test) => test.signal === signal).expected.mean);
        readings('v(out)').forEach((volts, i) =>
          expect(volts).toBeCloseTo([2.99942, 0.00013, -2.99911][i], 4),
        );
        readings('i(Vdd)').forEach((amps, i) =>
          expect(amps * 1e6).toBeCloseTo([-176.71, -139.92, -103.99][i], 1),
        );
        expect(coverage.faults).toHaveLength(50);
        expect(idsWith(coverage, 'excluded')).toEqual(['X1.M3:gd-short', 'X1.M8:gd-short']);
        expect(idsWith(coverage, 'unknown')).toEqual([]);
      },
    );
  }
});
