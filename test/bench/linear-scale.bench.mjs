// A whole compile of a filter of 200 nodes with 5,000 faults, on all cores and with no cache.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { activeFilter } from './support/filters.mjs';

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
/** Workers are threads, so the process's own figures cover them. */
const REPORT_USAGE = `data:text/javascript,import { writeFileSync } from 'node:fs';
  process.on('exit', () => writeFileSync('usage.json', JSON.stringify(process.resourceUsage())));`;

/** Every other stage's nodes, from end to end, make enough bridges for 5,000 faults. */
const bridged = Array.from({ length: 30 }, (_, k) =>
  ['a', 'p', 'n'].map((node) => node + (2 * k + 1)),
);

const SPEC = `version: 1
name: large
circuit: { netlist: large.cir }
tolerances:
  - { on: R*, by: 1% }
  - { on: C*, by: 2% }
faults:
  - { kind: deviation, on: [R*, C*], by: [-20%, +20%] }
  - { kind: open, on: [R*, C*] }
  - { kind: short, on: [R*, C*] }
  - { kind: bridge, nodes: [${bridged.flat().join(', ')}] }
stimuli:
  sweep:
    kind: sine
    source: Vin
    amplitude: 1V
    frequency: { from: 10Hz, to: 20kHz }
    observe: [v(out)]
    measure: [gain, phase]
`;

export default async function* benchmark() {
  const cwd = mkdtempSync(join(tmpdir(), 'atec-bench-'));
  const read = (file) => JSON.parse(readFileSync(join(cwd, file), 'utf8'));
  try {
    writeFileSync(join(cwd, 'large.cir'), activeFilter(200));
    writeFileSync(join(cwd, 'large.yaml'), SPEC);
    const args = [
      '--import',
      REPORT_USAGE,
      CLI,
      'compile',
      'large.yaml',
      '--out',
      'out',
      '--no-cache',
    ];
    const start = performance.now();
    const run = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
    const seconds = (performance.now() - start) / 1e3;
    if (run.status !== 0) throw new Error(run.stderr);
    const { userCPUTime, systemCPUTime, maxRSS } = read('usage.json');
    const { faults, simulations } = read('out/coverage.json');
    yield {
      what: `Compile a filter of 202 nodes with ${faults.length} faults`,
      ours: `${seconds.toFixed(1)} s, ${Math.round(maxRSS / 1024)} MB`,
      baseline: '',
      result: `${simulations} simulations, ${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s of CPU`,
      goal: 'under 60 s and 1 GB',
      met: seconds < 60 && maxRSS < 1e6,
    };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
