import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compile } from '../../index.js';
import { CASES } from '../support/files.js';
import { specFor, testsOf, variantOf } from '../support/specs.js';
import { hasNgspice } from '../support/tools.js';

const tone = (keys) => ({
  tone: {
    kind: 'sine',
    source: 'Vin',
    amplitude: 1,
    frequency: 1000,
    observe: ['v(out)'],
    ...keys,
  },
});
const FEW = { goodParts: 200, faultyParts: 32 };

describe('unstable linear circuits', () => {
  it("reports bessel4's three unstable faults, and no other", async () => {
    const { coverage } = await compile(
      variantOf(join(CASES, 'bessel4.yaml'), { stimuli: tone({ frequency: '10kHz' }) }),
    );
    const unstable = coverage.faults.filter((fault) => fault.unstable);
    expect(unstable.map(({ id }) => id)).toEqual(['R8:100k', 'R7:10k', 'bridge:n2:0']);
    for (const fault of unstable)
      expect(fault).toMatchObject({
        status: 'detected',
        reason: expect.stringContaining('unstable'),
      });
  });

  // With R2 at 1k the pole lies at -1000/s and the DC level is 1 V. At 1k/3 they are +1000/s and -1 V:
  // the gain is the same at every frequency, so a steady-state solution would pass the part.
  const MIRROR =
    'a pole and its mirror image\nVin in 0 DC 0\nG1 0 out in 0 1m\nR1 out 0 500\nC1 out 0 1u\nE1 twice 0 out 0 2\nR2 twice out 1k\n';

  it('rejects a fault whose steady-state gain is that of a good part', async () => {
    const faults = [{ kind: 'deviation', on: 'R2', to: [1000 / 3] }];
    const { coverage } = await compile(
      specFor(MIRROR, { faults, stimuli: tone({ frequency: 100 }) }),
    );
    expect(coverage.faults[0]).toMatchObject({ status: 'detected', unstable: true });
  });

  it('stops on a good circuit that is unstable', async () => {
    const spec = specFor(MIRROR.replace('out 1k', 'out 300'), {
      faults: [{ kind: 'open', on: 'C1' }],
      stimuli: tone(),
    });
    await expect(compile(spec)).rejects.toThrow(/good circuit is unstable/);
  });
});

describe('settling', () => {
  const RC = 'RC low-pass, 1 ms\nVin in 0 DC 0\nR1 in out 1k\nC1 out 0 1u\n';

  it('waits for a DC level to come within 0.01%, and counts it as tester time', async () => {
    const stimuli = { level: { kind: 'dc', source: 'Vin', level: 1, observe: ['v(out)'] } };
    const tester = { timing: { step: '2ms', reading: '1ms' } };
    const { program } = await compile(
      specFor(RC, { faults: [{ kind: 'short', on: 'C1' }], stimuli, tester }),
    );
    const [{ settle, seconds }] = program.steps;
    expect(settle / (Math.log(1e4) * 1e-3)).toBeCloseTo(1, 0.7);
    expect(seconds).toBeCloseTo(settle + 0.003, 9);
  });

  it('sets limits from the transient where the user reads before the part has settled', async () => {
    const stimuli = tone({ frequency: '100Hz', measure: ['dc'], settle: 0 });
    const { program, coverage } = await compile(
      specFor(RC, { faults: [{ kind: 'open', on: 'C1' }], stimuli }),
    );
    // The start-up term is wt/(1 + wt^2) exp(-t/tau), averaged over 64 samples of one period.
    const wt = 0.2 * Math.PI;
    const mean = (wt / (1 + wt ** 2)) * ((1 - Math.exp(-10)) / (1 - Math.exp(-10 / 64)) / 64);
    expect(testsOf(program)[0].expected.mean).toBeCloseTo(mean, 4);
    expect(coverage.largeSignalSteps).toEqual(['tone']);
  });
});

describe.skipIf(!hasNgspice())('circuits that clip', () => {
  const limiter = (rail) =>
    `limiter\nVin in 0 DC 0\nIr 0 rail 1m\nRr rail 0 ${rail}k\nB1 out 0 V=max(-v(rail), min(v(rail), v(in)))\nRl out 0 1k\n`;
  const faults = [{ kind: 'deviation', on: 'Rr', by: ['-75%'] }];

  it('catches a fault that only a transient shows', async () => {
    const keys = {
      faults,
      stimuli: tone({ measure: ['rms'] }),
      sampling: FEW,
      decision: { goal: 'grade' },
    };
    const { coverage } = await compile(specFor(limiter(2), keys));
    expect(coverage.largeSignalSteps).toEqual([]);
    expect(coverage.faults[0].status).toBe('detected');
  });

  it('sets the limits from the transient where the good circuit clips', async () => {
    const { program, coverage } = await compile(
      specFor(limiter(0.5), { faults, stimuli: tone(), sampling: FEW }),
    );
    // The describing function of a limiter at half the amplitude. The small-signal gain is 1.
    const gain = (2 / Math.PI) * (Math.asin(0.5) + 0.5 * Math.sqrt(0.75));
    expect(testsOf(program)[0].expected.mean).toBeCloseTo(gain, 2);
    expect(coverage.largeSignalSteps).toEqual(['tone']);
  });

  it('takes an amplitude short of distortion, and drops an offset at the knee', async () => {
    const stimuli = tone({ amplitude: { from: '10mV', to: '10V' }, offset: [0, 0.5, -0.1] });
    const keys = { faults: [{ kind: 'short', on: 'Rr' }], stimuli, sampling: FEW };
    const { program, coverage } = await compile(specFor(limiter(0.5), keys));
    expect(program.steps[0].stimulus.amplitude).toBe(0.5);
    expect(coverage.warnings.find(({ code }) => code === 'offset-not-linear').message).toContain(
      '500 mV',
    );
  });
});

describe.skipIf(!hasNgspice())('the good circuit', () => {
  it('draws a warning where its output sits on a rail', async () => {
    const netlist = readFileSync(join(CASES, 'cmos-lowpass.cir'), 'utf8').replace('DC 0', 'DC -8');
    const keys = {
      faults: [{ kind: 'short', on: 'R2' }],
      stimuli: tone({ amplitude: 0.1, measure: ['dc'] }),
      sampling: FEW,
    };
    const { coverage } = await compile(specFor(netlist, keys));
    expect(coverage.warnings.find(({ code }) => code === 'on-a-rail').message).toMatch(
      /v\(out\).*Vdd/,
    );
  });

  it('stops the compile where it has no operating point', async () => {
    const netlist =
      'two sources in a loop\nVin in 0 1\nV2 in 0 2\nD1 in out d\nR1 out 0 1k\n.model d d\n';
    const spec = specFor(netlist, { faults: [{ kind: 'open', on: 'R1' }], stimuli: tone() });
    await expect(compile(spec)).rejects.toThrow(/good circuit has no operating point|loop/);
  });
});
