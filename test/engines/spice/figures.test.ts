import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { circuitOf, netlistAt } from '../../support/circuits.js';
import { SHARED } from '../../support/files.js';
import { hasShared } from '../../support/tools.js';
import {
  ac,
  batchOf,
  bothEngines,
  cmosLowpass,
  decades,
  op,
  open,
  scale,
  short,
  transient,
  worstError,
} from './batches.js';

// Folder, input, output, DC output and its last digit, sweep, and the first, peak and last dB.
const PUBLISHED = [
  ['ng-rca3040', 'vin', '16', 6.389, 1e-3, [1e3, 1e9], [41.0, 41.0, -57.7]],
  ['ng-mosamp-level2', 'vin', '20', 0.042, 1e-3, [100, 1e8], [-0.02, 1.93, -16.4]],
  ['ng-vdmos-100w', 'Vin', 'OUT', -22e-6, 1e-6, [1, 1e7], [18.1, 28.9, -50.7]],
  ['slicap-bjt-feedback', 'V1', 'out', 0, 1e-9, [1, 1e8], [-22.5, 11.8, -46.1]],
  ['gf180-ota5t-xschem', 'Vin', 'out', 1.51, 1e-3, [1e3, 1e9], [-0.11, -0.11, -29.5]],
];
// What the embedded package gives for the untouched file, where its newer models differ from 39's.
const NEWER = { 'ng-vdmos-100w': { level: -29.5e-6, decibels: [18.1, 28.9, -49.6] } };
const BOLTZMANN = 1.380649e-23;

