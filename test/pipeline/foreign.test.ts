import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compile } from '../../index.js';
import { SHARED } from '../support/files.js';
import { idsWith, specFor, testsOf } from '../support/specs.js';
import { hasNgspice, hasShared } from '../support/tools.js';

describe.skipIf(!hasShared() || !hasNgspice())(
  "ngspice's RCA 3040 amplifier, from ../shared",
  () => {
    it('compiles untouched, with transistor faults', async () => {
      const { program, coverage } = await compile(
        specFor('', {
          circuit: { netlist: join(SHARED, 'netlists/ng-rca3040/rca3040.cir') },
          tolerances: [{ on: 'r*', by: '1%' }],
          faults: [{ kind: 'transistor', on: 'q*' }],
          stimuli: {
            bias: { kind: 'dc', source: 'vin', level: 0, observe: ['v(16)', 'i(vcc)'] },
            tone: {
              kind: 'sine',
              source: 'vin',
              amplitude: '1mV',
              frequency: '1kHz',
              observe: ['v(16)'],
            },
          },
          decision: { goal: 'grade', limits: { yieldLoss: '2%' } },
          sampling: { goodParts: 320, faultyParts: 32 },
        }),
      );
      const meanOf = (name) => testsOf(program).find((test) => test.name === name).expected.mean;
      expect(meanOf('bias_dc_v_16')).toBeCloseTo(6.389, 1);
      expect(20 * Math.log10(meanOf('tone_gain_v_16'))).toBeCloseTo(41.0, 0);
      expect(coverage.faults).toHaveLength(66);
      // q7 and q8 are wired as diodes.
      expect(idsWith(coverage, 'excluded')).toEqual(['q7:bc-short', 'q8:bc-short']);
      expect(coverage.coverage.value).toBeGreaterThan(0.9);
    });
  },
);
