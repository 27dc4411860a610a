import { describe, expect, test } from 'vitest';
import { applyEdits } from '../../../compiler/circuit/apply-edits.js';
import { planBatch } from '../../../compiler/engines/spice/jobs/batch-plan.js';
import { splitIntoJobs } from '../../../compiler/engines/spice/jobs/job-split.js';
import { COLD_START } from '../../../compiler/engines/spice/jobs/run.js';
import { circuitOf, deviceOf, nodeOf } from '../../support/circuits.js';
import { ac, batchOf, bothEngines, op, open, scale, short, sine } from './batches.js';

const amplifier = () =>
  circuitOf(`amplifier
    Vdd vdd 0 5
    Vin in 0 1.5
    Rg in g 20k
    Rd vdd d 4k
    Rs s 0 300
    Cs s 0 1n
    M1 d g s 0 nch w=20u l=2u
    Q1 vdd d out npn
    Re out 0 2k
    .options reltol=1e-9 vntol=1e-12 abstol=1e-16
    .model nch nmos level=1 vto=0.7 kp=1e-4 lambda=0.02 cgso=2e-10
    .model npn npn bf=80 cje=1p`);

const bridge = (circuit, a, b, resistance) => [
  { kind: 'connect', nodes: [nodeOf(circuit, a), nodeOf(circuit, b)], resistance },
];
const faultsOf = (circuit) => [
  scale(circuit, 'Rd', 1.5),
  short(circuit, 'M1', 0, 1),
  scale(circuit, 'M1', 0.5, 'w'),
  bridge(circuit, 'in', 'out', 500),
  [],
  short(circuit, 'Q1', 1, 2),
  scale(circuit, 'Vdd', 0.9),
  bridge(circuit, 'in', 's', 50),
  [...scale(circuit, 'Cs', 0.1), ...scale(circuit, 'Rd', 0.8)],
  bridge(circuit, 'd', 'g', 5000),
  open(circuit, 'Rs', 0),
  scale(circuit, 'Vin', 1.1),
];
const analysesOf = (circuit) => [
  op(circuit),
  op(circuit, { Vin: 1.2 }),
  ac(circuit, 'Vin', [1e6]),
  sine(circuit, 'Vin', 1e6, 0.05, 1, 1.5),
];
const STEADY_VALUES = 4;

test('scaled values share one deck, shorts another and bridges a third', () => {
  const circuit = amplifier();
  const faults = faultsOf(circuit);
  const plan = planBatch(batchOf(circuit, ['out'], [op(circuit)], { faults }));
  const runs = faults.map((_, fault) => ({ fault, part: 0, analysis: 0, attempt: COLD_START }));
  const decks = [...splitIntoJobs(plan, runs)].flat();
  expect(decks.map((deck) => deck.map(({ fault }) => fault))).toEqual([
    [0, 2, 4, 6, 8, 11],
    [1, 5, 9],
    [3, 7],
    [10],
  ]);
});

describe.for(bothEngines())('on the $name engine', ({ engine, isMissing }) => {
  const it = test.skipIf(isMissing);
  const simulate = async (circuit, rest) =>
    (await engine().simulate(batchOf(circuit, ['out'], analysesOf(circuit), rest))).values;

  it('a switched fault reads as a netlist that has it, and to the bit as it does alone', async () => {
    const circuit = amplifier();
    const faults = faultsOf(circuit);
    const together = await simulate(circuit, { faults });
    const width = together.length / faults.length;
    for (const [index, fault] of faults.entries()) {
      const row = together.slice(index * width, (index + 1) * width);
      expect(await simulate(circuit, { faults: [fault] })).toEqual(row);
      const written = await simulate(applyEdits(circuit, fault));
      // Each circuit chooses its own time steps.
      const allowed = (k) => (k < STEADY_VALUES ? 1e-8 : 1e-3);
      expect([...row.keys()].filter((k) => !(Math.abs(row[k] - written[k]) <= allowed(k)))).toEqual(
        [],
      );
    }
  });

  it('a knob keeps its value when the fault on it is switched off', async () => {
    const circuit = circuitOf('divider\nV1 in 0 1\nR1 in out 1k\nR2 out 0 1k');
    const rest = {
      knobs: [{ device: deviceOf(circuit, 'R1'), parameter: 'value' }],
      parts: { count: 2, values: Float64Array.of(1000, 3000) },
      faults: [scale(circuit, 'R1', 3), scale(circuit, 'R2', 3), []],
    };
    const { values } = await engine().simulate(batchOf(circuit, ['out'], [op(circuit)], rest));
    expect([...values]).toEqual(
      [1 / 4, 1 / 10, 3 / 4, 1 / 2, 1 / 2, 1 / 4].map((share) => expect.closeTo(share, 12)),
    );
  });
});
