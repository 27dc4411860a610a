import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { compile, createEvaluator, simulateLot, writeOutputs } from '../../dist/index.js';
import { createSolver } from '../../runtime/evaluator/diagnostic-function.js';
import { sealProgram } from '../../runtime/evaluator/evaluator.js';
import { errorsOf } from '../spec/projects.js';
import { atec, run } from '../support/cli.js';
import { scratchFolder, SPECS } from '../support/files.js';
import { specFor, variantOf } from '../support/specs.js';
import { hasNgspice } from '../support/tools.js';

const sampling = { goodParts: 1000, faultyParts: 8 };

async function lotOf(compilation, fault, parts = 10) {
  const lot = [];
  for await (const part of simulateLot(compilation, { parts, fault })) lot.push(part);
  return lot;
}

/** The distinct sets of subnetworks that are named first for some fresh parts. */
async function namedFor(compilation, fault) {
  const { evaluate } = createEvaluator(compilation.program);
  const named = (await lotOf(compilation, fault)).map((part) =>
    evaluate(part).location?.suspects[0]?.subnetworks.join(' + '),
  );
  return [...new Set(named)];
}

describe('the example filter', () => {
  let filter;
  beforeAll(async () => {
    filter = await compile(variantOf(join(SPECS, 'channel-filter.yaml'), { sampling }));
  });

  test.each([
    [['C1:-30%'], 'highpass'],
    [['R6:open'], 'lowpass1'],
    [['R4:+30%', 'C6:-30%'], 'amplifier + lowpass2'],
    [['R2:+30%', 'R3:-30%'], 'highpass + amplifier'],
    [['C2:short', 'C4:open', 'R8:-30%'], 'highpass + lowpass1 + lowpass2'],
  ])('locates %j', async (faults, subnetworks) => {
    expect(await namedFor(filter, faults)).toEqual([subnetworks]);
  });

  test('is graded, and gives good parts no false alarm', () => {
    const { singleFaults, falseAlarms, cuts } = filter.coverage.decomposition;
    expect(singleFaults.low).toBeGreaterThan(0.95);
    expect(falseAlarms.high).toBeLessThan(0.005);
    expect(cuts.filter(({ tooSmall }) => tooSmall)).toEqual([]);
  });

  test('names a double fault from the command line, and in evaluator.mjs', async () => {
    const dir = join(scratchFolder(), 'out');
    await writeOutputs(filter, dir);
    const faults = ['--fault', 'r4:+30%', '--fault', 'C6:-30%'];
    const { stdout } = await atec(['simulate', dir, '--parts', '3', ...faults]);
    const lot = join(scratchFolder({ 'lot.csv': stdout }), 'lot.csv');
    const evaluated = await atec(['evaluate', dir, lot]);
    expect(evaluated.status).toBe(1);
    expect(evaluated.stdout).toMatch(
      /^R4:\+30%\/C6:-30%\/1 fail .*-> amplifier and lowpass2 \(9\d%\)/,
    );
    expect(evaluated.stdout).toMatch(/3 +100% +amplifier and lowpass2/);
    const alone = await run(process.execPath, [join(dir, 'evaluator.mjs'), lot, '--json']);
    expect(JSON.parse(alone.stdout.split('\n')[0]).location.unbalanced).toEqual(['b', 'out']);
  });

  test('says nothing of cuts that were not read', async () => {
    const { evaluate } = createEvaluator(filter.program);
    const [part] = await lotOf(filter, ['R4:+30%', 'C6:-30%'], 1);
    const without = (pattern) => ({
      ...part,
      readings: Object.fromEntries(
        Object.entries(part.readings).filter(([name]) => !pattern.test(name)),
      ),
    });
    expect(evaluate(without(/cuts.*v_out/)).location.unbalanced).toEqual(['b']);
    expect(evaluate(without(/cuts/))).toMatchObject({ verdict: 'fail' });
    expect(evaluate(without(/cuts/)).location).toBeUndefined();
  });

  test('refuses checks that do not fit the tests', () => {
    const program = structuredClone(filter.program);
    program.decomposition.cuts[0].checks[0].voltages[0] = ['no_such_test'];
    expect(() => createEvaluator(sealProgram(program))).toThrow(/decomposition does not fit/);
  });
});