describe.for(bothEngines())('the $name engine', ({ name, engine, isMissing }) => {
  const it = test.skipIf(isMissing);
  const valuesOf = async (...batch) => {
    const { values, failures } = await engine().simulate(batchOf(...batch));
    expect(failures).toEqual([]);
    return [...values];
  };

  it('names its version', async () => {
    expect(await engine().version()).toMatch(
      name === 'native' ? /^ngspice-\d+/ : /^eecircuit-engine-\d/,
    );
  });

  it('gives the DC levels and supply currents of cmos-lowpass', async () => {
    const circuit = cmosLowpass();
    const levels = [-3, 0, 3].map((Vin) => op(circuit, { Vin }));
    const values = await valuesOf(circuit, ['out', 'i(Vdd)'], levels);
    expect([0, 2, 4].map((at) => values[at].toFixed(5))).toEqual([
      '2.99942',
      '0.00013',
      '-2.99911',
    ]);
    expect([1, 3, 5].map((at) => (values[at] * 1e6).toFixed(2))).toEqual([
      '-176.71',
      '-139.92',
      '-103.99',
    ]);
  });

  test.skipIf(isMissing || !hasShared()).for(PUBLISHED)(
    'gives the published figures of %s',
    async ([folder, input, output, level, digit, [from, to], decibels]) => {
      const { circuit } = netlistAt(join(SHARED, 'netlists', folder, 'check.cir'));
      const analyses = [op(circuit), ac(circuit, input, decades(from, to, 20))];
      const [dc, ...response] = await valuesOf(circuit, [output], analyses);
      const gains = response.flatMap((real, i) =>
        i % 2 ? [] : 20 * Math.log10(Math.hypot(real, response[i + 1])),
      );
      const expected = (name === 'embedded' && NEWER[folder]) || { level, decibels };
      expect(Math.abs(dc - expected.level)).toBeLessThanOrEqual(0.51 * digit);
      expect(
        worstError([gains[0], Math.max(...gains), gains.at(-1)], expected.decibels),
      ).toBeLessThan(0.051);
    },
  );

  it('runs POLY and TABLE macromodels', async () => {
    const circuit = circuitOf(`macromodels
      Va a 0 1
      Vb b 0 3
      Ra a 0 500
      E1 poly 0 POLY(2) (a,0) (b,0) 0.25 .5 .5 0 2
      E2 table 0 TABLE {V(a)} = (0,0) (4,2) (5,2)
      F1 0 mirror POLY(1) Va 0 0 1000
      Rm mirror 0 1k`);
    const values = await valuesOf(
      circuit,
      ['poly', 'table', 'mirror'],
      [op(circuit), op(circuit, { Va: 9 })],
    );
    expect(worstError(values, [8.25, 0.5, 4, 60.25, 2, 324])).toBeLessThan(1e-5);
  });

  it('answers any list of frequencies, in its order', async () => {
    const circuit = circuitOf('rc\nV1 in 0 1 ac 7\nI1 0 out 0 ac 1\nR1 in out 1k\nC1 out 0 1u');
    const frequencies = [
      3,
      ...decades(10, 1e4, 7),
      12345,
      20000,
      77,
      77,
      500,
      499,
      ...decades(100, 200, 10),
    ];
    const expected = frequencies.flatMap((frequency) => {
      const x = 2 * Math.PI * frequency * 1e-3;
      return [1 / (1 + x * x), -x / (1 + x * x)];
    });
    const analyses = [ac(circuit, 'I1', [1e-6]), ac(circuit, 'V1', frequencies)];
    const [ohms, , ...values] = await valuesOf(circuit, ['out'], analyses);
    expect(ohms).toBeCloseTo(1000, 6);
    expect(worstError(values, expected)).toBeLessThan(1e-5);
  });

  it('gives the thermal noise of an RC filter, as a voltage and as a current', async () => {
    const circuit = circuitOf('rc\nV1 in 0 0\nR1 in out 10k\nC1 out 0 1n');
    const frequencies = [...decades(1e3, 1e5, 2), 123456];
    const noise = {
      ...ac(circuit, 'V1', frequencies, { levels: [], temperature: 85 }),
      kind: 'noise',
    };
    const values = await valuesOf(circuit, ['out', 'in,out', 'i(V1)'], [noise]);
    const volts = frequencies.map(
      (f) => Math.sqrt(4 * BOLTZMANN * 358.15 * 1e4) / Math.hypot(1, 2 * Math.PI * f * 1e-5),
    );
    const amps = frequencies.map((f, k) => volts[k] * 2 * Math.PI * f * 1e-9);
    const ratios = [...volts, ...volts, ...amps].map((expected, k) => values[k] / expected);
    expect(
      worstError(
        ratios,
        values.map(() => 1),
      ),
    ).toBeLessThan(1e-4);
  });

  it('injects each kind of edit, in DC and in AC', async () => {
    const circuit = circuitOf('divider\nV1 in 0 1\nR1 in out 1k ac=3k\nR2 out 0 1k');
    const faults = [
      [],
      scale(circuit, 'R1', 2),
      open(circuit, 'R2', 0),
      short(circuit, 'R2', 0, 1),
    ];
    const values = await valuesOf(circuit, ['out'], [op(circuit), ac(circuit, 'V1', [1e-3])], {
      faults,
    });
    const expected = [
      [1e3, 1e3],
      [2e3, 1e3],
      [1e3, 1e8 + 1e3],
      [1e3, 1e3 / 1001],
    ].flatMap(([top, bottom]) => [bottom / (top + bottom), bottom / (3 * top + bottom), 0]);
    expect(worstError(values, expected)).toBeLessThan(1e-9);
  });

  it('keeps no option or temperature of the circuit before', async () => {
    const text = 'options\nV1 d 0 2\nM1 d d 0 0 n w=10u l=2u\n.model n nmos kp=2e-5 ld=0.5u\n';
    const current = (options, temperature) => {
      const circuit = circuitOf(text + options);
      return valuesOf(circuit, ['i(V1)'], [op(circuit, {}, temperature)]);
    };
    const before = await current('');
    expect(before[0]).toBeCloseTo(-4e-4, 10);
    for (const other of [
      ['.options scale=2'],
      ['.options tnom=50 gmin=1e-6'],
      ['.temp 0'],
      ['', 125],
    ]) {
      expect(await current(...other)).not.toEqual(before);
      expect(await current('')).toEqual(before);
    }
  });

  it('follows a long stimulus through every corner', async () => {
    const circuit = circuitOf('rc\nV1 in 0 0\nR1 in out 1k\nC1 out 0 1u');
    const wave = {
      shape: 'lines',
      times: [0, 1e-9, 1e-3, 1e-3],
      levels: [0, 1, 1, 0],
      period: 2e-3,
    };
    const steady = { ...wave, times: [...wave.times, 2e-3], levels: [...wave.levels, 0] };
    const values = await valuesOf(
      circuit,
      ['out', 'in'],
      [transient(circuit, 'V1', steady, 0.15, 1e-3, 20)],
    );
    const high = 1 / (1 + Math.exp(-1));
    const alternating = (even, odd) => Array.from({ length: 20 }, (_, k) => (k % 2 ? odd : even));
    expect(worstError(values.slice(0, 20), alternating(1 - high, high))).toBeLessThan(1e-4);
    // Each sample falls on a jump, and reads the level before it.
    expect(worstError(values.slice(20), alternating(0, 1))).toBeLessThan(1e-6);
  });

  it('takes no charging capacitor for an operating point', async () => {
    const circuit = circuitOf('integrator\nI1 0 held 1m\nC2 held 0 1u\nR1 held 0 1k');
    const floating = { ...circuit, devices: circuit.devices.slice(0, 2) };
    const { values, failures } = await engine().simulate(
      batchOf(floating, ['held'], [op(floating)]),
    );
    expect(failures).toEqual([
      { fault: 0, part: 0, analysis: 0, reason: 'no single solution at node held' },
    ]);
    expect([...values]).toEqual([NaN]);
  });

  it.for([
    ['a level', 'M1 d d 0 0 odd\n.model odd nmos level=99', /odd.*level 99/i, 5],
    ['a device parameter', 'D1 d 0 odd wobble=2\n.model odd d', /D1.*wobble/, 4],
    ['a doping', 'M1 d d 0 0 odd\n.model odd nmos level=2 nsub=1', /odd.*Nsub/, 5],
  ])('refuses %s that ngspice does not take, with its place', async ([, lines, message, line]) => {
    const circuit = circuitOf(`refused\nV1 in 0 1\nR1 in d 1k\n${lines}`);
    const refusal = await engine()
      .simulate(batchOf(circuit, ['d'], [op(circuit)]))
      .catch((cause) => cause);
    expect(refusal.problems).toMatchObject([
      { code: 'ngspice-refused', message: expect.stringMatching(message) },
    ]);
    expect(refusal.problems[0].place.line).toBe(line);
  });
});
