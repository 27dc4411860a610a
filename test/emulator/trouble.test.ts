import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { createEvaluator } from '../../runtime/evaluator/evaluator.js';
import { hasPythonModule, PYTHON } from '../support/tools.js';
import { dcStep, filterProject, programOf, pulseStep, sineStep } from '../targets/filter.js';
import { rigOf, runLot } from './rig.js';

const oneSided = { ...dcStep, tests: dcStep.tests.map((each) => ({ ...each, high: null })) };

async function troubledRig(steps = [oneSided, pulseStep]) {
  const project = await filterProject();
  const program = programOf(project, steps);
  return { ...(await rigOf(project, program)), evaluator: createEvaluator(program) };
}

describe.skipIf(!hasPythonModule('pyvisa_py'))('trouble on the bench', () => {
  test.each([
    ['DROP', 'dmm1', 'does not answer', 1],
    ['HANG', 'scope1', 'does not answer', 1],
    ['ERROR', 'dmm2', '-240,"Hardware error"', 1],
    ['ERROR', 'scope1', '-240,"Hardware error"', 1],
    ['OVERLOAD', 'dmm1', 'overloaded', 2],
    ['OVERLOAD', 'scope1', 'overloaded', 2],
  ])('%s at %s gives error, with the outputs off', async (trouble, name, message, parts) => {
    const rig = await troubledRig();
    const instrument = await rig.instrument(name);
    await instrument(`EMUL:TROUBLE ${trouble}`, '*OPC?');
    const { status, stdout, lot } = await rig.test(
      '--parts',
      '2',
      ...(trouble === 'HANG' ? ['--timeout', '3'] : []),
    );
    expect(status).toBe(2);
    expect(stdout).toMatch(/^1 {2}error {2}bin 9/);
    expect(stdout).toContain(message);
    expect(lot.map((part) => rig.evaluator.evaluate(part).verdict)).toEqual(
      Array(parts).fill('error'),
    );
    expect(await instrument('EMUL:OUTPUTS?')).toBe('0');
  });

  test('a request to end switches the outputs off, and keeps the parts that are logged', async () => {
    const rig = await troubledRig([{ ...dcStep, rest: 600 }]);
    const instrument = await rig.instrument('dmm1');
    const log = join(rig.folder, 'lot.jsonl');
    const logged = `{"part":"1","checksum":"${rig.evaluator.program.checksum}"}\n`;
    writeFileSync(log, logged);
    const args = ['run.py', '--visa', '@py', '--parts', '1', ...rig.wires];
    const child = spawn(PYTHON, args, { cwd: rig.folder, stdio: 'ignore' });
    try {
      const isPowered = async () => expect(await instrument('EMUL:OUTPUTS?')).toBe('4');
      await vi.waitFor(isPowered, { timeout: 120_000, interval: 100 });
    } finally {
      child.kill('SIGTERM');
    }
    expect((await once(child, 'exit'))[0]).toBe(130);
    expect(await instrument('EMUL:OUTPUTS?')).toBe('0');
    expect(readFileSync(log, 'utf8')).toBe(logged);
  });

  test('a wrong command gives a wrong reading', async () => {
    const rig = await troubledRig([sineStep]);
    const driver = join(rig.folder, 'generator.py');
    writeFileSync(driver, readFileSync(driver, 'utf8').replace(':LOAD INF', ':LOAD 50'));
    const { status, lot } = await runLot(rig.folder, rig.wires, 'serial 7\n\n');
    expect([status, lot[0].part]).toEqual([1, 'serial 7']);
    expect(lot[0].readings['tone.v(out).rms']).toBeCloseTo(2, 2);
  });

  test('a lot goes on after a line that was cut off, and never in the log of another program', async () => {
    const rig = await troubledRig([dcStep]);
    const log = join(rig.folder, 'old.jsonl');
    const cut = `{"part":"1","checksum":"${rig.evaluator.program.checksum}","read`;
    writeFileSync(log, cut);
    expect((await rig.test('--log', log)).stdout).toBe('2  pass  bin 1\n');
    expect(JSON.parse(readFileSync(log, 'utf8').split('\n')[1]).part).toBe('2');

    writeFileSync(log, '{"part":"1","checksum":"0"}\n');
    expect((await rig.test('--log', log)).stderr).toContain('no lot of this program');
    expect(readFileSync(log, 'utf8')).toBe('{"part":"1","checksum":"0"}\n');
  });

  test('an address for an instrument that is not there is refused', async () => {
    const { status, stderr, lot } = await (await troubledRig()).test('--address', 'oven=x');
    expect([status, lot]).toEqual([2, []]);
    expect(stderr).toMatch(/^error: --address oven=x: .* generator1/);
  });
});
