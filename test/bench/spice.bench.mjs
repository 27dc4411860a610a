// The ngspice engines against a plain native ngspice loop, on the CMOS low-pass. One core each.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createEmbeddedEngine } from '../../dist/compiler/engines/spice/embedded-engine.js';
import { createNgspiceEngine } from '../../dist/compiler/engines/spice/ngspice-engine.js';
import { readNetlist } from '../../dist/compiler/netlist/read-netlist.js';
import { InputFiles } from '../../dist/compiler/project/input-files.js';
import { Random } from '../../dist/compiler/statistics/random.js';
import { cardsOf, vectorOf } from '../engines/linear/plain-decks.mjs';
import { variedParts } from './support/campaigns.mjs';

const NETLIST = fileURLToPath(new URL('../cases/cmos-lowpass.cir', import.meta.url));
const { circuit } = readNetlist(NETLIST, InputFiles.onDisk(NETLIST), {});
const source = circuit.devices.findIndex(({ name }) => name === 'Vin');
const probes = [{ plus: circuit.nodes.findIndex(({ name }) => name === 'out'), minus: 0 }];
const transistors = [...circuit.devices.keys()].filter((at) => circuit.devices[at].kind === 'M');
const noValues = Object.fromEntries(transistors.map((device) => [device, '']));
const bias = { levels: [] };
const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en-US');

const frequencies = Array.from({ length: 31 }, (_, k) => 1e3 * 10 ** (k / 10));
const wave = { shape: 'sine', offset: 0, amplitude: 0.25, frequency: 1e4 };

// Each has the engine's analysis, and the plain loop's source and command for the same readings.
const CASES = [
  ['DC at 0 V', 2000, { kind: 'op', bias }, '0', 'op'],
  ['DC at 3 V', 5, { kind: 'op', bias: { levels: [{ source, level: 3 }] } }, '3', 'op'],
  [
    'AC at 31 frequencies',
    2000,
    { kind: 'ac', bias, source, frequencies },
    '0 ac 1',
    'ac dec 10 1k 1meg',
  ],
  [
    '5 cycles of a sine',
    200,
    { kind: 'transient', bias, source, wave, start: 4e-4, interval: 1e-4 / 64, count: 64 },
    '0 sin(0 0.25 10k)',
    // Without prewarping, this step brings the gain within 2e-5 of the truth.
    'tran 0.25u 0.5m 0.4m 0.25u',
  ],
];

/** Knobs on the top-level parts, each transistor's width, and each model's threshold. */
function batchOf(count, analysis) {
  const random = new Random('bench');

  const knobs = [
    ...variedParts(circuit, 0, random).knobs,
    ...transistors.map((device) => ({ device, parameter: 'w' })),
    ...circuit.models.map((_, model) => ({ model, parameter: 'vto' })),
  ];
  const nominal = knobs.map(({ device, model, parameter }) => {
    const owner = circuit.devices[device] ?? circuit.models[model];
    return owner.parameters[parameter] ?? owner.value;
  });
  const values = Float64Array.from(
    { length: count * knobs.length },
    (_, at) => nominal[at % knobs.length] * (1 + 0.003 * random.normal()),
  );
  // A copy, so that nothing is remembered of the rows before.
  return {
    circuit: { ...circuit },
    knobs,
    parts: { count, values },
    faults: [[]],
    analyses: [analysis],
    probes,
  };
}

/** One process and one deck, with `alter` for each part, at the engine's tolerance. */
function plainLoopSeconds({ knobs, parts }, stimulus, command) {
  const vector = vectorOf(circuit, probes[0]);
  const alter = ({ device, model, parameter }, value) => {
    if (device === undefined) return `altermod model${model} ${parameter} = ${value}`;
    const name = `${circuit.devices[device].kind}${device}`;
    return `alter ${name} ${parameter === 'value' ? '' : parameter} = ${value}`;
  };
  const loop = Array.from({ length: parts.count }, (_, part) => [
    ...knobs.map((knob, k) => alter(knob, parts.values[part * knobs.length + k])),
    command,
    `write out.raw ${vector}`,
    'destroy all',
  ]);
  const deck = [
    'plain',
    ...cardsOf(circuit, [], { ...noValues, [source]: stimulus }),
    '.options reltol=1e-5',
    `.save ${vector}`,
  ];
  const control = [
    '.control',
    'set num_threads=1',
    'set appendwrite',
    ...loop.flat(),
    'quit',
    '.endc',
    '.end',
  ];
  const cwd = mkdtempSync(join(tmpdir(), 'atec-bench-'));
  try {
    writeFileSync(join(cwd, 'loop.cir'), [...deck, ...control, ''].join('\n'));
    const before = performance.now();
    const { status } = spawnSync('ngspice', ['-n', '-b', 'loop.cir'], { cwd, stdio: 'ignore' });
    if (status !== 0) throw new Error(`ngspice ended with status ${status}`);
    return (performance.now() - before) / 1000;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

async function engineSeconds(engine, batch) {
  const before = performance.now();
  const { failures } = await engine.simulate(batch);
  if (failures.length > 0) throw new Error(`A run failed: ${failures[0].reason}`);
  return (performance.now() - before) / 1000;
}

export default async function* benchmark() {
  const engines = { native: createNgspiceEngine(), embedded: createEmbeddedEngine() };
  // An engine lasts for a whole compile, so its start and its warming up are not counted.
  for (const engine of Object.values(engines)) await engine.simulate(batchOf(500, CASES[0][2]));
  for (const [what, count, analysis, stimulus, command] of CASES) {
    const plain = plainLoopSeconds(batchOf(count, analysis), stimulus, command) / count;
    for (const [name, engine] of Object.entries(engines)) {
      const seconds = (await engineSeconds(engine, batchOf(count, analysis))) / count;
      yield {
        what: `${name} ngspice engine, CMOS low-pass, ${what}, ${figure(count)} parts`,
        ours: `${figure(1000 * seconds)} ms a run`,
        baseline: `${figure(1000 * plain)} ms, native \`alter\` loop`,
        result: `${figure(plain / seconds)} times`,
      };
    }
  }
  await Promise.all(Object.values(engines).map((engine) => engine.close()));
}
