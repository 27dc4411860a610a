import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../../compiler/statistics/random.js';
import { compile, createEvaluator, simulateLot } from '../../dist/index.js';
import { scratchFolder, SPECS } from '../support/files.js';

const NOMINAL = { Rg: 1e4, Rd: 1e4, R1: 1e4, R2: 1e4, R3: 1e4, R4: 1e4, C1: 2e-8, C2: 2e-8 };

/** A biquad's readings from its transfer function, with tolerances and the tester's noise. */
function readingsOf(program, factors, random) {
  const { Rg, Rd, R1, R2, R3, R4, C1, C2 } = Object.fromEntries(
    Object.entries(NOMINAL).map(([name, value]) => {
      const sigma = (name.startsWith('R') ? 0.01 : 0.02) / 3;
      return [name, value * (factors[name] ?? 1) * (1 + sigma * random.normal())];
    }),
  );
  const loop = R4 / (R3 * R2 * C2 * C1);
  const entries = program.steps.flatMap(({ stimulus, tests }) => {
    const w = 2 * Math.PI * stimulus.frequency;
    const [a, b] = [loop / R1 - w * w, w / (Rd * C1)];
    const [re, im] = [-a, b].map(
      (part) => (part * loop) / Rg / (a * a + b * b) + 1e-4 * random.normal(),
    );
    const values = { gain: Math.hypot(re, im), phase: (Math.atan2(im, re) * 180) / Math.PI };
    return tests.map(({ name, measure }) => [name, values[measure]]);
  });
  return { part: '1', readings: Object.fromEntries(entries) };
}

describe('the biquad, by fault', () => {
  let compilation, program, coverage, evaluator;
  const random = new Random('fresh biquads');
  const evaluate = (factors) => evaluator.evaluate(readingsOf(program, factors, random));
  beforeAll(async () => {
    compilation = await compile(join(SPECS, 'biquad-diagnosis.yaml'), { jobs: 1 });
    ({ program, coverage } = compilation);
    evaluator = createEvaluator(program);
  });

  test('runs the go/no-go steps first, and the fewest others after', () => {
    expect(program.steps.map(({ diagnostic }) => (diagnostic ? 'D' : 'G')).join('')).toMatch(
      /^GGD+$/,
    );
    expect(coverage.diagnosis.selection.optimal).toBe(true);
  });

  test('puts each fault in one group, with those that the transfer function cannot tell from it', () => {
    const groupOf = (id) => coverage.ambiguityGroups.find((group) => group.includes(id));
    expect(coverage.ambiguityGroups.flat().sort()).toEqual(
      coverage.faults.map(({ id }) => id).sort(),
    );
    expect(groupOf('R2:+20%')).toEqual(expect.arrayContaining(['R3:+20%', 'C2:+20%']));
    for (const part of ['Rg', 'Rd', 'R1', 'C1']) expect(groupOf(`${part}:-20%`)).toHaveLength(1);
    expect(coverage.diagnosis.groupSizes).toEqual(
      coverage.ambiguityGroups.map(({ length }) => length),
    );
  });

  test('names the deviation in parts that come from the transfer function', () => {
    for (const part of Object.keys(NOMINAL)) {
      for (const [label, factor] of Object.entries({ '-20%': 0.8, '+20%': 1.2 })) {
        const results = Array.from({ length: 100 }, () => evaluate({ [part]: factor }));
        const hits = results.filter(({ diagnosis }) =>
          diagnosis[0]?.faults.includes(`${part}:${label}`),
        );
        expect(hits.length, `${part}:${label}`).toBeGreaterThanOrEqual(95);
      }
    }
    expect(coverage.diagnosis.hitRate.low).toBeGreaterThan(0.95);
  });

  test.each(['Rd:open', 'R4:open', 'bridge:2:5'])(
    'names %s, which never settles',
    async (fault) => {
      let hits = 0;
      for await (const part of simulateLot(compilation, { parts: 40, fault, jobs: 1 })) {
        hits += evaluator.evaluate(part).diagnosis[0]?.faults.includes(fault) ? 1 : 0;
      }
      expect(hits).toBeGreaterThanOrEqual(38);
    },
  );

  test('says so where a part has a fault that is not modelled', () => {
    expect(evaluate({ Rg: 0.5, C1: 1.6 })).toMatchObject({
      verdict: 'fail',
      diagnosis: [],
      unmodelled: true,
    });
  });

  test('gives a good part no diagnosis', () => {
    expect(evaluate({})).toMatchObject({ verdict: 'pass', diagnosis: [] });
  });

  test('still ranks a part whose test stopped at the first failure', () => {
    const { readings } = readingsOf(program, { Rg: 0.8 }, random);
    const [{ name }] = program.steps[0].tests;
    const { verdict, diagnosis } = evaluator.evaluate({
      part: '1',
      readings: { [name]: readings[name] },
    });
    expect(verdict).toBe('fail');
    expect(diagnosis.flatMap(({ faults }) => faults)).toContain('Rg:-20%');
  });
});

