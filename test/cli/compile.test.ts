import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { atec, run } from '../support/cli.js';
import { CASES, scratchFolder } from '../support/files.js';
import { seriesSpec } from '../support/series.js';
import { readJson, variantOf } from '../support/specs.js';
import { hasNgspice } from '../support/tools.js';

const contentsOf = (dir) =>
  readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => [entry.name, readFileSync(join(entry.parentPath, entry.name), 'utf8')]);

const verdictsOf = ({ stdout }) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).verdict);

let out;
let compiled;
beforeAll(async () => {
  const spec = variantOf(join(CASES, 'biquad.yaml'), {});
  out = join(scratchFolder(), 'out');
  compiled = await atec(['compile', spec, '--out', out]);
  // The folder must stand by itself.
  rmSync(dirname(spec), { recursive: true });
});

describe('atec compile', () => {
  it('sums up the tests, the figures and the escapes', () => {
    expect(compiled.status).toBe(0);
    expect(compiled.stdout).toMatch(/^biquad: 2 tests in 2 steps, [\d.]+ ms of tester time/);
    expect(compiled.stdout).toMatch(/Coverage +8\d\.\d%.*38 detected/);
    expect(compiled.stdout).toMatch(/Yield loss +0\.\d+% \(0\.\d+% to 0\.\d+%\)/);
    expect(compiled.stdout).toMatch(/Undetected +bridge:1:3/);
  });

  it.each([
    ['a misspelt key', { testr: 'ideal' }, /biquad\.yaml:\d+:\d+.*testr[^]*"tester"/],
    [
      'a pattern that matches nothing',
      { faults: [{ kind: 'open', on: 'R9' }] },
      /biquad\.yaml:\d+:\d+.*R9/,
    ],
    ['a missing netlist', { circuit: { netlist: 'gone.cir' } }, /gone\.cir.*no such file/],
    [
      'limits that no good part meets',
      {
        stimuli: {
          level: {
            kind: 'dc',
            source: 'Vin',
            level: 1,
            observe: ['v(7)'],
            limits: { low: 5, high: 6 },
          },
        },
      },
      /nominal good part fails/,
    ],
  ])(
    'answers %s with status 2, and leaves an earlier output whole',
    async (_name, keys, message) => {
      const before = contentsOf(out);
      const { status, stdout, stderr } = await atec([
        'compile',
        variantOf(join(CASES, 'biquad.yaml'), keys),
        '--out',
        out,
      ]);
      expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
      expect(stderr).toMatch(message);
      expect(stderr).not.toMatch(/\n\s+at /);
      expect(contentsOf(out)).toEqual(before);
    },
  );

  it('exits with 2 on a bad flag', async () => {
    expect((await atec(['compile', 'a.yaml', '--out', out, '--jobs', 'many'])).status).toBe(2);
  });

  it('exits with 1 below the coverage floor, and gives the escapes', async () => {
    const dir = scratchFolder();
    const compileWith = (minCoverage) =>
      atec(['compile', seriesSpec({ decision: { minCoverage, defectRate: '2%' } }), '--out', dir]);
    expect((await compileWith('30%')).status).toBe(0);
    const { status, stdout } = await compileWith('90%');
    expect(status).toBe(1);
    expect(stdout).toContain('NOT MET');
    const { coverage, yieldLoss, escapesPerMillion } = readJson(dir, 'coverage.json');
    const [badShipped, goodShipped] = [
      20_000 * (1 - coverage.value),
      980_000 * (1 - yieldLoss.value),
    ];
    expect(escapesPerMillion.value).toBeCloseTo((1e6 * badShipped) / (badShipped + goodShipped), 6);
  });
});

describe('atec simulate', () => {
  const lotOf = async (...flags) => {
    const { stdout } = await atec(['simulate', out, '--parts', '1000', ...flags]);
    return join(scratchFolder({ 'lot.csv': stdout }), 'lot.csv');
  };

  it('gives good parts that pass and faulty ones that fail, in evaluator.mjs too', async () => {
    const good = await atec(['evaluate', out, await lotOf(), '--json']);
    // The budget is 3 in 1,000; ten or more would happen by chance once in a thousand lots.
    expect(verdictsOf(good).filter((verdict) => verdict === 'pass').length).toBeGreaterThan(990);
    const faulty = await run(process.execPath, [
      join(out, 'evaluator.mjs'),
      await lotOf('--fault', 'r1:+20%'),
      '--json',
    ]);
    expect(verdictsOf(faulty)).toEqual(Array(1000).fill('fail'));
    expect(faulty.status).toBe(1);
  });

  it('repeats a lot for its seed alone', async () => {
    const [first, again, other] = await Promise.all(
      ['5', '5', '6'].map(async (seed) => readFileSync(await lotOf('--seed', seed), 'utf8')),
    );
    expect(again).toBe(first);
    expect(other).not.toBe(first);
  });

  it('suggests the nearest fault', async () => {
    const { status, stdout, stderr } = await atec([
      'simulate',
      out,
      '--parts',
      '1',
      '--fault',
      'R1:opne',
    ]);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toContain('"R1:open"');
  });
});

describe.skipIf(!hasNgspice())('atec verify', () => {
  async function verifyAfter(file, change) {
    const copy = scratchFolder();
    cpSync(out, copy, { recursive: true });
    const stored = readJson(copy, file);
    change(stored);
    writeFileSync(join(copy, file), JSON.stringify(stored));
    const { status, stdout } = await atec(['verify', copy, '--parts', '100', '--json']);
    const { figures, altered } = JSON.parse(stdout);
    return {
      status,
      altered,
      disagreeing: figures.filter(({ agrees }) => !agrees).map(({ name }) => name),
    };
  }

  const scaleLimits = (factor) => (program) => {
    for (const test of program.steps.flatMap((step) => step.tests)) {
      const [middle, reach] = [(test.low + test.high) / 2, (factor * (test.high - test.low)) / 2];
      Object.assign(test, { low: middle - reach, high: middle + reach });
    }
  };

  it('prints claimed beside found', async () => {
    const { status, stdout } = await atec(['verify', out, '--parts', '100']);
    expect(stdout).toMatch(
      /claimed +found[^]*yield loss.*agrees\ncoverage.*agrees[^]*Verified on ngspice/,
    );
    expect(status).toBe(0);
  });

  it('finds that tighter limits scrap good parts', async () => {
    const { status, disagreeing } = await verifyAfter('program.json', scaleLimits(0.5));
    expect(status).toBe(1);
    expect(disagreeing).toContain('yield loss');
  });

  it('finds that wider limits ship bad parts', async () => {
    expect(await verifyAfter('program.json', scaleLimits(12))).toMatchObject({
      status: 1,
      disagreeing: ['coverage'],
    });
  });

  it('fails a false claim about an untouched program', async () => {
    const boast = ({ coverage, faults }) => {
      Object.assign(coverage, { value: 1, low: 0.999, high: 1 });
      for (const fault of faults)
        Object.assign(fault, { pod: 1, interval: { low: 0.999, high: 1 } });
    };
    expect(await verifyAfter('coverage.json', boast)).toEqual({
      status: 1,
      altered: undefined,
      disagreeing: ['coverage'],
    });
  });
});