describe('current checks', () => {
  const LADDER = `Ladder
Vin in 0 0
R1 in a 1k
R2 a m 1k
R3 m 0 2k
R4 m b 2k
R5 b 0 4k
C1 b 0 100n
.end
`;
  const compileLadder = (stimulus, keys = {}) =>
    compile(
      specFor(LADDER, {
        tolerances: [{ on: 'R*', by: '1%' }],
        faults: [{ kind: 'deviation', on: 'R*', by: ['-50%', '+50%'] }],
        stimuli: { s: { source: 'Vin', observe: ['v(a)', 'v(b)'], ...stimulus } },
        decomposition: { nodes: ['in', 'a', 'b'], subnetworks: { tee: 'R2' } },
        sampling,
        ...keys,
      }),
    );
  const near = (numbers) => numbers.map((number) => expect.closeTo(number, 6));

  test("are Kirchhoff's law with the tee's own admittances", async () => {
    // The tee has y11 = 0.5 mS, y12 = -0.25 mS and y22 = 0.375 mS; C1 adds 0.625 mS at this tone.
    const frequency = 6250 / (2 * Math.PI);
    const { program, coverage } = await compileLadder({ kind: 'sine', amplitude: 1, frequency });
    const [a, b] = program.decomposition.cuts.map(({ checks }) => checks[0].weights.flat());
    expect(a).toEqual(near([1, 0, -0.25 / 1.5, 0, -1 / 1.5, 0]));
    expect(b).toEqual(near([-0.2, 0.2, 1, 0, 0, 0]));
    expect(coverage.decomposition.subnetworks.map(({ name, parts }) => [name, parts])).toEqual([
      ['tee', ['R2', 'R3', 'R4']],
      ['R1', ['R1']],
      ['R5', ['R5']],
      ['C1', ['C1']],
    ]);
  });

  test('hold at DC, on a noisy and inaccurate tester', async () => {
    const ladder = await compileLadder(
      { kind: 'dc', level: 5 },
      { tester: { noise: { voltage: '2mV' }, accuracy: '0.2%', sourceResistance: 50 } },
    );
    expect(ladder.coverage.decomposition.falseAlarms.high).toBeLessThan(0.005);
    expect(await namedFor(ladder, 'R1:+50%')).toEqual(['R1']);
    expect(await namedFor(ladder, 'R3:-50%')).toEqual(['tee']);
  });

  test('part ideal amplifiers, and the window follows a signal that a fault has grown', async () => {
    const stage = (n, from, to) =>
      `Ri${n} ${from} s${n} 1k\nRf${n} s${n} ${to} 1k\nE${n} ${to} 0 0 s${n} 1e6\n`;
    const chain = await compile(
      specFor(
        `Chain\nVin in 0 0\n${stage(1, 'in', 'a')}${stage(2, 'a', 'b')}${stage(3, 'b', 'c')}`,
        {
          tolerances: [{ on: 'R*', by: '3%' }],
          faults: [{ kind: 'deviation', on: 'R*', by: ['-95%', '+30%'] }],
          stimuli: { s: { kind: 'dc', source: 'Vin', level: 0.5, observe: 'v(c)' } },
          decomposition: { nodes: ['a', 'b', 'c'] },
          sampling,
        },
      ),
    );
    expect(await namedFor(chain, 'Ri1:-95%')).toEqual(['Ri1']);
    expect(await namedFor(chain, ['Ri1:-95%', 'Rf2:+30%'])).toEqual(['Ri1 + Ri2']);
  });

  test.skipIf(!hasNgspice())('warn of a cut at MOS gates', async () => {
    const stages = `Two common-source stages
.model nch nmos level=1 vto=0.8 kp=50u
Vdd vdd 0 5
Vin in 0 1.5
M1 a in 0 0 nch w=10u l=2u
R1 vdd a 50k
M2 out a 0 0 nch w=4u l=2u
R2 vdd out 30k
.end
`;
    const { coverage } = await compile(
      specFor(stages, {
        faults: [{ kind: 'transistor', on: 'M*' }],
        stimuli: { s: { kind: 'dc', source: 'Vin', observe: 'v(out)' } },
        decomposition: {
          nodes: ['a', 'out'],
          subnetworks: { first: ['M1', 'R1'], second: ['M2', 'R2'] },
        },
        sampling: { goodParts: 1000, faultyParts: 2 },
      }),
    );
    expect(coverage.decomposition.cuts[0]).toMatchObject({ node: 'a', tooSmall: true });
    expect(coverage.warnings.find(({ code }) => code === 'currents-too-small').message).toMatch(
      /at a are too small to tell first from second/,
    );
  });
});

test("solves the thesis's diagnostic function for the video amplifier's triple fault", () => {
  const cuts = [
    [3, 5, 6, 7],
    [2, 3],
    [3, 4, 5, 6],
    [5, 8],
    [6, 9],
    [3, 4, 7, 8, 9],
  ];
  const subnetworks = Array.from({ length: 10 }, (_, index) => ({
    cuts: [...cuts.keys()].filter((cut) => cuts[cut].includes(index)),
    symptoms: [{ share: 1, upsets: cuts.map((members) => Number(members.includes(index))) }],
  }));
  const solve = createSolver(subnetworks, cuts.length);
  expect(solve([1, 1, 1, 1, 1, 0])[0].faulty).toEqual([2, 5, 6]);
  expect(solve([1, 0, 0, 0, 0, undefined])[0].faulty).toEqual([7]);
  expect(solve([0, 0, 0, 0, 0, 0])).toEqual([]);
});

test.each([
  ['{ nodes: [mdi] }', /^1:26 no-match: "mdi" matches no node/],
  ['{ nodes: [vdd] }', /^1:\d+ no-cut: /],
  ['{ nodes: mid, subnetworks: { a: X9 } }', /"X9" matches no part/],
  ['{ nodes: mid, subnetworks: { a: R1, b: X1 } }', /parts X1.M1 of "b" from R1 of "a"/],
  ['{ nodes: mid, subnetworks: { a: R1, b: R1 } }', /R1 is in both "a" and "b"/],
  ['{ nodes: mid, stimuli: t }', /no dc or sine stimulus "t"/],
])('refuses the decomposition %s', async (decomposition, message) => {
  expect(await errorsOf({ decomposition })).toEqual([expect.stringMatching(message)]);
});
