import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../../compiler/statistics/random.js';
import { createEvaluator, MISSING } from '../../runtime/evaluator/evaluator.js';
import { CaptureTable } from '../../targets/c/captures.js';
import { emitTarget } from '../../targets/targets.js';
import { run } from '../support/cli.js';
import { ROOT, scratchFolder } from '../support/files.js';
import { hasPythonModule, hasTool, PYTHON } from '../support/tools.js';
import * as filter from './filter.js';

const FIXTURES = join(ROOT, 'test/targets/fixtures');
const STRICT = [
  '-std=c99',
  '-pedantic',
  '-Wall',
  '-Wextra',
  '-Wconversion',
  '-Wshadow',
  '-Wfloat-equal',
  '-Werror',
];

const oneSided = {
  ...filter.dcStep,
  id: 'one-sided',
  tests: [
    { signal: 'v(out)', measure: 'dc', low: 1, high: null },
    { signal: 'v(mid)', measure: 'dc', low: null, high: -170, wrap: 360 },
  ],
};
const STEPS = filter.awkwardly([
  filter.dcStep,
  { ...filter.pulseStep, diagnostic: true },
  filter.sineStep,
  filter.dcSweepStep,
  filter.prbsStep,
  oneSided,
]);
const CLEAN_CAPTURES = new Map([
  [STEPS[1].id, filter.pulseResponse],
  [STEPS[3].id, [0, 1, 3]],
  [STEPS[4].id, filter.prbsResponse],
]);

/** A part whose readings lie about `spread` of the way from the middle to each limit. */
function drawPart(program, random, spread) {
  const direct = program.steps.flatMap((step) => step.tests).filter((each) => !each.formula);
  const readings = direct.map(({ name, low, high, wrap = 0 }) => {
    const [from, to] = [low ?? high - 2, high ?? low + 2];
    const turns = Math.round(random.normal());
    return [name, (from + to + (to - from) * spread * random.normal()) / 2 + turns * wrap];
  });
  const noisy = (samples) => samples.map((sample) => sample + 0.8e-3 * spread * random.normal());
  const captures = [...CLEAN_CAPTURES].map(([id, clean]) => [id, { 'v(out)': noisy(clean) }]);
  return {
    part: '',
    readings: Object.fromEntries(readings),
    captures: Object.fromEntries(captures),
  };
}

function neighbours(value) {
  const bits = new BigInt64Array(Float64Array.of(value).buffer)[0];
  return [...new Float64Array(BigInt64Array.of(bits - 1n, bits, bits + 1n).buffer)];
}

/** One reading or sample at a time is odd, on a good part and on one that fails early or late. */
function oddParts(program) {
  const tests = program.steps.flatMap((step) => step.tests);
  const odd = [null, NaN, 9.9e37, -9.9e37, 9.8999e37, Infinity, -Infinity];
  const parts = [];
  for (const failing of [undefined, tests[0], tests.at(-2)]) {
    const fresh = () => {
      const part = drawPart(program, new Random(), 0);
      if (failing) part.readings[failing.name] = -1e3;
      parts.push(part);
      return part;
    };
    for (const { name, low, high, formula } of tests) {
      const limits = [low, high].filter((limit) => limit !== null).flatMap(neighbours);
      for (const value of formula ? [] : [...odd, ...limits]) fresh().readings[name] = value;
    }
    for (const { id, tests: own } of program.steps.filter((step) => CLEAN_CAPTURES.has(step.id))) {
      const { low = [0], high = [0] } = own[0].formula;
      const bounds = [low[0], high[0]].flatMap(neighbours);
      for (const value of [...odd.slice(1), ...bounds]) fresh().captures[id]['v(out)'][0] = value;
      fresh().captures[id]['v(out)'].pop();
      delete fresh().captures[id];
    }
  }
  return parts;
}

describe('the evaluators agree', () => {
  let program, parts, expected;

  beforeAll(async () => {
    program = filter.programOf(await filter.filterProject(), STEPS, filter.AWKWARD.join());
    const random = new Random('evaluators');
    const drawn = Array.from({ length: 10_000 }, () =>
      drawPart(program, random, 0.6 * random.uniform()),
    );
    parts = [...drawn, ...oddParts(program)];
    const evaluator = createEvaluator(program);
    expected = parts.map(evaluator.evaluate).map(({ verdict, bin }) => `${verdict} ${bin}`);
  });

  test('on a lot that has every verdict and many bins', () => {
    const counts = ['pass', 'fail', 'error'].map(
      (v) => expected.filter((each) => each.startsWith(v)).length,
    );
    expect(Math.min(...counts)).toBeGreaterThan(200);
    expect(new Set(expected).size).toBeGreaterThan(15);
  });

  test.skipIf(!hasPythonModule('json'))('in Python', async () => {
    const cwd = scratchFolder(await emitTarget({ name: 'pyvisa' }, { program }));
    const bare = (_, value) =>
      typeof value === 'number' && !Number.isFinite(value) ? `<${value}>` : value;
    const input = parts
      .map((part) => JSON.stringify(part, bare).replace(/"<(-?\w+)>"/g, '$1'))
      .join('\n');
    const { stdout, stderr } = await run(PYTHON, [join(FIXTURES, 'judge.py')], { cwd, input });
    expect(stderr).toBe('');
    expect(stdout.trim().split('\n')).toEqual(expected);
  });

  test.skipIf(!hasTool('gcc', '--version'))('in C, which compiles without a warning', async () => {
    const cwd = scratchFolder(await emitTarget({ name: 'c' }, { program }));
    const sources = ['atec_evaluator.c', join(FIXTURES, 'judge.c')];
    const built = await run('gcc', [...STRICT, '-O2', '-I.', ...sources, '-lm', '-o', 'judge'], {
      cwd,
    });
    expect(built.stderr).toBe('');

    const tests = program.steps.flatMap((step) => step.tests);
    const needs = new CaptureTable(program).captures;
    const doubles = parts.flatMap(({ readings, captures }) => [
      ...tests.map(({ name }) => readings[name] ?? MISSING),
      ...needs.flatMap(({ step, signal }) => {
        const samples = captures[step]?.[signal];
        return samples ? [samples.length, ...samples] : [-1];
      }),
    ]);
    writeFileSync(join(cwd, 'lot'), Float64Array.from(doubles));
    const { stdout, stderr } = await run(join(cwd, 'judge'), ['lot'], { cwd });
    expect(stdout.trim().split('\n')).toEqual(expected);
    expect(stderr).toBe(tests.map(({ name }) => name).join(''));
  });

  test.skipIf(!hasTool('gcc', '--version'))(
    'C needs no formula, and refuses fast maths',
    async () => {
      const plain = filter.programOf(await filter.filterProject(), [filter.dcStep]);
      const cwd = scratchFolder(await emitTarget({ name: 'c' }, { program: plain }));
      const check = (...flags) => run('gcc', [...flags, '-c', 'atec_evaluator.c'], { cwd });
      expect((await check(...STRICT, '-O2')).stderr).toBe('');
      expect((await check('-ffast-math')).stderr).toContain('a NaN may pass');
    },
  );
});
