import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { whyNotLinear } from '../../../compiler/engines/linear/why-not-linear.js';
import { Random } from '../../../compiler/statistics/random.js';
import {
  connect,
  open,
  scale,
  standardFaults,
  variedParts,
} from '../../bench/support/campaigns.mjs';
import { activeFilter, lcLadder } from '../../bench/support/filters.mjs';
import { circuitOf, deviceOf, netlistAt, nodeOf } from '../../support/circuits.js';
import { CASES } from '../../support/files.js';
import { hasNgspice } from '../../support/tools.js';
import { cardsOf, runNgspice, vectorOf } from './plain-decks.mjs';
import { randomFaults, randomNetlist } from './random-circuit.mjs';
import { bias, expectNear, simulate, sweep, voltage } from './simulate.js';

const op = { kind: 'op', bias };
const biquad = netlistAt(join(CASES, 'biquad.cir')).circuit;

/** ngspice's default pivots, a thousandth of the largest, cost it digits on a 1 ohm short. */
const CAREFUL = '.options pivrel=0.5 pivtol=1e-30';

/** Holds each complex response to 1e-6 of itself, or to `floor` where it is all but 0. */
async function expectSweepsLikeNgspice(circuit, faults, probes, frequencies, floor) {
  const source = circuit.devices.findIndex(({ kind }) => kind === 'V');
  const analyses = [op, ...frequencies.map((hertz) => sweep([hertz], source))];
  const { rows, failures } = await simulate(circuit, analyses, { faults, probes });
  const vectors = probes.map((probe) => vectorOf(circuit, probe));
  const steps = ['op', ...frequencies.map((hertz) => `ac lin 1 ${hertz} ${hertz}`)].map(
    (command) => ({ commands: [command], vectors }),
  );
  const references = runNgspice(
    faults.map((edits) => {
      const factor = edits.find((edit) => edit.device === source)?.factor ?? 1;
      const stimulus = { [source]: `dc ${circuit.devices[source].value * factor} ac 1` };
      return { cards: [...cardsOf(circuit, edits, stimulus), CAREFUL], steps };
    }),
  );
  expect(failures).toEqual([]);
  rows.forEach((row, fault) => {
    for (let at = 0; at < row.length;) {
      const [found, expected] = [row, references[fault]].map((list) =>
        list.slice(at, at + (at < probes.length ? 1 : 2)),
      );
      const error = Math.hypot(...found.map((value, k) => value - expected[k]));
      if (!(error <= 1e-6 * Math.hypot(...expected) + floor)) {
        expect.fail(`${JSON.stringify(faults[fault])}, value ${at}: ${found} for ${expected}`);
      }
      at += found.length;
    }
  });
}

describe.skipIf(!hasNgspice())('against ngspice', () => {
  it.each([...Array(12).keys()])('random circuit %i, with opens and shorts', async (seed) => {
    const random = new Random('linear', seed);
    const circuit = circuitOf(randomNetlist(random));
    const probes = [
      { plus: circuit.nodes.length - 1, minus: 0 },
      { plus: 3, minus: 2 },
      { source: 0 },
    ];
    await expectSweepsLikeNgspice(
      circuit,
      randomFaults(circuit, random),
      probes,
      [10, 1e3, 1e5],
      1e-12,
    );
  });

  it('the biquad, with all its faults', async () => {
    const faults = [...standardFaults(biquad).values()];
    expect(faults).toHaveLength(46);
    await expectSweepsLikeNgspice(biquad, faults, [voltage(biquad, '7')], [10, 796, 5e3], 0);
  });

  it.each([
    ['an active filter', activeFilter(60, 'one-pole'), [1e3, 2e4, 1e5]],
    ['an LC ladder', lcLadder(60), [1e3, 7e3, 1e4]],
  ])('%s of 60 nodes', async (_, text, frequencies) => {
    const circuit = circuitOf(text);
    const faults = [...standardFaults(circuit).values()].filter((_, k) => k % 37 === 0);
    await expectSweepsLikeNgspice(circuit, faults, [voltage(circuit, 'out')], frequencies, 0);
  });

  it.each([
    'R2 out 0 0',
    'R2 out 0 1k m=2 ac=3k tc1=1m tc2=1e-5 scale=2',
    'R2 out 0 1k tce=0.1',
    'R2 out 0 1k tc1=1m temp=80',
    'R2 out 0 1k tc1=1m dtemp=10',
    'R2 out 0 1k noisy=0',
    'R2 out 0 1k warm\n.model warm r tc1=2m tc2=1e-5 tnom=0',
    'C2 out 0 1u m=2 tc1=1m dtemp=5',
    'C2 out 0 1u warm\n.model warm c tc1=2m',
    'L2 out 0 1 m=2 tc1=1m',
    'L2 out 0 1 tc1=1m\nL3 x 0 2\nR3 x 0 1k\nK1 L2 L3 0.3',
    'G1 out 0 in 0 1m m=3',
    'F1 out 0 V1 0.3 m=3\nR2 out 0 1k',
    'I1 out 0 1m m=3',
    'R2 out x 1k\nL1 x 0 1\n.options rshunt=10k',
  ])('operating point, response and noise with %j', async (cards) => {
    const circuit = circuitOf(`t\nV1 in 0 2\nR1 in out 1k\n${cards}\n.options temp=50 tnom=20`);
    const faults = [[], [open({ device: 1, pin: 1 })], [connect([1, 2], 300)]];
    const noise = { ...sweep([100]), kind: 'noise' };
    const { rows } = await simulate(circuit, [op, sweep([100]), noise], { faults });
    const steps = [
      { commands: ['op'], vectors: ['v(2)'] },
      { commands: ['ac lin 1 100 100'], vectors: ['v(2)'] },
      { commands: ['noise v(2) v0 lin 1 100 100'], vectors: ['onoise_spectrum'] },
    ];
    const jobs = faults.map((edits) => ({
      cards: cardsOf(circuit, edits, { 0: 'dc 2 ac 1' }),
      steps,
    }));
    runNgspice(jobs).forEach((expected, fault) => {
      for (const range of [
        [0, 1],
        [1, 3],
        [3, 4],
      ]) {
        expectNear(
          rows[fault].slice(...range),
          expected.slice(...range),
          1e-6,
          `${fault}: ${range}`,
        );
      }
    });
  });
});

