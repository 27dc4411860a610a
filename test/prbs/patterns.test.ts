import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { listCandidates } from '../../compiler/candidates/list-candidates.js';
import { withWorkbench } from '../../compiler/workbench.js';
import {
  compile,
  createEvaluator,
  loadProject,
  simulateLot,
  verify,
  writeOutputs,
} from '../../index.js';
import { CASES, scratchFolder } from '../support/files.js';
import { idsWith, specFor, testsOf } from '../support/specs.js';
import { hasNgspice } from '../support/tools.js';

const TAU = 1e-4;
const RC = 'RC low-pass, 100 us\nVin in 0 DC 0\nR1 in out 1k\nC1 out 0 100n\n';
const pattern = (keys) => ({
  pattern: {
    kind: 'prbs',
    source: 'Vin',
    low: -1,
    high: 1,
    length: 31,
    bitRate: '10kHz',
    samplesPerBit: 4,
    observe: ['v(out)'],
    ...keys,
  },
});
const rcSpec = (stimulus, keys) =>
  specFor(RC, {
    tolerances: [{ on: ['R1', 'C1'], by: '2%' }],
    faults: [
      { kind: 'deviation', on: 'C1', by: ['-40%', '+50%'] },
      { kind: 'short', on: 'C1' },
    ],
    stimuli: pattern(stimulus),
    decision: { limits: { yieldLoss: '1%' } },
    sampling: { goodParts: 2000 },
    ...keys,
  });

async function rejectedShare(compilation, options) {
  const { evaluate } = createEvaluator(compilation.program);
  let rejected = 0;
  for await (const part of simulateLot(compilation, options))
    rejected += evaluate(part).verdict === 'pass' ? 0 : 1;
  return rejected / options.parts;
}

describe('bessel4', () => {
  it('detects all 20 faults within its budget, and verification agrees', async () => {
    const compilation = await compile(join(CASES, 'bessel4.yaml'));
    expect(idsWith(compilation.coverage, 'detected')).toHaveLength(20);
    expect(compilation.coverage.yieldLoss.value).toBeLessThanOrEqual(0.003);
    if (!hasNgspice()) return;
    const dir = scratchFolder();
    await writeOutputs(compilation, dir);
    expect(await verify(dir, { parts: 60 })).toMatchObject({ agrees: true, unverified: [] });
  });
});

describe('an RC low-pass', () => {
  it('has the closed-form response in the middle of its envelope, at the recorded instants', async () => {
    const [{ stimulus, settle, capture, tests }] = (await compile(rcSpec({ edgeTime: '1ns' })))
      .program.steps;
    const levelOf = (bit) => (stimulus.bits[bit % 31] === '1' ? 1 : -1);
    const responseAt = (time) => {
      let volts = levelOf(0);
      for (let bit = 0; bit * TAU < time; bit++) {
        volts =
          levelOf(bit) + (volts - levelOf(bit)) * Math.exp(-Math.min(TAU, time - bit * TAU) / TAU);
      }
      return volts;
    };
    const { low, high } = tests[0].formula;
    expect(low).toHaveLength(124);
    low.forEach((limit, i) =>
      expect((limit + high[i]) / 2).toBeCloseTo(responseAt(settle + i * capture.interval), 2),
    );
  });

  it.each(['samples', 'slope', 'autocorrelation', 'crosscorrelation', 'digitized'])(
    'is tested by %s',
    async (measure) => {
      const compilation = await compile(rcSpec({ measure: [measure] }));
      expect(idsWith(compilation.coverage, 'detected')).toHaveLength(3);
      expect(await rejectedShare(compilation, { parts: 1500 })).toBeLessThan(0.015);
      expect(await rejectedShare(compilation, { parts: 20, fault: 'C1:+50%' })).toBe(1);
    },
  );

  it('widens the envelope for trigger jitter, and keeps the budget', async () => {
    const widthOf = ({ program }) =>
      Math.max(
        ...testsOf(program)[0].formula.high.map(
          (high, i) => high - testsOf(program)[0].formula.low[i],
        ),
      );
    const steady = await compile(rcSpec({}));
    const jittery = await compile(rcSpec({}, { tester: { noise: { jitter: '2us' } } }));
    expect(widthOf(jittery)).toBeGreaterThan(3 * widthOf(steady));
    expect(await rejectedShare(jittery, { parts: 1500 })).toBeLessThan(0.015);
  });

  it('gives its impulse response from the cross-correlation', async () => {
    const { coverage } = await compile(
      rcSpec({ length: 255, bitRate: '100kHz' }, { sampling: { goodParts: 400, faultyParts: 8 } }),
    );
    const [{ interval, values }] = coverage.patterns[0].impulseResponses;
    for (const lag of [8, 40, 100])
      expect(values[lag] * TAU).toBeCloseTo(Math.exp((-lag * interval) / TAU), 1.5);
  });

  it('counts the instances of each fault, and names the best analysis', async () => {
    const faults = [
      { kind: 'short', on: 'C1', resistance: '1mohm' },
      { kind: 'deviation', on: 'C1', by: ['+0.01%'] },
    ];
    const { program, coverage } = await compile(rcSpec({ measure: ['samples'] }, { faults }));
    const [dead, slight] = coverage.patterns[0].faults;
    // A dead output is outside wherever the envelope leaves out zero, each time by the whole response.
    const { low, high } = testsOf(program)[0].formula;
    const instances = low.filter((limit, i) => limit > 0 || high[i] < 0).length;
    expect(Math.abs(dead.sightings[0].instances - instances)).toBeLessThanOrEqual(2);
    expect(dead.sightings[0].cv / instances).toBeCloseTo(1, 1);
    expect(dead.best).toEqual({ signal: 'v(out)', measure: 'samples' });
    expect(slight).toMatchObject({ best: null, sightings: [{ instances: 0, cv: 0 }] });
  });

  it('samples a long pattern less often in each bit, unless the spec says how often', async () => {
    const samplesOf = async (keys) => {
      const spec = rcSpec({ length: 8191, ...keys }, { faults: [{ kind: 'short', on: 'C1' }] });
      const [{ setting }] = await withWorkbench(await loadProject(spec), {}, listCandidates);
      return setting.capture.count;
    };
    expect(await samplesOf({ samplesPerBit: undefined })).toBe(2 * 8191);
    expect(await samplesOf({ samplesPerBit: 5 })).toBe(5 * 8191);
  });

  it('rests for a period first where a clock hides its settling time', async () => {
    const restOf = async (keys) => {
      const netlist = `${RC}Vclk clk 0 PULSE(0 5 0 1u 1u 49u 100u)\nB1 gated 0 V=v(out)*v(clk)\n`;
      const spec = specFor(netlist, {
        faults: [{ kind: 'short', on: 'C1' }],
        stimuli: pattern({ observe: ['v(gated)'], ...keys }),
      });
      const [{ setting }] = await withWorkbench(await loadProject(spec), {}, listCandidates);
      return setting.rest;
    };
    expect(await restOf({})).toBeCloseTo(31 * TAU, 9);
    expect(await restOf({ settle: '1ms' })).toBeUndefined();
  });

  it('takes the shortest pattern, at a rate where the faults show', async () => {
    const choices = { length: [7, 31, 127], bitRate: { from: '100Hz', to: '100MHz' } };
    const faults = [{ kind: 'deviation', on: 'C1', by: ['+10%'] }];
    const { program, coverage } = await compile(
      rcSpec(choices, { faults, tester: { noise: { voltage: '2mV' } } }),
    );
    const [{ stimulus }] = program.steps;
    expect(stimulus.length).toBe(7);
    expect(stimulus.bitRate * TAU).toBeGreaterThan(0.3);
    expect(stimulus.bitRate * TAU).toBeLessThan(10);
    expect(coverage.faults[0].status).toBe('detected');
  });
});

