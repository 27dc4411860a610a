// Reading takes time in proportion to the netlist, and drawing parts little more than their
// random numbers do. Times are CPU times, the least of a few runs.
import { readNetlist } from '../../dist/compiler/netlist/read-netlist.js';
import { InputFiles } from '../../dist/compiler/project/input-files.js';
import { Random } from '../../dist/compiler/statistics/random.js';
import { buildVariation } from '../../dist/compiler/variation/build-variation.js';
import { drawParts } from '../../dist/compiler/variation/parts.js';
import { timed } from './support/cpu-time.mjs';

const PARTS = 100_000;

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

const SHAPES = {
  'a flat RC ladder': (count) =>
    lines(count / 2, (i) => `R${i} n${i} n${i + 1} 1k\nC${i} n${i + 1} 0 1n`),
  'wrapped transistors with parameters': (count) => `.model n nmos level=1
.subckt fet d g s b w=1u l=1u
M0 d g s b n w={w} l={l} ad={w*0.5u}
.ends
${lines(count, (i) => `.param w${i}={1u+${i}p}\nX${i} n${i} n${i + 1} 0 0 fet w={w${i}}`)}`,
};

function read(text) {
  const files = { 'bench.cir': { text: `bench\n${text}\n`, sha256: '' } };
  return readNetlist(
    'bench.cir',
    InputFiles.fromSnapshot({ format: 1, folder: '.', spec: 'spec', files }),
  );
}

async function milliseconds(work, runs = 5) {
  let least = Infinity;
  for (let run = 0; run < runs; run++) least = Math.min(least, (await timed(work)).seconds);
  return least * 1000;
}

function compare(what, ours, baseline, label, most) {
  return {
    what,
    ours: `${ours.toFixed(0)} ms`,
    baseline: `${baseline.toFixed(0)} ms ${label}`,
    result: `${(ours / baseline).toFixed(1)} times as long`,
    goal: `${most} times at most`,
    met: ours / baseline <= most,
  };
}

export default async function* benchmark() {
  for (const [shape, write] of Object.entries(SHAPES)) {
    const [small, large] = [write(5000), write(50_000)];
    const ours = await milliseconds(() => read(large), 3);
    // Ten small ones at a time make as much garbage to collect as one large one.
    const baseline =
      (await milliseconds(() => Array.from({ length: 10 }, () => read(small)), 3)) / 10;
    yield compare(`Read ${shape}: 50,000 devices`, ours, baseline, 'for 5,000', 13);
  }

  const netlist = read(SHAPES['a flat RC ladder'](8));
  const rules = netlist.sites.map((_, site) => ({
    target: { kind: 'site', site, parameter: 'value' },
    by: 0.05,
    relative: true,
    distribution: 'normal',
    place: { file: 'spec' },
  }));
  const variation = buildVariation(netlist, rules);
  const random = new Random(1);
  const ours = await milliseconds(() => drawParts(variation, 1, 'bench', 0, PARTS));
  const baseline = await milliseconds(() => {
    const numbers = new Float64Array(PARTS * rules.length);
    for (let i = 0; i < numbers.length; i++) numbers[i] = random.normal();
  });
  yield compare(
    'Draw 100,000 parts with 8 tolerances',
    ours,
    baseline,
    'for the random numbers',
    3,
  );
}