describe('closed forms', () => {
  const divider = circuitOf('t\nV1 in 0 4\nR1 in out 1k tc1=0.01\nR2 out 0 3k\nI1 0 out 0');

  it('takes levels and the temperature from the bias', async () => {
    const levels = [
      { source: 0, level: 8 },
      { source: 3, level: 1e-3 },
    ];
    const analyses = [
      op,
      { kind: 'op', bias: { levels } },
      { kind: 'op', bias: { levels: [], temperature: 227 } },
    ];
    expectNear((await simulate(divider, analyses)).rows[0], [3, 6.75, 2], 1e-14);
  });

  it("scales each part's own value", async () => {
    const { rows } = await simulate(divider, [op], {
      knobs: [
        { device: 2, parameter: 'value' },
        { device: 0, parameter: 'value' },
        { device: 1, parameter: 'm' },
      ],
      parts: { count: 2, values: Float64Array.of(1e3, 2, 1, 500, 6, 2) },
      faults: [[], [scale(2, 3)]],
    });
    expectNear(rows.flat(), [1, 3, 1.5, 4.5], 1e-14);
  });

  it("keeps its digits far into a ladder's stopband", async () => {
    const frequencies = [10, 1e3, 2e4, 1e5];
    const [row] = (await simulate(circuitOf(lcLadder(60)), [sweep(frequencies)])).rows;
    frequencies.forEach((hertz, k) => {
      const plusJ = ([re, im], by, [x, y]) => [
        re - 2 * Math.PI * hertz * by * y,
        im + 2 * Math.PI * hertz * by * x,
      ];
      // From 1 V at the load back to the source.
      let volts = [1, 0];
      let amps = [1 / 600, 0];
      for (let section = 0; section < 58; section++) {
        amps = plusJ(amps, 50e-9, volts);
        volts = plusJ(volts, 18e-3, amps);
      }
      const [re, im] = plusJ(amps, 25e-9, volts).map((part, i) => volts[i] + 600 * part);
      expectNear(
        row.slice(2 * k, 2 * k + 2),
        [re, -im].map((part) => part / (re * re + im * im)),
        1e-11,
      );
    });
  });

  it('keeps its digits where an open leaves almost nothing', async () => {
    const circuit = circuitOf('t\nV1 in 0 1\nR1 in out 1m\nR2 out 0 10m');
    const { rows } = await simulate(circuit, [op], { faults: [[open({ device: 1, pin: 0 })]] });
    expectNear(rows[0], [0.01 / (1e8 + 0.011)], 1e-9);
  });
});

