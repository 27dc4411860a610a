import { describe, expect, it } from 'vitest';
import { compile } from '../../index.js';
import { specFor } from '../support/specs.js';
import { hasNgspice } from '../support/tools.js';

const HUM = 'hum\nVin in 0 1\nVh h 0 SIN(0 1 50)\nR1 in out 1k\nR2 out h 1k\nC1 out 0 100n\n';
const graded = (netlist, stimulus) =>
  compile(
    specFor(netlist, {
      stimuli: { s: { source: 'Vin', observe: 'v(out)', ...stimulus } },
      decision: { goal: 'grade', limits: { sigma: 4 } },
      sampling: { goodParts: 10 },
    }),
  );
/** The time constants in which an exponential falls to 0.01%. */
const NEPERS = Math.log(1e4);

describe('the wait of a DC step', () => {
  it('outlasts the ringing of a sharp resonance', async () => {
    const ringing = 'tank\nVin in 0 1\nR1 in a 0.1\nL1 a out 1m\nC1 out 0 1u\n';
    const { program } = await graded(ringing, { kind: 'dc' });
    const nepers = program.steps[0].settle / ((2 * 1e-3) / 0.1);
    expect(nepers).toBeGreaterThan(0.9 * NEPERS);
    expect(nepers).toBeLessThan(1.3 * NEPERS);
  });

  it.skipIf(!hasNgspice())('is found with the clocks standing still', async () => {
    const { program } = await graded(HUM, { kind: 'dc' });
    expect(program.steps[0].settle / (500 * 100e-9) / NEPERS).toBeCloseTo(1, 0.7);
  });
});

describe('the wait of a tone', () => {
  it.skipIf(!hasNgspice())('stays short, with a warning, where a clock beats with it', async () => {
    const tone = { kind: 'sine', frequency: '1kHz', amplitude: '1V' };
    const { program, coverage } = await graded(HUM, tone);
    expect(program.steps[0].settle).toBeLessThan(0.2);
    expect(coverage.warnings.map(({ code }) => code)).toContain('not-settled');
  });
});
