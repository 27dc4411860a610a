import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { normalCdf } from '../../compiler/statistics/normal.js';
import { compile, createEvaluator, verify, writeOutputs } from '../../index.js';
import { CASES, scratchFolder } from '../support/files.js';
import { idsWith, readJson, specFor, testsOf, variantOf } from '../support/specs.js';
import { hasNgspice } from '../support/tools.js';

const ALONE = { jobs: 1 };

async function folderOf(compilation) {
  const dir = join(scratchFolder(), 'out');
  await writeOutputs(compilation, dir);
  return dir;
}

describe('the band-pass case', () => {
  let compilation;
  beforeAll(async () => {
    const spec = variantOf(join(CASES, 'bandpass.yaml'), { sampling: { goodParts: 4000 } });
    compilation = await compile(spec, ALONE);
  });

  it("has the README's yields, and beats the paper's losses", () => {
    const { f0, q } = compilation.coverage.performances;
    expect(Math.abs(f0.yield - 0.875)).toBeLessThan(0.012);
    expect(Math.abs(q.yield - 0.96)).toBeLessThan(0.005);
    expect(f0.faultLoss).toBeLessThan(0.008);
    expect(f0.yieldLoss).toBeLessThan(0.025);
    expect(q.faultLoss).toBeLessThan(0.064);
    expect(q.yieldLoss).toBeLessThan(0.075);
    expect(q.faultLoss + q.yieldLoss).toBeLessThan(
      q.fisher.faultLoss.value + q.fisher.yieldLoss.value,
    );
    expect(q.limits[0].pairs).toHaveLength(300);
    expect(compilation.coverage.warnings).toEqual([]);
  });

  it('judges captures that come from the closed-form response', () => {
    const { program } = compilation;
    const { evaluate } = createEvaluator(program);
    const failuresAt = (hertz, q) => {
      const [w, decay] = [2 * Math.PI * hertz, (Math.PI * hertz) / q];
      const ring = Math.sqrt(w * w - decay * decay);
      // The step response of -(s / Rg C1) / (s^2 + s w / Q + w^2), with 1 / Rg C1 = 50,000.
      const edge = (t) =>
        t > 0 ? (-3.3 * 5e4 * Math.exp(-decay * t) * Math.sin(ring * t)) / ring : 0;
      const entries = program.steps.map(({ id, stimulus, settle, capture }) => {
        const { period, duty, edgeTime } = stimulus;
        const samples = Array.from({ length: capture.count }, (_, i) => {
          const t = settle + i * capture.interval - edgeTime / 2;
          const pulses = [0, 1, 2, 3].map(
            (k) => edge(t - k * period) - edge(t - (k + duty) * period),
          );
          return pulses.reduce((a, b) => a + b);
        });
        return [id, { 'v(out)': samples }];
      });
      return evaluate({ part: '1', captures: Object.fromEntries(entries) }).failed;
    };
    expect(failuresAt(15_915, 10)).toEqual([]);
    expect(failuresAt(15_500, 10)).toEqual([]);
    expect(failuresAt(15_300, 10)).toEqual(['f0_min']);
    expect(failuresAt(15_915, 9.2)).toEqual(['q_min']);
  });

  it.each([0, 3.3])('rejects an output that stays at %d V', (level) => {
    const { program } = compilation;
    const entries = program.steps.map(({ id, capture }) => [
      id,
      { 'v(out)': Array(capture.count).fill(level) },
    ]);
    const result = createEvaluator(program).evaluate({
      part: '1',
      captures: Object.fromEntries(entries),
    });
    expect(result).toMatchObject({ verdict: 'fail', bin: 19 });
  });

  it('verifies, and fails a claim that is too good', async () => {
    const dir = await folderOf(compilation);
    const options = { ...ALONE, engine: 'linear', parts: 1500 };
    expect((await verify(dir, options)).agrees).toBe(true);
    const coverage = readJson(dir, 'coverage.json');
    coverage.performances.q.intervals.yieldLoss = { low: 0, high: 0.005 };
    writeFileSync(join(dir, 'coverage.json'), JSON.stringify(coverage));
    const { figures } = await verify(dir, options);
    expect(figures.filter(({ agrees }) => !agrees).map(({ name }) => name)).toEqual([
      'q yield loss',
    ]);
  });
});

