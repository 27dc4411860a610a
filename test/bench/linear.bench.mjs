// The linear engine against native ngspice, in CPU time, on the same faults, parts and stimuli.
import { readFileSync } from 'node:fs';
import { createLinearEngine } from '../../dist/compiler/engines/linear/linear-engine.js';
import { readNetlist } from '../../dist/compiler/netlist/read-netlist.js';
import { InputFiles } from '../../dist/compiler/project/input-files.js';
import { Random } from '../../dist/compiler/statistics/random.js';
import { alterLoop } from './support/alter-loop.mjs';
import { scale, standardFaults, variedParts } from './support/campaigns.mjs';
import { timed, timedWarm } from './support/cpu-time.mjs';
import { activeFilter, lcLadder, rcLadder } from './support/filters.mjs';

const bias = { levels: [] };
const caseText = (name) => readFileSync(new URL(`../cases/${name}.cir`, import.meta.url), 'utf8');
const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en-US');

function batchOf(text, output, partCount, mostFaults) {
  const files = { 'bench.cir': { text, sha256: '' } };
  const inputs = InputFiles.fromSnapshot({ format: 1, folder: '.', spec: 'spec', files });
  const { circuit } = readNetlist('bench.cir', inputs, {});
  return {
    circuit,
    ...variedParts(circuit, partCount, new Random('bench')),
    faults: [...standardFaults(circuit, mostFaults).values()],
    probes: [{ plus: circuit.nodes.findIndex(({ name }) => name === output), minus: 0 }],
    source: circuit.devices.findIndex(({ name }) => name === 'Vin'),
  };
}

/** Each result's memory goes back to the engine, as it does in a campaign, unless `isFresh`. */
async function simulateWarm(batch, analysis, isFresh = false) {
  const engine = createLinearEngine();
  let last;
  return timedWarm(async () => {
    if (last && !isFresh) engine.recycle(last.values);
    return (last = await engine.simulate({ ...batch, analyses: [analysis] }));
  }, 1);
}

/** Stops the benchmark unless both sides worked out the same, to a share of each run's peak. */
function checkAgreement(values, runs, share) {
  const width = values.length / runs.length;
  runs.forEach((run, index) => {
    const peak = Math.max(...run.map(Math.abs));
    const same = (value, i) => Math.abs(value - values[index * width + i]) <= share * peak;
    if (!run.subarray(-width).every(same)) throw new Error(`Run ${index} differs from ngspice.`);
  });
}

async function sweep(name, batch, count, top) {
  const frequencies = Array.from({ length: count }, (_, k) => (top * (k + 1)) / count);
  const analysis = { kind: 'ac', bias, source: batch.source, frequencies };
  const fresh = await simulateWarm(batch, analysis, true);
  const ours = await simulateWarm(batch, analysis);
  const stimulus = { [batch.source]: 'dc 0 ac 1' };
  const commands = [`ac lin ${count} ${frequencies[0]} ${top}`];
  const theirs = alterLoop(batch, { stimulus, commands });
  const bare = alterLoop(batch, { stimulus, commands, alter: false });
  checkAgreement(ours.result.values, theirs.runs, 1e-6);
  const points = batch.faults.length * batch.parts.count * count;
  const ratio = theirs.seconds / ours.seconds;
  return {
    what: `AC on ${name}: ${batch.faults.length} faults, ${batch.parts.count} parts, ${count} frequencies`,
    ours: `${figure((1e9 * ours.seconds) / points)} ns a point (${figure((1e9 * fresh.seconds) / points)} into fresh memory)`,
    baseline: `${figure((1e9 * theirs.seconds) / points)} ns, ngspice \`alter\` loop`,
    result: `${figure(ratio)} times (${figure(bare.seconds / ours.seconds)} if \`alter\` were free)`,
    goal: '300 times',
    met: ratio >= 300,
  };
}

