import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { ATEC, atec } from '../support/cli.js';
import { scratchFolder } from '../support/files.js';
import { hasNgspice } from '../support/tools.js';
import { processesMarked, until } from './processes.js';
import { hasSlurm, hostIsLoopback, startCluster } from './slurm-cluster.js';

const NETLIST = `A follower
Vcc vcc 0 5
Vin in 0 2
R1 in b 10k
Q1 vcc b out npn
R2 out 0 1k
R3 b 0 100k
.model npn npn bf=100
`;
const SPEC = `version: 1
name: follower
circuit: { netlist: follower.cir }
tolerances:
  - { on: R*, by: 3% }
  - { model: npn, parameter: bf, by: 20% }
faults:
  - { kind: transistor, on: Q1 }
  - { kind: deviation, on: R*, by: [+20%] }
stimuli:
  levels: { kind: dc, source: Vin, level: [1V, 2V, 4V], observe: [v(out), i(Vcc)] }
decision: { limits: { sigma: 3 }, goal: detect }
sampling: { goodParts: 1000, faultyParts: 64 }
targets: [limits]
`;
const COMPILE = ['compile', 'spec.yaml', '--out', 'out', '--cache-dir', 'cache'];

const newCase = () => scratchFolder({ 'follower.cir': NETLIST, 'spec.yaml': SPEC });

async function compile(cwd, flags = [], env = {}) {
  const { status, stderr } = await atec([...COMPILE, ...flags], { cwd, env });
  expect(status, stderr).toBe(0);
  const read = (name) => readFileSync(join(cwd, 'out', name), 'utf8');
  const { simulations, simulationsReused, ...grades } = JSON.parse(read('coverage.json'));
  return {
    result: { program: read('program.json'), grades },
    simulations,
    simulationsReused,
    stderr,
  };
}

/** Signals a compile once it has cached a few campaigns, and waits until all it started is gone. */
async function interrupt(cwd, signal) {
  const mark = randomUUID();
  const env = { ...process.env, ATEC_TEST_MARK: mark };
  const child = spawn(process.execPath, [ATEC, ...COMPILE], { cwd, env, stdio: 'ignore' });
  const ended = once(child, 'exit');
  const batches = join(cwd, 'cache/batches');
  await until(() => existsSync(batches) && readdirSync(batches).length >= 2);
  expect(processesMarked(mark).length).toBeGreaterThan(1);
  child.kill(signal);
  const [status] = await ended;
  await until(() => processesMarked(mark).length === 0, 30);
  return status;
}

describe.skipIf(!hasNgspice())('a compile gives the same program and grades', () => {
  let warm;
  let reference;
  beforeAll(async () => {
    warm = newCase();
    reference = await compile(warm, ['--jobs', '1']);
  });

  it('on two workers with no cache', async () => {
    const cwd = newCase();
    expect((await compile(cwd, ['--jobs', '2', '--no-cache'])).result).toEqual(reference.result);
    expect(existsSync(join(cwd, 'cache'))).toBe(false);
  });

  it('from a warm cache, with nothing simulated', async () => {
    expect(reference.simulations).toBeGreaterThan(2000);
    expect(await compile(warm)).toMatchObject({ result: reference.result, simulations: 0 });
  });

  it('for another target, with nothing simulated', async () => {
    writeFileSync(join(warm, 'spec.yaml'), SPEC.replace('[limits]', '[c]'));
    const { result, simulations } = await compile(warm);
    expect(result.program).toBe(reference.result.program);
    expect(simulations).toBe(0);
    expect(result.grades.inputs).not.toEqual(reference.result.grades.inputs);
    expect(readdirSync(join(warm, 'out/targets'))).toEqual(['c']);
  });

  it('under another name, which runs the whole pipeline on cached simulations', async () => {
    writeFileSync(join(warm, 'spec.yaml'), SPEC.replace('name: follower', 'name: other'));
    const { result, simulations } = await compile(warm);
    expect(JSON.parse(result.program).name).toBe('other');
    expect(JSON.parse(result.program).steps).toEqual(JSON.parse(reference.result.program).steps);
    expect(simulations).toBe(0);
  });

  it('beside a new fault, and simulates only that fault', async () => {
    const fault = 'faults:\n  - { kind: short, on: R3 }';
    writeFileSync(join(warm, 'spec.yaml'), SPEC.replace('faults:', fault));
    const { result, simulations } = await compile(warm);
    expect(result.program).toBe(reference.result.program);
    expect(result.grades.faults.slice(1)).toEqual(reference.result.grades.faults);
    // At most each of the three levels on the nominal part, 32 search parts and 64 fresh ones.
    expect(simulations).toBeGreaterThan(0);
    expect(simulations).toBeLessThanOrEqual(3 * (1 + 32 + 64));
  });

  it.skipIf(process.platform !== 'linux').each([
    ['SIGKILL', null],
    ['SIGINT', 130],
  ])('when resumed after %s, which leaves no process and no output', async (signal, status) => {
    const cwd = newCase();
    expect(await interrupt(cwd, signal)).toBe(status);
    expect(existsSync(join(cwd, 'out'))).toBe(false);
    const { result, simulations } = await compile(cwd);
    expect(result).toEqual(reference.result);
    expect(simulations).toBeGreaterThan(0);
    expect(simulations).toBeLessThan(reference.simulations);
  });

  it('on Slurm, where all its simulations then run', async ({ skip }) => {
    skip(!hasSlurm() || !(await hostIsLoopback()));
    const cwd = newCase();
    // This ngspice tells its version anywhere, but simulates only inside a task.
    const ngspice = join(cwd, 'ngspice-in-slurm');
    const script = '[ "$1" = --version ] || [ -n "$SLURM_JOB_ID" ] && exec ngspice "$@"';
    writeFileSync(ngspice, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    const cluster = await startCluster();
    try {
      const flags = ['--cluster', 'slurm', '--concurrency', '2', '--time', '10'];
      const { result, stderr } = await compile(cwd, flags, {
        ...cluster.env,
        ATEC_NGSPICE: ngspice,
      });
      expect(result).toEqual(reference.result);
      expect(stderr).toMatch(/Submitted 2 tasks as Slurm job \d+/);
      await until(async () => (await cluster.queue()) === '', 30);
    } finally {
      await cluster.stop();
    }
  });
});

it.each([
  [['--partition', 'x'], /--partition has no effect without --cluster slurm/],
  [['--cluster', 'slurm', '--time', '2h'], /Expected minutes/],
  [['--jobs', '0'], /Expected a whole number/],
])('refuses the options %j', async (flags, message) => {
  const { status, stderr } = await atec([...COMPILE, ...flags], { cwd: newCase() });
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});