// Its corner is 1 / (2 pi R1 C1), and R3 loads the source alone.
const LAG = 'RC\nVin in 0 0\nR1 in out 10k\nC1 out 0 10n\nR3 in 0 1k\n.end\n';
const CORNER = 1591.55;
const corner = (keys) => ({
  kind: 'bandwidth',
  source: 'Vin',
  observe: 'v(out)',
  between: ['1Hz', '100kHz'],
  ...keys,
});
const DRIVE = { source: 'Vin', observe: 'v(out)' };
const edge = { kind: 'pulse', ...DRIVE, low: 0, high: 1, period: '500us' };
const lagSpec = (keys) =>
  specFor(LAG, {
    tolerances: [{ on: 'C1', by: '9%' }],
    performances: { corner: corner({ min: CORNER / 1.03, max: CORNER / 0.955 }) },
    stimuli: { edge },
    tester: { noise: { voltage: '1mV' } },
    sampling: { goodParts: 1500, faultyParts: 400 },
    ...keys,
  });
const LAG_YIELD = normalCdf(1) - normalCdf(-1.5);

describe('a limit on either side', () => {
  it.each([
    ['samples', edge],
    ['fourier', { ...edge, measure: 'fourier' }],
    ['a tone', { kind: 'sine', ...DRIVE, amplitude: 1, frequency: [100, 1500], measure: 'phase' }],
    ['a pattern', { kind: 'prbs', ...DRIVE, low: 0, high: 1, length: 7, bitRate: '5kHz' }],
  ])('is decided by %s', async (_name, stimulus) => {
    const compilation = await compile(lagSpec({ stimuli: { stimulus } }), ALONE);
    const { program, coverage } = compilation;
    const result = coverage.performances.corner;
    expect(program.steps).toHaveLength(1);
    const [presence, low, high] = testsOf(program);
    expect(presence.name).toBe('responds');
    expect(Math.abs(low.low / (CORNER / 1.03) - 1)).toBeLessThan(0.004);
    expect(Math.abs(high.high / (CORNER / 0.955) - 1)).toBeLessThan(0.004);
    expect(Math.abs(result.yield - LAG_YIELD)).toBeLessThan(0.03);
    expect(result.faultLoss + result.yieldLoss).toBeLessThan(0.1);
    const options = { ...ALONE, engine: 'linear', parts: 300 };
    expect((await verify(await folderOf(compilation), options)).agrees).toBe(true);
  });

  it('keeps a cap on the fault loss, and to few coefficients', async () => {
    const performances = {
      corner: corner({ min: CORNER / 1.03, observations: 3, losses: { maxFaultLoss: '2%' } }),
    };
    const tester = { noise: { voltage: '10mV' } };
    const { program, coverage } = await compile(lagSpec({ performances, tester }), ALONE);
    const { faultLoss, yieldLoss } = coverage.performances.corner;
    expect(testsOf(program).at(-1).formula.terms[0].weights.filter(Boolean)).toHaveLength(3);
    expect(faultLoss).toBeLessThan(0.025);
    expect(yieldLoss).toBeGreaterThan(3 * faultLoss);
  });

  it("is not fooled by the tester's gain and offset", async () => {
    const tester = { noise: { voltage: '1mV' }, accuracy: '3% + 20mV' };
    const { corner } = (await compile(lagSpec({ tester }), ALONE)).coverage.performances;
    expect(corner.faultLoss + corner.yieldLoss).toBeLessThan(0.15);
  });
});

