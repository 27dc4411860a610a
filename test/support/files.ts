import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CASES = join(ROOT, 'test/cases');
export const SPECS = join(ROOT, 'specs');
export const SHARED = join(ROOT, '../shared');

/** A new folder holding `files` (name to text or bytes). It is removed when the run ends. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(process.env.ATEC_TEST_SCRATCH, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
