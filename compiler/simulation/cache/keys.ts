import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packageVersion } from '../../../runtime/package-files.js';
import type { Subject } from '../runners/runner.js';
import type { Campaign } from '../simulator.js';

/** The code that decides what a result is and how it is stored, from this file's folder. */
const CODE_FOLDERS = ['.', '../../engines', '../../circuit'];

/** 128 bits of SHA-256, in hexadecimal so that it can name a file on any disk. */
export function digest(...pieces: (string | NodeJS.ArrayBufferView)[]): string {
  const hash = createHash('sha256');
  for (const piece of pieces) hash.update(piece);
  return hash.digest('hex').slice(0, 32);
}

/** Of plain data. JSON alone would take -0 for 0, and NaN for Infinity. */
export function keyOf(data: unknown): string {
  return digest(
    JSON.stringify(data, (_, value: unknown) => {
      if (Object.is(value, -0)) return { number: '-0' };
      return typeof value === 'number' && !Number.isFinite(value) ? { number: `${value}` } : value;
    }),
  );
}

/** Changes with each release, and with any edit of the engines between two releases. */
export function codeKey(): string {
  const texts = CODE_FOLDERS.flatMap((name) => {
    const folder = fileURLToPath(new URL(name, import.meta.url));
    return readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((file) => /\.[jt]s$/.test(file) && !file.endsWith('.d.ts'))
      .sort()
      .map((file) => readFileSync(join(folder, file)));
  });
  return digest(packageVersion(), ...texts);
}

/** All that a simulator's results have in common. Moving a line of the netlist changes nothing. */
export function subjectKey({ circuit, knobs }: Subject, engine: string, version: string): string {
  const unplaced = (item: object): object => ({ ...item, place: undefined });
  return keyOf({
    circuit: {
      ...circuit,
      title: undefined,
      devices: circuit.devices.map(unplaced),
      models: circuit.models.map(unplaced),
    },
    knobs,
    engine,
    version,
    code: codeKey(),
    // The last bits of functions such as Math.exp belong to the platform.
    platform: [process.arch, process.versions.v8.split('.', 2)],
  });
}

/** A shelf holds the results on one set of parts and probes, whatever the faults and analyses. */
export function shelfKey(subject: string, { parts, probes }: Campaign): string {
  return digest(subject, keyOf([probes, parts.count]), parts.values);
}
