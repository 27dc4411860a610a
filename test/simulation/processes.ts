import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { orUndefined } from '../../runtime/file-errors.js';

/** Polls until `check` gives something, and gives that. */
export async function until(check, seconds = 120) {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await sleep(25)) {
    const found = await check();
    if (found) return found;
  }
  throw new Error(`never came true: ${check}`);
}

/** The live processes that inherited an environment variable of this value. Linux only. */
export function processesMarked(mark) {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .filter((pid) =>
      orUndefined(() => readFileSync(`/proc/${pid}/environ`))?.includes(`=${mark}\0`),
    );
}
