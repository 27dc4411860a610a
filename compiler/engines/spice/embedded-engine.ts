import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Engine } from '../engine.js';
import { EmbeddedSession } from './sessions/embedded-session.js';
import { SpiceEngine } from './spice-engine.js';

const PACKAGE = 'eecircuit-engine';

/** An engine that needs only Node: ngspice as WebAssembly, in one worker thread. */
export function createEmbeddedEngine(): Engine {
  return new SpiceEngine(PACKAGE, packageVersion, () => new EmbeddedSession());
}

/** From the package's manifest, which it does not export: asking ngspice would take seconds. */
async function packageVersion(): Promise<string> {
  for (const folder of createRequire(import.meta.url).resolve.paths(PACKAGE) ?? []) {
    const manifest = await readFile(join(folder, PACKAGE, 'package.json'), 'utf8').catch(() => '');
    if (manifest) return `${PACKAGE}-${(JSON.parse(manifest) as { version: string }).version}`;
  }
  throw new Error(`The package ${PACKAGE} is not installed`);
}