describe.skipIf(!hasNgspice())('a comparator behind the filter', () => {
  it('masks the samples on its edges, and keeps the budget on the rest', async () => {
    const compilation = await compile(
      specFor(`${RC}B1 logic 0 V=2.5+2.5*tanh(200*v(out))\nRl logic 0 1k\n`, {
        tolerances: [{ on: ['R1', 'C1'], by: '15%' }],
        faults: [{ kind: 'deviation', on: 'C1', by: ['+200%'] }],
        stimuli: pattern({ length: 7, samplesPerBit: 10, observe: ['v(logic)'] }),
        decision: { limits: { yieldLoss: '3%' } },
        sampling: { goodParts: 300 },
      }),
    );
    const { low, high } = testsOf(compilation.program)[0].formula;
    const masked = low.filter((limit) => limit === null).length;
    expect(masked).toBeGreaterThan(0);
    expect(masked).toBeLessThan(25);
    expect(Math.max(...high.map((limit, i) => limit - low[i]))).toBeLessThan(0.1);
    expect(compilation.coverage.yieldLoss.low).toBeLessThan(0.03);
    expect(compilation.coverage.faults[0].status).toBe('detected');
  });
});

describe.skipIf(!hasNgspice())('a level that jumps on one good part in fifty', () => {
  it('does not widen the limits of the test beside it', async () => {
    // R1 has a sigma of 1%, so v(mid) has one of 2.5 mV, and v(flag) flips at 2 sigma.
    const netlist = `Divider with a flag\nVin in 0 DC 1\nR1 in mid 1k\nR2 mid 0 1k\nB1 flag 0 V=v(mid) > 0.505 ? 5 : 0\nRl flag 0 1k\n`;
    const { program } = await compile(
      specFor(netlist, {
        tolerances: [{ on: 'R1', by: '3%' }],
        faults: [{ kind: 'open', on: 'R2' }],
        stimuli: { bias: { kind: 'dc', source: 'Vin', level: 1, observe: ['v(mid)', 'v(flag)'] } },
        decision: { limits: { yieldLoss: '1.5%' }, goal: 'grade' },
        sampling: { goodParts: 240, faultyParts: 8 },
      }),
    );
    const [mid, flag] = testsOf(program);
    expect(flag.high).toBeGreaterThanOrEqual(5);
    expect((mid.high - mid.low) / 2).toBeLessThan(5 * 2.5e-3);
  });
});
