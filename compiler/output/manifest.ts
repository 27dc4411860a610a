import { createHash } from 'node:crypto';
import { lstatSync, readFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { orUndefined } from '../../runtime/file-errors.js';

/** Lists what the last compile wrote, as `sha256sum` would, to tell our files from the user's. */
export const MANIFEST = '.atec-files';

export function renderManifest(files: Record<string, string>): string {
  return Object.keys(files)
    .sort()
    .map((name) => `${sha256(files[name])}  ${name}\n`)
    .join('');
}

/** The files that the last compile wrote, and that no one has changed since. */
export function untouchedOutputs(dir: string): string[] {
  const manifest = orUndefined(() => readFileSync(join(dir, MANIFEST), 'utf8')) ?? '';
  return [...manifest.matchAll(/^([0-9a-f]{64}) {2}(.+)$/gm)]
    .filter(([, hash, name]) => staysInside(name) && hashOfFile(join(dir, name)) === hash)
    .map(([, , name]) => name);
}

export function holdsText(file: string, text: string): boolean {
  return hashOfFile(file) === sha256(text);
}

export function staysInside(name: string): boolean {
  return !isAbsolute(name) && name.split(/[\\/]/).every((step) => !/^\.{0,2}$/.test(step));
}

function hashOfFile(file: string): string | undefined {
  return orUndefined(() => (lstatSync(file).isFile() ? sha256(readFileSync(file)) : undefined));
}

function sha256(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}
