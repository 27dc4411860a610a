import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { compile } from '../../dist/index.js';
import { CASES, scratchFolder } from '../support/files.js';

const read = (name) => readFileSync(join(CASES, name), 'utf8');
const compileText = (spec, netlists) =>
  compile(join(scratchFolder({ 'spec.yaml': spec, ...netlists }), 'spec.yaml'), { jobs: 1 });
const rangesOf = ({ faults }, id) => faults.find((fault) => fault.id === id).ranges;

/** The biquad's gain at node 7, from its transfer function. */
function biquadGain(frequency, factors = {}) {
  const nominal = { Rg: 1e4, Rd: 1e4, R1: 1e4, R2: 1e4, R3: 1e4, R4: 1e4, C1: 2e-8, C2: 2e-8 };
  const { Rg, Rd, R1, R2, R3, R4, C1, C2 } = Object.fromEntries(
    Object.entries(nominal).map(([name, value]) => [name, value * (factors[name] ?? 1)]),
  );
  const w = 2 * Math.PI * frequency;
  const loop = R4 / (R3 * R2 * C2 * C1);
  return loop / Rg / Math.hypot(loop / R1 - w * w, w / (Rd * C1));
}

describe('the biquad at 1875 Hz', () => {
  let coverage;
  beforeAll(
    async () => ({ coverage } = await compile(join(CASES, 'biquad-grade.yaml'), { jobs: 1 })),
  );

  test.each([
    ['Rg', -4.76, 5.26],
    ['C1', -4.98, 5.44],
    ['Rd', -18.65, 33.62],
    ['R1', -21.67, 43.21],
    ['R2', -4.06, 4.49],
    ['R3', -4.06, 4.49],
    ['C2', -4.06, 4.49],
    ['R4', -4.29, 4.23],
  ])('%s is caught from %f and %f percent', (part, down, up) => {
    expect(Math.abs(100 * coverage.smallestDetected[part].down - down)).toBeLessThan(0.005);
    expect(Math.abs(100 * coverage.smallestDetected[part].up - up)).toBeLessThan(0.005);
  });

  test('has the sensitivities of its transfer function', () => {
    expect(Object.keys(coverage.sensitivities)).toHaveLength(8);
    for (const [part, [{ differential, incremental }]] of Object.entries(coverage.sensitivities)) {
      const over = (share) =>
        (biquadGain(1875, { [part]: 1 + share }) / biquadGain(1875) - 1) / share;
      expect(differential).toBeCloseTo(over(1e-7), 3);
      expect(incremental).toEqual(
        [-0.2, 0.2].map((deviation) => ({ deviation, value: expect.closeTo(over(deviation), 3) })),
      );
    }
  });
});

describe('the biquad with its frequency free', () => {
  let coverage;
  beforeAll(async () => {
    const spec = read('biquad-grade.yaml').replace('1875Hz', '{ from: 10Hz, to: 5kHz }');
    ({ coverage } = await compileText(spec, { 'biquad.cir': read('biquad.cir') }));
  });

  test.each([
    ['Rd:-20%', [323.8, 1955.9]],
    ['Rd:+20%', [396.0, 1599.2]],
    ['R1:-20%', [10, 764.9, 949.3, 1771.4]],
    ['R1:+20%', [10, 664.2, 960.2, 1290.4]],
    ['bridge:1:3', []],
  ])('%s is detected in %j Hz', (id, expected) => {
    const edges = rangesOf(coverage, id).flatMap(({ from, to }) => [from, to]);
    expect(edges).toHaveLength(expected.length);
    edges.forEach((edge, i) => expect(Math.abs(edge - expected[i])).toBeLessThan(0.1));
  });

  test('needs one range, tested where the weakest deviation shows most', () => {
    const deviations = ['Rg', 'Rd', 'R1', 'R2', 'R4', 'C1'].flatMap((part) =>
      [0.8, 1.2].map((factor) => ({ [part]: factor })),
    );
    const weakest = (frequency) =>
      Math.min(
        ...deviations.map((d) => Math.abs(biquadGain(frequency, d) / biquadGain(frequency) - 1)),
      );
    const widest = Math.max(...Array.from({ length: 1000 }, (_, i) => weakest(10 + 2 * i)));
    expect(coverage.fewestRanges).toHaveLength(1);
    expect(weakest(coverage.fewestRanges[0].frequency)).toBeGreaterThan(0.97 * widest);
  });
});

describe('a notch with a Q of 5,000', () => {
  const [L, C] = [1, 1e-8];
  const trap = `A series trap across a divider\nVin in 0 0\nRs in out 1\nRt out a 1\nL1 a b ${L}\nC1 b 0 ${C}\n`;
  const spec = (fault, settle = '') => `
version: 1
circuit: { netlist: trap.cir }
faults: [${fault}]
stimuli:
  tone: { kind: sine, source: Vin, amplitude: 1V, frequency: { from: 100Hz, to: 10kHz }, observe: [v(out)]${settle} }
tester: ideal
decision: { limits: { within: 5% } }
`;
  const gain = (frequency, Rt) => {
    const reactance = 2 * Math.PI * frequency * L - 1 / (2 * Math.PI * frequency * C);
    return Math.hypot(Rt, reactance) / Math.hypot(1 + Rt, reactance);
  };

  test('gives its narrow range, and a test within it', async () => {
    const { coverage, program } = await compileText(
      spec('{ kind: deviation, on: Rt, by: [+20%] }'),
      { 'trap.cir': trap },
    );
    const [{ from, to }, ...others] = rangesOf(coverage, 'Rt:+20%');
    expect(others).toEqual([]);
    expect(to - from).toBeLessThan(1);
    for (const edge of [from, to]) expect(gain(edge, 1.2) / gain(edge, 1)).toBeCloseTo(1.05, 3);
    const { frequency } = program.steps[0].stimulus;
    expect(gain(frequency, 1.2) / gain(frequency, 1)).toBeGreaterThan(1.05);
    expect(coverage.faults[0].status).toBe('detected');
  });

  test('is found where only the fault has it', async () => {
    const damped = trap.replace('Rt out a 1', 'Rt out a 10k');
    const { coverage } = await compileText(spec('{ kind: short, on: Rt }', ', settle: 10s'), {
      'trap.cir': damped,
    });
    const [{ from, to }] = rangesOf(coverage, 'Rt:short');
    for (const edge of [from, to]) expect(gain(edge, 1) / gain(edge, 1e4)).toBeCloseTo(0.95, 3);
    expect(coverage.faults[0].status).toBe('detected');
  });
});
