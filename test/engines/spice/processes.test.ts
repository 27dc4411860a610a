import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createEmbeddedEngine } from '../../../compiler/engines/spice/embedded-engine.js';
import { findNgspice } from '../../../compiler/engines/spice/find-ngspice.js';
import { createNgspiceEngine } from '../../../compiler/engines/spice/ngspice-engine.js';
import { EmbeddedSession } from '../../../compiler/engines/spice/sessions/embedded-session.js';
import { NativeSession } from '../../../compiler/engines/spice/sessions/native-session.js';
import { run } from '../../support/cli.js';
import { circuitOf } from '../../support/circuits.js';
import { ROOT, scratchFolder } from '../../support/files.js';
import { hasNgspice } from '../../support/tools.js';
import { batchOf, cmosLowpass, op, open, scale, short, sine } from './batches.js';

const divider = () => circuitOf('divider\nV1 in 0 1\nR1 in out 1k\nR2 out 0 1k\nC1 out 0 1n');
const script = (commands) => ({ 'job.cir': `*ng_script\n.control\n${commands}\n.endc\n` });
const ENDLESS = { files: script('while 1\nlet spin = 1\nend'), patienceSeconds: 1 };

afterEach(() => vi.unstubAllEnvs());

/** ngspice behind a shell script, which may meddle with each job before ngspice reads it. */
function wrappedNgspice(beforeJob = ':') {
  const folder = scratchFolder({
    ngspice: `#!/bin/bash
echo $$ > "$(dirname "$0")/pid"
exec ngspice "$@" < <(while read -r line; do
  case "$line" in source*) ${beforeJob};; esac
  echo "$line"
done)`,
  });
  chmodSync(join(folder, 'ngspice'), 0o755);
  return {
    path: join(folder, 'ngspice'),
    pid: () => Number(readFileSync(join(folder, 'pid'), 'utf8')),
  };
}

function isRunning(pid) {
  const stat = join('/proc', `${pid}`, 'stat');
  return existsSync(stat) && !/\) Z /.test(readFileSync(stat, 'utf8'));
}

/** Arguments for Node to simulate a batch, and never close the engine. */
function programFor(engine, batch, path) {
  const entry = pathToFileURL(join(ROOT, `dist/compiler/engines/spice/${engine}-engine.js`));
  const source = `const [create] = Object.values(await import('${entry}'));
    const { values } = await create(${JSON.stringify(path)}).simulate(${JSON.stringify(batch)});
    console.log(values[0]);`;
  return ['--input-type=module', '-e', source];
}

