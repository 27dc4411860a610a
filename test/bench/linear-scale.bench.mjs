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

const ALL_FAULTS = [
  '{ kind: deviation, on: [R*, C*], by: [-20%, +20%] }',
  '{ kind: open, on: [R*, C*] }',
  '{ kind: short, on: [R*, C*] }',
  `{ kind: bridge, nodes: [${bridged.flat().join(', ')}] }`,
];
/** The same kinds in about the same shares, on a tenth of the parts and a third of the stages. */
const A_TENTH = [
  ...ALL_FAULTS.slice(0, 3).map((rule) => rule.replace('[R*, C*]', '[R*1, C*1]')),
  `{ kind: bridge, nodes: [${bridged
    .filter((_, k) => k % 3 === 0)
    .flat()
    .join(', ')}] }`,
];

const specWith = (faults) => `version: 1
name: large
circuit: { netlist: large.cir }
tolerances:
  - { on: R*, by: 1% }
  - { on: C*, by: 2% }
faults:
${faults.map((rule) => `  - ${rule}`).join('\n')}
stimuli:
  sweep:
    kind: sine
    source: Vin
    amplitude: 1V
    frequency: { from: 10Hz, to: 20kHz }
    observe: [v(out)]
    measure: [gain, phase]
`;

function compileLarge(spec) {
  const cwd = mkdtempSync(join(tmpdir(), 'atec-bench-'));
  const read = (file) => JSON.parse(readFileSync(join(cwd, file), 'utf8'));
  try {
    writeFileSync(join(cwd, 'large.cir'), activeFilter(200));
    writeFileSync(join(cwd, 'large.yaml'), spec);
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
    return {
      seconds,
      faults: faults.length,
      simulations,
      megabytes: maxRSS / 1024,
      cpu: (userCPUTime + systemCPUTime) / 1e6,
    };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const describe = ({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${Math.round(megabytes)} MB`;

export default async function* benchmark() {
  const [all, tenth] = [ALL_FAULTS, A_TENTH].map((faults) => compileLarge(specWith(faults)));
  yield {
    what: `Compile a filter of 202 nodes with ${all.faults} faults`,
    ours: describe(all),
    baseline: '',
    result: `${all.simulations} simulations, ${all.cpu.toFixed(1)} s of CPU`,
    goal: 'under 60 s and 1 GB',
    met: all.seconds < 60 && all.megabytes < 1000,
  };
  const ratioOf = (figure) => all[figure] / tenth[figure];
  yield {
    what: `The same with ${ratioOf('faults').toFixed(1)} times fewer faults`,
    ours: describe(all),
    baseline: describe(tenth),
    result: `${ratioOf('seconds').toFixed(1)} times the time, ${ratioOf('megabytes').toFixed(1)} times the memory`,
    goal: 'time in proportion at most, and under twice the memory',
    met: ratioOf('seconds') <= ratioOf('faults') && ratioOf('megabytes') < 2,
  };
}