it('decides the worst supply current from one reading at room temperature', async () => {
  const conditions = { temperature: [-23, 77] };
  const spec = specFor('Load\nVdd vdd 0 5\nR1 vdd 0 10k tc1=0.004\n.end\n', {
    tolerances: [{ on: 'R1', by: '15%' }],
    performances: {
      idle: { kind: 'supply-current', observe: 'i(Vdd)', max: 5 / 7400, conditions },
    },
    stimuli: { on: { kind: 'dc', source: 'Vdd', observe: 'i(Vdd)' } },
    sampling: { goodParts: 1000 },
  });
  const { program, coverage } = await compile(spec, ALONE);
  const { evaluate } = createEvaluator(program);
  const verdictAt = (ohms) =>
    evaluate({ part: '1', captures: { on: { 'i(Vdd)': [-5 / ohms] } } }).verdict;
  expect([9230, 9270].map(verdictAt)).toEqual(['fail', 'pass']);
  expect(coverage.performances.idle.yield).toBeCloseTo(normalCdf(1.5), 1);
});

describe('faults beside performances', () => {
  const faults = [
    { kind: 'open', on: ['R1', 'C1', 'R3'] },
    { kind: 'deviation', on: 'R1', by: ['+3%'] },
  ];
  const stimuli = { edge: { ...edge, period: ['500us', '2ms'], measure: 'wavelet' } };
  let compilation;
  beforeAll(async () => {
    compilation = await compile(lagSpec({ faults, stimuli }), ALONE);
  });

  it('share their steps', () => {
    const { program, coverage } = compilation;
    expect(program.steps.map(({ id }) => id)).toEqual(coverage.performances.corner.limits[0].steps);
    expect(testsOf(program).some(({ performance }) => !performance)).toBe(true);
  });

  it('count a part that misses a performance neither as lost nor as detected', () => {
    const { coverage } = compilation;
    expect(coverage.yieldLoss.value).toBeLessThan(0.04);
    expect(idsWith(coverage, 'detected')).toEqual(['R1:open', 'C1:open']);
    expect(idsWith(coverage, 'undetected')).toEqual(['R3:open']);
    // 3% more of R1 puts out of the limit just those good parts whose C1 is above its nominal.
    const { pod } = coverage.faults.find(({ id }) => id === 'R1:+3%');
    expect(Math.abs(pod - (normalCdf(1) - 0.5) / LAG_YIELD)).toBeLessThan(0.06);
  });

  it.skipIf(!hasNgspice())('verify in ngspice', async () => {
    const { agrees, figures } = await verify(await folderOf(compilation), { ...ALONE, parts: 40 });
    expect(figures.map(({ name }) => name)).toContain('corner fault loss');
    expect(agrees).toBe(true);
  });

  it('can be diagnosed', async () => {
    const tone = { kind: 'sine', ...DRIVE, amplitude: 1, frequency: '3kHz', measure: 'rms' };
    const spec = lagSpec({
      faults: [faults[0]],
      stimuli: { edge: { ...edge, measure: 'wavelet' }, tone },
      decision: { goal: 'diagnose' },
    });
    const { coverage } = await compile(spec, ALONE);
    expect(coverage.ambiguityGroups).toContainEqual(['C1:open']);
  });
});

describe('a spec that cannot work', () => {
  it.each([
    [{ tolerances: [] }, 'all parts are alike'],
    [{ tolerances: [{ on: 'R3', by: '5%' }] }, 'no stimulus gives readings that differ'],
    [
      {
        stimuli: { tone: { kind: 'sine', ...DRIVE, amplitude: 1, frequency: 1e3, measure: 'rms' } },
      },
      'no stimulus has a linear measurement',
    ],
    [
      { performances: { corner: corner({ min: '1MHz' }) }, faults: [{ kind: 'open', on: 'R1' }] },
      'parts meet every performance',
    ],
  ])('is refused: %j', async (keys, cause) => {
    await expect(compile(lagSpec(keys), ALONE)).rejects.toThrow(cause);
  });

  it('claims no fault loss where no part is bad', async () => {
    const spec = lagSpec({ performances: { corner: corner({ min: '1kHz' }) } });
    const result = (await compile(spec, ALONE)).coverage.performances.corner;
    expect(result.intervals.faultLoss).toEqual({ low: 0, high: 1 });
    expect([result.yield, result.yieldLoss]).toEqual([1, 0]);
  });
});