/** One period of the sequence of x^6 + x^5 + 1 between -1 V and 1 V, as corners. */
function prbs(bitTime, edgeTime) {
  const bits = [1, 1, 1, 1, 1, 1];
  while (bits.length < 63) bits.push(bits.at(-6) ^ bits.at(-5));
  const corners = bits.flatMap((bit, k) =>
    k > 0 && bit === bits[k - 1]
      ? []
      : [
          [k * bitTime, 1 - 2 * bit],
          [k * bitTime + edgeTime, 2 * bit - 1],
        ],
  );
  const [times, levels] = [0, 1].map((field) => corners.map((corner) => corner[field]));
  return { corners, wave: { shape: 'lines', times, levels } };
}

async function pattern() {
  const batch = batchOf(caseText('bessel4'), 'out', 20);
  const { source, knobs } = batch;
  batch.faults = knobs
    .slice(0, 10)
    .flatMap(({ device }) => [[scale(device, 0.8)], [scale(device, 1.2)]]);
  const [bitTime, interval, count] = [50e-6, 5e-6, 630];
  const { corners, wave } = prbs(bitTime, bitTime / 100);
  const analysis = { kind: 'transient', bias, source, wave, start: interval, interval, count };
  const ours = await simulateWarm(batch, analysis);
  const theirs = alterLoop(batch, {
    stimulus: { [source]: `pwl(${corners.flat().join(' ')})` },
    commands: [`tran ${interval} ${count * interval}`, 'linearize'],
  });
  // At its default step and tolerances, ngspice is quick and only this good.
  checkAgreement(
    ours.result.values,
    theirs.runs.map((run) => run.subarray(1)),
    0.05,
  );
  const runs = theirs.runs.length;
  const ratio = theirs.seconds / ours.seconds;
  return {
    what: `PRBS on bessel4: 63 bits, 10 samples a bit, 20 faults, ${batch.parts.count} parts`,
    ours: `${figure((1e6 * ours.seconds) / runs)} us a run`,
    baseline: `${figure((1e6 * theirs.seconds) / runs)} us, ngspice \`alter\` loop`,
    result: `${figure(ratio)} times`,
    goal: '50 times',
    met: ratio >= 50,
  };
}

/** What the analyses that need state equations cost on a large circuit, beside a sweep. */
async function* largeCircuit(name, text) {
  const batch = batchOf(text, 'out', 1, 5000);
  const { source } = batch;
  const engine = createLinearEngine();
  const milliseconds = async (analysis, stride) => {
    const faults = batch.faults.filter((_, fault) => fault % stride === 0);
    const { seconds } = await timed(() =>
      engine.simulate({ ...batch, faults, analyses: [analysis] }),
    );
    return (1e3 * seconds) / faults.length;
  };
  const frequencies = Array.from({ length: 100 }, (_, k) => 100 * (k + 1));
  const swept = await milliseconds({ kind: 'ac', bias, source, frequencies }, 1);
  const wave = { shape: 'sine', offset: 0, amplitude: 1, frequency: 1e3 };
  const sine = {
    kind: 'transient',
    bias,
    source,
    wave,
    start: 2e-3,
    interval: 1e-3 / 64,
    count: 64,
  };
  // The first call finds the good circuit's modes, which a campaign does once.
  await milliseconds({ kind: 'poles', bias }, 500);
  for (const [what, analysis, stride] of [
    ['Poles', { kind: 'poles', bias }, 25],
    ['A sine transient', sine, 125],
  ]) {
    const each = await milliseconds(analysis, stride);
    yield {
      what: `${what} on ${name} of 200 nodes: every ${stride}th of 5,000 faults`,
      ours: `${figure(each)} ms a fault`,
      baseline: `${figure(swept)} ms, our sweep of 100 frequencies`,
      result: `${figure(each / swept)} sweeps`,
    };
  }
}

export default async function* benchmark() {
  const biquad = batchOf(caseText('biquad'), '7', 100);
  const filter = batchOf(activeFilter(31), 'out', 10, 300);
  for (const count of [100, 5]) {
    yield await sweep('the biquad', biquad, count, 5e3);
    yield await sweep('a filter of 31 nodes', filter, count, 20e3);
  }
  yield await pattern();
  yield* largeCircuit('an active filter', activeFilter(200));
  yield* largeCircuit('an active filter with one-pole op-amps', activeFilter(200, 'one-pole'));
  yield* largeCircuit('an RC ladder', rcLadder(200));
  yield* largeCircuit('an LC ladder', lcLadder(200));
}
