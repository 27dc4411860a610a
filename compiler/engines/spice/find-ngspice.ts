import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { fail } from '../../../runtime/problems.js';

/** On Windows, ngspice.exe opens a window and reads no pipe. */
const PROGRAM = process.platform === 'win32' ? 'ngspice_con.exe' : 'ngspice';

/** The path of native ngspice: the program that ATEC_NGSPICE names, or else the one on PATH. */
export function findNgspice(): string | undefined {
  const named = process.env.ATEC_NGSPICE;
  if (!named) return onPath(PROGRAM);
  return (
    (/[\\/]/.test(named) ? [resolve(named)].find(isProgram) : onPath(named)) ??
    fail(
      'ngspice-missing',
      `ATEC_NGSPICE names ${named}, which is not a program`,
      undefined,
      'Set it to the path of ngspice, or unset it.',
    )
  );
}

function onPath(name: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, name)).find(isProgram);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