describe('a ladder, by DC levels', () => {
  const netlist = 'Ladder\nVin in 0 0\nR1 in a 1k\nR2 a b 1k\nR3 b 0 1k\n';
  const compileBy = (diagnoseBy) => {
    const spec = `
version: 1
circuit: { netlist: ladder.cir }
tolerances: [{ on: R*, by: 1% }]
faults: [{ kind: deviation, on: R*, by: [-50%, +100%] }]
stimuli:
  level: { kind: dc, source: Vin, level: 3V, observe: [v(a), v(b)] }
decision: { goal: diagnose, diagnoseBy: ${diagnoseBy} }
sampling: { goodParts: 3000 }
`;
    return compile(join(scratchFolder({ 'spec.yaml': spec, 'ladder.cir': netlist }), 'spec.yaml'), {
      jobs: 1,
    });
  };

  // One node detects all, but v(a) sees only R2 + R3, and v(b) only R1 + R2.
  test('reads the second node only on a failing part', async () => {
    const { program, coverage } = await compileBy('fault');
    expect(
      program.steps.map(({ diagnostic = false, tests }) => [diagnostic, tests.length]),
    ).toEqual([
      [false, 1],
      [true, 1],
    ]);
    expect(coverage.diagnosis.groupSizes).toEqual([1, 1, 1, 1, 1, 1]);
  });

  test('by part, has one group for each resistor', async () => {
    const { program, coverage } = await compileBy('part');
    expect(program.dictionary.groups.map(({ parts }) => parts)).toEqual([
      [],
      ['R1'],
      ['R2'],
      ['R3'],
    ]);
    expect(coverage.diagnosis.hitRate.value).toBeGreaterThan(0.99);
  });
});

describe.each([
  ['samples', 'dot'],
  ['digitized', 'mismatch'],
])('a low-pass, by the %s of a PRBS', (measure, formula) => {
  const spec = `
version: 1
circuit: { netlist: rc.cir }
tolerances: [{ on: [R*, C*], by: 1% }]
faults:
  - { kind: deviation, on: C1, by: [-70%, +200%] }
  - { kind: short, on: C1 }
stimuli:
  pattern:
    { kind: prbs, source: Vin, low: 0V, high: 1V, length: 15, bitRate: 300Hz, observe: [v(out)], measure: [${measure}] }
decision: { goal: diagnose }
sampling: { goodParts: 1000 }
`;

  test('tells a slow part from a fast one and a dead one', async () => {
    const files = { 'spec.yaml': spec, 'rc.cir': 'RC\nVin in 0 0\nR1 in out 1k\nC1 out 0 1u\n' };
    const compilation = await compile(join(scratchFolder(files), 'spec.yaml'), { jobs: 1 });
    expect(compilation.program.steps.at(-1).tests[0].formula.kind).toBe(formula);
    const { evaluate } = createEvaluator(compilation.program);
    for (const fault of ['C1:-70%', 'C1:+200%', 'C1:short']) {
      const named = [];
      for await (const part of simulateLot(compilation, { parts: 10, fault, jobs: 1 })) {
        named.push(evaluate(part).diagnosis[0]?.faults);
      }
      expect(named).toEqual(Array(10).fill([fault]));
    }
  });
});
