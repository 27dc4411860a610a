import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ATEC = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url));

/** A whole run of the command in a folder, start-up included. Its cache is that folder's `cache`. */
export function timedCompile(cwd, spec, ...flags) {
  const args = [ATEC, 'compile', spec, '--out', 'out', '--cache-dir', 'cache', ...flags];
  const start = performance.now();
  execFileSync(process.execPath, args, { cwd, stdio: ['ignore', 'ignore', 'pipe'] });
  const seconds = (performance.now() - start) / 1000;
  const read = (name) => readFileSync(join(cwd, 'out', name), 'utf8');
  const { simulations, coverage } = JSON.parse(read('coverage.json'));
  return { seconds, simulations, coverage, program: read('program.json') };
}

/** Of an odd number of runs, the one with the middle time. */
export function middleOf(runs) {
  return runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];
}
