import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { compile, writeOutputs } from '../../library.js';
import { ATEC, atec } from '../support/cli.js';
import { scratchFolder } from '../support/files.js';
import { hasPythonModule } from '../support/tools.js';
import { runLot } from './rig.js';

const FILES = {
  'divider.cir': 'A slow divider\nVin in 0 0\nR1 in out 10k\nR2 out 0 10k\nC1 out 0 10n\n.end\n',
  'spec.yaml': `version: 1
circuit: { netlist: divider.cir }
tolerances: [{ on: [R*, C*], by: 1% }]
faults: [{ kind: deviation, on: R2, by: [+30%] }]
stimuli:
  level: { kind: dc, source: Vin, level: 2V, observe: [v(out), i(Vin)] }
  tone: { kind: sine, source: Vin, amplitude: 1V, frequency: 1kHz, observe: v(out), measure: [gain, phase, rms] }
  ramp: { kind: sweep, source: Vin, from: -2V, to: 2V, points: 5, degree: 1, observe: v(out) }
  edge:
    { kind: pulse, source: Vin, low: 0V, high: 3V, period: 400us, duty: 50%, periods: 2, sampleRate: 40kHz, observe: v(out) }
  pattern:
    { kind: prbs, source: Vin, low: -1V, high: 1V, length: 15, bitRate: 10kHz, samplesPerBit: 4, observe: v(out) }
decision: { goal: grade, limits: { yieldLoss: 0.1% } }
sampling: { goodParts: 2000, faultyParts: 50 }
targets: [pyvisa]
`,
  'bench.yaml': `version: 1
instruments:
  gen: { kind: generator, address: A, range: { from: -1V, to: 1V } }
  dmm: { kind: dmm, address: B }
sources: { Vin: { instrument: gen } }
signals:
  v(out): { meter: { instrument: dmm, channel: 1 } }
  i(Vin): { meter: { instrument: dmm, channel: 2 } }
`,
};

let folder, out, program;

beforeAll(async () => {
  folder = scratchFolder(FILES);
  out = join(folder, 'out');
  const compilation = await compile(join(folder, 'spec.yaml'), { jobs: 1 });
  await writeOutputs(compilation, out);
  ({ program } = compilation);
});

/** Tests parts against `atec emulate`, with the options that it prints. */
async function emulatedLot(flags, parts) {
  const child = spawn(process.execPath, [ATEC, 'emulate', out, '--port', '0', ...flags]);
  onTestFinished(() => void child.kill());
  const { value: options } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
  expect(options).toMatch(/^(--address \w+=TCPIP0::127\.0\.0\.1::\d+::SOCKET ?)+$/);
  const own = ['--parts', String(parts), '--diagnose'];
  const outcome = await runLot(join(out, 'targets/pyvisa'), [...own, ...options.split(' ')]);
  child.kill('SIGINT');
  expect((await once(child, 'exit'))[0]).toBe(0);
  const { stdout } = await atec(['evaluate', out, outcome.log, '--json']);
  return {
    ...outcome,
    results: stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  };
}

describe.skipIf(!hasPythonModule('pyvisa_py'))('a compiled program against atec emulate', () => {
  test('passes good parts, in every kind of step', async () => {
    const kinds = program.steps.map(({ stimulus }) => stimulus.kind);
    expect(kinds.sort()).toEqual(['dc', 'prbs', 'pulse', 'sine', 'sweep']);
    const { status, stdout, results } = await emulatedLot([], 3);
    expect([status, stdout]).toEqual([0, '1  pass  bin 1\n2  pass  bin 1\n3  pass  bin 1\n']);
    expect(results.map(({ verdict }) => verdict)).toEqual(['pass', 'pass', 'pass']);
  });

  test('fails a faulty part, in every kind of step', async () => {
    const { status, stdout, results } = await emulatedLot(['--fault', 'r2:+30%', '--seed', '5'], 1);
    const [{ bin, failed }] = results;
    expect([status, stdout]).toEqual([1, `1  fail  bin ${bin}  ${failed.join('; ')}\n`]);
    for (const { tests } of program.steps)
      expect(tests.some(({ name }) => failed.includes(name))).toBe(true);
  });
});

test('atec emulate refuses a fault that the spec lacks', async () => {
  const { status, stderr } = await atec(['emulate', out, '--port', '0', '--fault', 'R2:+3%']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('Did you mean "R2:+30%"?')]);
});

describe('atec emit', () => {
  test('writes another target from the compiled folder', async () => {
    const table = join(folder, 'table');
    expect((await atec(['emit', out, 'limits', '--out', table])).status).toBe(0);
    expect(readFileSync(join(table, 'limits.csv'), 'utf8')).toContain(program.checksum);
  });

  test('refuses a bench that cannot run the program, and the compiled folder as its output', async () => {
    const before = [readdirSync(folder), readdirSync(out)];
    const station = ['--station', join(folder, 'bench.yaml')];
    const weak = await atec(['emit', out, 'pyvisa', ...station, '--out', join(folder, 'weak')]);
    expect([weak.status, weak.stderr]).toEqual([
      2,
      expect.stringContaining('gen gives -1 V to 1 V'),
    ]);
    expect((await atec(['emit', out, 'limits', '--out', out])).status).toBe(2);
    expect([readdirSync(folder), readdirSync(out)]).toEqual(before);
  });
});
