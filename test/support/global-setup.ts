import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Workers and the command line run from dist/, and no test may touch the user's own cache. */
export default function setup() {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });
  const scratch = mkdtempSync(join(tmpdir(), 'atec-test-'));
  process.env.ATEC_TEST_SCRATCH = scratch;
  process.env.ATEC_CACHE_DIR = join(scratch, 'cache');
  return () => rmSync(scratch, { recursive: true, force: true });
}
