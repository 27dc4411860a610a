import { describe, expect, it } from 'vitest';
import { compile } from '../../index.js';
import { idsWith, specFor, testsOf } from '../support/specs.js';

const LOW_PASS = 'low-pass\nVin in 0 0\nR1 in out 1k\nR2 out 0 3k\nC1 out 0 100n\n';
const drive = (keys) => ({ s: { source: 'Vin', observe: 'v(out)', ...keys } });
const codesOf = ({ warnings = [] }) => warnings.map(({ code }) => code);
const compiled = (keys) =>
  compile(
    specFor(LOW_PASS, {
      tolerances: [{ on: ['R*', 'C*'], by: '1%' }],
      faults: [{ kind: 'deviation', on: ['R1', 'C1'], by: ['4%', '50%'] }],
      sampling: { goodParts: 2000, faultyParts: 64 },
      ...keys,
    }),
  );

describe('limits within a share of the reading', () => {
  const limits = { within: '5%' };

  it('are not put on a tone that is lost in the noise', async () => {
    const frequency = ['5kHz', '50MHz'];
    const stimuli = drive({ kind: 'sine', amplitude: '100mV', frequency });
    const { program, coverage } = await compiled({ stimuli, decision: { limits } });
    expect(program.steps.map(({ stimulus }) => stimulus.frequency)).toEqual([5000]);
    expect(coverage.yieldLoss.value).toBe(0);
    expect(idsWith(coverage, 'detected')).toEqual(['R1:+50%', 'C1:+50%']);
  });

  it('are not put on a level that reads zero', async () => {
    const stimuli = drive({ kind: 'dc', level: { from: '-1V', to: '1V' } });
    const { coverage } = await compiled({ stimuli, decision: { limits } });
    expect(coverage.yieldLoss.value).toBe(0);
    expect(idsWith(coverage, 'detected')).toEqual(['R1:+50%']);
  });

  it('are refused where zero is the only reading, and graded with a warning', async () => {
    const stimuli = drive({ kind: 'dc', level: '0V' });
    await expect(compiled({ stimuli, decision: { limits } })).rejects.toThrow(/nominally zero/);
    const { coverage } = await compiled({ stimuli, decision: { limits, goal: 'grade' } });
    expect(coverage.yieldLoss.value).toBe(1);
    expect(codesOf(coverage)).toEqual(expect.arrayContaining(['unfit-test', 'high-yield-loss']));
  });
});

describe('a yield budget', () => {
  const pulse = { kind: 'pulse', low: '0V', high: '1V', period: '1ms' };

  it('leaves room and warns where nothing varies', async () => {
    const { program, coverage } = await compiled({
      tolerances: undefined,
      tester: 'ideal',
      stimuli: drive({ kind: 'sweep', from: '-1V', to: '1V' }),
      decision: { goal: 'grade' },
    });
    const slope = testsOf(program).find(({ name }) => name.includes('a1'));
    expect(slope.low).toBeLessThan(0.75 - 1e-6);
    expect(slope.high).toBeGreaterThan(0.75 + 1e-6);
    expect(coverage.yieldLoss.value).toBe(0);
    expect(codesOf(coverage)).toContain('no-spread');
  });

  it.each(['samples', 'wavelet'])('holds for %s behind a coarse converter', async (measure) => {
    const { coverage } = await compiled({
      stimuli: drive({ ...pulse, measure }),
      tester: { converter: { bits: 7, from: '-10V', to: '10V' }, accuracy: '20mV' },
    });
    expect(coverage.yieldLoss.low).toBeLessThan(0.003);
    expect(idsWith(coverage, 'detected')).toContain('R1:+50%');
  });
});
