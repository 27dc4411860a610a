import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { packageFile, packageVersion } from '../../../runtime/package-files.js';
import { unplaced } from '../../project/unplaced.js';
import type { Subject } from '../runners/runner.js';
import type { Campaign } from '../simulator.js';

/** The code that decides what a simulation gives, and what a whole compile does. */
const ENGINE_CODE = ['compiler/engines', 'compiler/circuit', 'compiler/simulation/cache'];
const ALL_CODE = ['compiler', 'runtime', 'schemas', 'targets'];

/** 128 bits of SHA-256, in hexadecimal so that it can name a file on any disk. */
export function digest(...pieces: (string | NodeJS.ArrayBufferView)[]): string {
  const hash = createHash('sha256');
  for (const piece of pieces) hash.update(piece);
  return hash.digest('hex').slice(0, 32);
}

/** JSON alone would take -0 for 0, NaN for Infinity, and one map or set for any other. */
export function keyOf(data: unknown): string {
  return digest(
    JSON.stringify(data, (_, value: unknown) => {
      if (value instanceof Map || value instanceof Set) return [...value];
      if (Object.is(value, -0)) return { number: '-0' };
      return typeof value === 'number' && !Number.isFinite(value) ? { number: `${value}` } : value;
    }),
  );
}

/** Changes with each release, and with any edit of the code between two releases. */
function codeKey(folders: string[]): string {
  return digest(
    packageVersion(),
    ...folders.flatMap((name) => codeIn(packageFile(`dist/${name}`))),
  );
}

function codeIn(folder: string): Buffer[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return codeIn(path);
    return entry.name.endsWith('.js') ? [readFileSync(path)] : [];
  });
}

/** All that a simulator's results have in common. Moving a line of the netlist changes nothing. */
export function subjectKey({ circuit, knobs }: Subject, engine: string, version: string): string {
  return keyOf({
    circuit: unplaced({ ...circuit, title: undefined }),
    knobs,
    engine,
    version,
    code: codeKey(ENGINE_CODE),
    // The last bits of functions such as Math.exp belong to the platform.
    platform: [process.arch, process.versions.v8.split('.', 2)],
  });
}

/** A shelf holds the results on one set of parts and probes, whatever the faults and analyses. */
export function shelfKey(subject: string, { parts, probes }: Campaign): string {
  return digest(subject, keyOf([probes, parts.count]), parts.values);
}

export function conclusionKey(subject: string, premises: unknown): string {
  return digest(subject, codeKey(ALL_CODE), keyOf(premises));
}
