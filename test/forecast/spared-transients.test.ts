import { describe, expect, it, vi } from 'vitest';
import { SpiceEngine } from '../../compiler/engines/spice/spice-engine.js';
import { compile } from '../../index.js';
import { scratchFolder } from '../support/files.js';
import { specFor, testsOf, variantOf } from '../support/specs.js';
import { hasNgspice } from '../support/tools.js';

/** A compile, and the transients that it ran: how many, and how many samples of them. */
async function compileCounting(spec, exhaustive) {
  const spy = vi.spyOn(SpiceEngine.prototype, 'simulate');
  const compiled = await compile(spec, { exhaustive, cache: false });
  const runs = spy.mock.calls.flatMap(([{ faults, parts, analyses }]) =>
    analyses
      .filter(({ kind }) => kind === 'transient')
      .flatMap(({ count, until = count }) =>
        faults.flatMap((edits) => Array(parts.count).fill({ isGood: edits.length === 0, until })),
      ),
  );
  spy.mockRestore();
  const faultySamples = runs.reduce((sum, { isGood, until }) => sum + (isGood ? 0 : until), 0);
  return { ...compiled, good: runs.filter(({ isGood }) => isGood).length, faultySamples };
}

const STAGE = `common source stage
Vdd vdd 0 5
Vin in 0 DC 1.5
Rd vdd out 10k
Rs s 0 1k
Cl out 0 1n
M1 out in s 0 nch w=20u l=2u
.model nch nmos level=1 vto=0.7 kp=1e-4 lambda=0.02
`;
const tolerances = [
  { on: ['Rd', 'Rs', 'Cl'], by: '3%' },
  { model: 'nch', parameter: 'vto', by: '60mV' },
];

describe.skipIf(!hasNgspice())('against a transient of every part, to its end', () => {
  it('a tone that distorts gets the same limits and verdicts from far fewer', async () => {
    const drive = { source: 'Vin', offset: 1.5, amplitude: 0.3, frequency: '10kHz' };
    const spec = specFor(STAGE, {
      tolerances,
      faults: [{ kind: 'deviation', on: 'Rd', by: ['-6%', '-40%'] }],
      stimuli: {
        tone: { kind: 'sine', ...drive, observe: ['v(out)'], measure: ['gain', 'phase'] },
        level: { kind: 'dc', source: 'Vin', level: 1, observe: ['i(Vdd)'] },
      },
      decision: { goal: 'grade', limits: { yieldLoss: '3%' } },
      sampling: { goodParts: 640, faultyParts: 64 },
    });
    const spared = await compileCounting(spec, false);
    const all = await compileCounting(spec, true);
    expect(spared.coverage.largeSignalSteps).toEqual(['tone']);
    expect(spared.good).toBeLessThan(all.good / 2);

    const references = testsOf(all.program);
    testsOf(spared.program).forEach(({ low, high }, t) => {
      const { expected, ...limits } = references[t];
      expect(Math.abs(low - limits.low)).toBeLessThan(0.02 * expected.sigma);
      expect(Math.abs(high - limits.high)).toBeLessThan(0.02 * expected.sigma);
    });
    expect(spared.coverage.yieldLoss).toEqual(all.coverage.yieldLoss);
    const pods = ({ coverage }) => coverage.faults.map(({ status, pod }) => [status, pod]);
    expect(pods(spared)).toEqual(pods(all));
    expect(pods(all).map(([status]) => status)).toEqual(['partial', 'detected']);

    // Neither the workers nor transients that lie in the cache may change what is forecast.
    const options = { jobs: 1, cacheDir: scratchFolder() };
    await compile(variantOf(spec, { decision: { goal: 'grade', limits: { sigma: 2 } } }), options);
    const again = await compile(spec, options);
    expect(again.program).toEqual(spared.program);
    expect(again.coverage.faults).toEqual(spared.coverage.faults);
  });

  // A ladder of 24 resistors sets the offset, which eats the headroom of about one part in a hundred.
  const ladder = Array.from({ length: 24 }, (_, k) => `R${k} n${k} ${k < 23 ? `n${k + 1}` : 0} 1k`);
  it.for([
    ['compresses all of them', '3*tanh(v(in)/3)'],
    ['passes the others unchanged', 'v(in)'],
  ])('rare parts that clip are found in an amplifier that %s', async ([, response]) => {
    const output = `B1 out 0 V=min(${response}*v(n1)/4.8+100*(v(n12)-2.5),1.75)\nRl out 0 1k`;
    const netlist = ['clamp', 'Vin in 0 0', 'Vref n0 0 5', ...ladder, output, ''].join('\n');
    const drive = { source: 'Vin', amplitude: 1, frequency: '1kHz' };
    const spec = specFor(netlist, {
      // Under this seed, no part clips among the first few or at the end of a tolerance.
      seed: 2,
      tolerances: [{ on: 'R*', by: '2%' }],
      faults: [{ kind: 'short', on: 'Rl' }],
      stimuli: { tone: { kind: 'sine', ...drive, observe: ['v(out)'], measure: ['gain'] } },
      decision: { goal: 'grade', limits: { within: '0.5%' } },
      sampling: { goodParts: 600, faultyParts: 8 },
    });
    const { coverage } = await compile(spec, { cache: false });
    // The tap has a sigma of 5 V x 0.667% / (2 sqrt(24)), so the offset has one of 0.34 V. Half a
    // percent of gain is lost once the peak is 0.04 V too high: at 2.3 sigma, or in 1% of parts.
    expect(coverage.yieldLoss.low).toBeLessThan(0.01);
    expect(coverage.yieldLoss.high).toBeGreaterThan(0.01);
  });

  it('a pattern ends early for a fault that shows at once, and not for one that shows late', async () => {
    // The switch leaks only when the ramp has passed 0.8 V, four fifths of the way through.
    const late = 'Vr ramp 0 pwl(0 0 3.3m 1)\nS1 out leak ramp 0 sw\nRleak leak 0 10Meg';
    const pattern = { source: 'Vin', low: 1.2, high: 1.6, length: 31, bitRate: '10kHz' };
    const spec = specFor(`${STAGE}${late}\n.model sw sw vt=0.8 ron=1 roff=1e12\n`, {
      tolerances,
      faults: [
        { kind: 'short', on: ['Rleak'] },
        { kind: 'open', on: ['Rd', 'Rs'] },
        { kind: 'short', on: ['Rd', 'Cl'] },
      ],
      stimuli: {
        pattern: {
          kind: 'prbs',
          ...pattern,
          samplesPerBit: 2,
          observe: ['v(out)'],
          measure: ['samples'],
        },
      },
      decision: { limits: { sigma: 4 } },
      sampling: { goodParts: 32, faultyParts: 16 },
    });
    const { coverage, program, faultySamples } = await compileCounting(spec, false);
    expect(coverage.faults.map(({ status }) => status)).toEqual(Array(5).fill('detected'));
    // Each fault's nominal part runs whole when it is screened, looked over and drawn for the report.
    const { count } = program.steps[0].capture;
    expect(faultySamples).toBeGreaterThan(16 * count);
    expect(faultySamples).toBeLessThan((16 + 4 * 4 + 5 * 4) * count);
  });
});