describe.skipIf(!hasNgspice())('native ngspice', () => {
  const divide = async (path, factors) => {
    const circuit = divider();
    const engine = createNgspiceEngine(path);
    const faults = factors.map((factor) => scale(circuit, 'R1', factor));
    return engine
      .simulate(batchOf(circuit, ['out'], [op(circuit)], { faults }))
      .finally(() => engine.close());
  };

  test('a crash costs only the run that causes it', async () => {
    const { path } = wrappedNgspice('grep -qs " 7000 " job.cir && kill -SEGV $$');
    const { values, failures } = await divide(path, [1, 3, 7, 9, 19]);
    expect([...values].map((value) => value.toFixed(6))).toEqual([
      '0.500000',
      '0.250000',
      'NaN',
      '0.100000',
      '0.050000',
    ]);
    expect(failures).toEqual([
      { fault: 2, part: 0, analysis: 0, reason: 'ngspice crashed (SIGSEGV)', transient: true },
    ]);
  });

  test('results that cannot be written are no ordinary failure', async () => {
    const { path } = wrappedNgspice(
      'grep -qs " 7000 " job.cir && sed -i s,results.raw,/dev/full,g job.cir',
    );
    expect((await divide(path, [1, 7])).failures).toMatchObject([{ fault: 1, transient: true }]);
  });

  test('a fault that ngspice did not take stops the run', async () => {
    const { path } = wrappedNgspice('sed -i "s/ 7000 / 1000 /" job.cir');
    await expect(divide(path, [3, 7])).rejects.toThrow(/to 7000, but reads it back as 1000/);
  });

  test.for([
    ['a short', 's/m] = . 1 /m] = [ 0 /', (of) => short(of, 'R1', 0, 1), /to 1, .* as 0/],
    ['an open', 's/ 100000000$/ 1/', (of) => open(of, 'R1', 0), /to 100000000, .* as 1\b/],
  ])('so does %s', async ([, meddling, faultOf, message]) => {
    const circuit = divider();
    const engine = createNgspiceEngine(wrappedNgspice(`sed -i '${meddling}' *.cir`).path);
    const batch = batchOf(circuit, ['out'], [op(circuit)], { faults: [faultOf(circuit)] });
    await expect(engine.simulate(batch).finally(() => engine.close())).rejects.toThrow(message);
  });

  test('a run that never converges fails with the names of the netlist', async () => {
    const circuit = cmosLowpass();
    const engine = createNgspiceEngine();
    const faults = [short(circuit, 'X1.M4', 0, 1), short(circuit, 'X1.M4', 0, 2)];
    const levels = [-3, 0, 3].map((Vin) => op(circuit, { Vin }));
    const { failures } = await engine.simulate(batchOf(circuit, ['out'], levels, { faults }));
    await engine.close();
    expect(failures).toEqual([
      {
        fault: 0,
        part: 0,
        analysis: 1,
        reason: expect.stringMatching(/^no convergence at node (X1\.\w+|sum|out)$/),
      },
    ]);
  });

  test('a hang is noticed', async () => {
    const session = new NativeSession(findNgspice());
    expect((await session.run(ENDLESS)).broken).toBe('ngspice hung');
    await session.close();
  });

  test('reads no .spiceinit, and lets Node exit without leaving a folder', async () => {
    const home = scratchFolder();
    const init = scratchFolder({ '.spiceinit': `echo read > ${join(home, 'read')}\n` });
    const env = { HOME: init, SPICE_USERINIT_DIR: init, TMPDIR: home, SPICE_ASCIIRAWFILE: '1' };
    const circuit = divider();
    const args = programFor('ngspice', batchOf(circuit, ['out'], [op(circuit)]));
    expect(await run(process.execPath, args, { cwd: init, env })).toEqual({
      status: 0,
      stdout: '0.5\n',
      stderr: '',
    });
    await expect.poll(() => readdirSync(home), { timeout: 30_000 }).toEqual([]);
  });

  test.skipIf(!existsSync('/proc')).for(['close', 'SIGINT', 'SIGKILL'])(
    'leaves nothing behind after %s in mid-run',
    async (how) => {
      const { path, pid } = wrappedNgspice();
      const TMPDIR = scratchFolder();
      const circuit = divider();
      const batch = batchOf(circuit, ['out'], [sine(circuit, 'V1', 1e3, 1, 50_000)]);
      const isMidRun = () =>
        readdirSync(TMPDIR).some((folder) =>
          /stop after /.test(readFileSync(join(TMPDIR, folder, 'job.cir'), 'utf8')),
        );
      const midRun = () => vi.waitFor(() => expect(isMidRun()).toBe(true), { timeout: 60_000 });
      if (how === 'close') {
        vi.stubEnv('TMPDIR', TMPDIR);
        const engine = createNgspiceEngine(path);
        const outcome = expect(engine.simulate(batch)).rejects.toThrow('closed');
        await midRun();
        await engine.close();
        expect([readdirSync(TMPDIR), isRunning(pid())]).toEqual([[], false]);
        return outcome;
      }
      const parent = spawn(process.execPath, programFor('ngspice', batch, path), {
        env: { ...process.env, TMPDIR },
      });
      await midRun();
      expect(isRunning(pid())).toBe(true);
      parent.kill(how);
      await once(parent, 'exit');
      await expect
        .poll(() => [readdirSync(TMPDIR), isRunning(pid())], { timeout: 30_000 })
        .toEqual([[], false]);
    },
  );

  test('is found on PATH, or where ATEC_NGSPICE says', () => {
    expect(findNgspice()).toBe(execFileSync('which', ['ngspice'], { encoding: 'utf8' }).trim());
    const { path } = wrappedNgspice();
    vi.stubEnv('PATH', scratchFolder());
    expect(findNgspice()).toBeUndefined();
    expect(() => createNgspiceEngine()).toThrow('ngspice is not on PATH');
    vi.stubEnv('ATEC_NGSPICE', path);
    expect(findNgspice()).toBe(path);
    vi.stubEnv('ATEC_NGSPICE', `${path}-missing`);
    expect(findNgspice).toThrow('which is not a program');
  });

  test('a program that is not ngspice is refused at once', async () => {
    await expect(createNgspiceEngine('false').version()).rejects.toThrow('does not answer');
    await expect(divide('false', [1])).rejects.toThrow(
      'ngspice crashed (exit status 1) on the good circuit',
    );
  });
});

describe('the embedded engine', () => {
  test('prints nothing, and lets Node exit', async () => {
    const circuit = divider();
    const args = programFor('embedded', batchOf(circuit, ['out'], [op(circuit)]));
    expect(await run(process.execPath, args)).toEqual({ status: 0, stdout: '0.5\n', stderr: '' });
  });

  test('is ended when it hangs', async () => {
    const session = new EmbeddedSession();
    expect(await session.run({ files: script('echo up'), patienceSeconds: 200 })).toMatchObject({
      broken: undefined,
    });
    expect((await session.run(ENDLESS)).broken).toBe('ngspice hung');
    await session.close();
  });

  test('closes while it is still starting', async () => {
    const circuit = divider();
    const engine = createEmbeddedEngine();
    const outcome = expect(
      engine.simulate(batchOf(circuit, ['out'], [op(circuit)])),
    ).rejects.toThrow('closed');
    await new Promise((resolve) => setImmediate(resolve));
    await engine.close();
    await outcome;
  });
});
