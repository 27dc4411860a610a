import { execFile } from 'node:child_process';
import { fail } from '../../../runtime/problems.js';
import type { Engine } from '../engine.js';
import { findNgspice } from './find-ngspice.js';
import { NativeSession } from './sessions/native-session.js';
import { SpiceEngine } from './spice-engine.js';

/** An engine on the ngspice that is installed: one process, on one core. */
export function createNgspiceEngine(path = findNgspice()): Engine {
  const program =
    path ??
    fail(
      'ngspice-missing',
      'ngspice is not on PATH',
      undefined,
      'Install it, set ATEC_NGSPICE to its path, or use --engine embedded.',
    );
  let version: Promise<string> | undefined;
  return new SpiceEngine(
    program,
    () => (version ??= versionOf(program)),
    () => new NativeSession(program),
  );
}

async function versionOf(program: string): Promise<string> {
  const banner = await new Promise<string>((resolve) => {
    execFile(program, ['--version'], { timeout: 30_000 }, (_, stdout) => resolve(stdout));
  });
  return (
    /ngspice-\d[\w.+]*/.exec(banner)?.[0] ??
    fail(
      'ngspice-broken',
      `${program} does not answer --version as ngspice does`,
      undefined,
      'Mend that installation, or use --engine embedded.',
    )
  );
}