describe('singular circuits', () => {
  it('names a floating node at DC, and still gives the AC response', async () => {
    const circuit = circuitOf('t\nV1 in 0 1\nC1 in out 1n\nC2 out 0 3n');
    const faults = [[], [connect([1, 2], 1e3)]];
    const { rows, failures } = await simulate(circuit, [op, sweep([1e3])], { faults });
    expect(failures).toEqual([
      { fault: 0, part: 0, analysis: 0, reason: expect.stringContaining('node out floats at DC') },
    ]);
    expect(rows[0][0]).toBeNaN();
    expectNear(rows[0].slice(1), [0.25, 0], 1e-14);
    expect(rows[1][0]).toBeCloseTo(1, 14);
  });

  it('finds an island of resistors, whose last pivot is only rounding noise', async () => {
    const circuit = circuitOf(
      't\nV1 in 0 1\nC1 in out 1n\nR1 out a 3.3k\nR2 a b 7\nR3 b out 1.1meg\nR4 a out 17k',
    );
    expect((await simulate(circuit, [op])).failures[0].reason).toMatch(/node (out|a|b) floats/);
  });

  it('names a loop of sources under every analysis', async () => {
    const circuit = circuitOf('t\nV1 out 0 1\nV2 out 0 1\nR1 out 0 1k');
    const { failures } = await simulate(circuit, [op, sweep([1e3]), { kind: 'poles', bias }]);
    expect(failures.map(({ reason }) => reason)).toEqual(
      Array(3).fill(expect.stringMatching(/V\d is in a loop of voltage sources/)),
    );
  });

  it('fails only the part and the fault that are singular', async () => {
    const circuit = circuitOf('t\nI1 0 out 1m\nG1 out 0 out 0 1m');
    const { rows, failures } = await simulate(circuit, [op], {
      knobs: [{ device: 1, parameter: 'value' }],
      parts: { count: 2, values: Float64Array.of(0, 2e-3) },
      faults: [[], [scale(1, 0)], [connect([1, 0], 500)]],
    });
    expect(rows.flat()).toEqual([NaN, 0.5, NaN, NaN, 0.5, 0.25]);
    expect(failures).toHaveLength(3);
  });
});

describe('batches', () => {
  it.each([
    ['the biquad', biquad, '7', 1],
    ['a ladder', circuitOf(lcLadder(20)), 'out', 11],
  ])('give a run of %s the same bits in any company', async (_, circuit, node, stride) => {
    const source = deviceOf(circuit, 'Vin');
    const { knobs, parts } = variedParts(circuit, 5, new Random('bits'));
    const faults = [[], ...standardFaults(circuit).values()].filter((_, k) => k % stride === 0);
    const wave = { shape: 'sine', offset: 1, amplitude: 1, frequency: 1e3 };
    const analyses = [
      { kind: 'op', bias: { levels: [{ source, level: 1 }] } },
      sweep([1, 30, 800, 5e3, 1e5, 1e7, 1e9], source),
      { kind: 'poles', bias },
      { kind: 'transient', bias, source, wave, start: 1e-3, interval: 1e-5, count: 9 },
    ];
    const shared = { knobs, probes: [{ plus: nodeOf(circuit, node), minus: 0 }, { source }] };
    const { rows } = await simulate(circuit, analyses, { ...shared, faults, parts });
    for (const [fault, edits] of faults.entries()) {
      const part = fault % parts.count;
      const values = parts.values.slice(part * knobs.length, (part + 1) * knobs.length);
      const alone = await simulate(circuit, analyses, {
        ...shared,
        faults: [edits],
        parts: { count: 1, values },
      });
      expect(alone.rows[0]).toEqual(rows[fault * parts.count + part]);
    }
  });
});

describe('whyNotLinear', () => {
  it('accepts the biquad', () => expect(whyNotLinear(biquad)).toBeUndefined());

  it.each([
    ['D1 in 0 d\n.model d d', 'D1 is not an R, C, L, K or linear source'],
    ['B1 x 0 V=v(in)*v(in)', 'B1 is given by a formula'],
    ['V2 x 0 pulse(0 1 0 1n 1n 1u 2u)', 'V2 has a waveform of its own'],
    ['R2 in 0 1k noisy\n.model noisy r kf=1e-12', 'R2 uses the model noisy, which sets kf'],
    ['.ic v(in)=1', 'the netlist sets initial conditions with .ic'],
    ['.options cshunt=1p', 'the netlist sets the option cshunt'],
  ])('refuses %j', async (cards, reason) => {
    const circuit = circuitOf(`t\nV1 in 0 1\nR1 in out 1k\n${cards}`);
    expect(whyNotLinear(circuit)).toBe(reason);
    await expect(simulate(circuit, [op])).rejects.toThrow(reason);
  });
});
