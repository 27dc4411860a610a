import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { SHARED } from './files.js';

/** Whether a tool runs, for `skipIf`. In CI a missing tool fails the test file instead. */
export function hasTool(command, ...args) {
  const found = spawnSync(command, args, { stdio: 'ignore' }).status === 0;
  if (!found && process.env.ATEC_REQUIRE_TOOLS) {
    throw new Error(`CI needs this to work: ${command} ${args.join(' ')}`);
  }
  return found;
}

/** Debian's Python, which sees Debian's python3-* packages. */
export const PYTHON = '/usr/bin/python3';

export const hasNgspice = () => hasTool('ngspice', '--version');
export const hasPythonModule = (name) => hasTool(PYTHON, '-c', `import ${name}`);

/** Other people's circuits and datalogs lie beside the checkout, when they are there at all. */
export const hasShared = () => existsSync(SHARED);
