import jStat from 'jstat';
import { describe, expect, test } from 'vitest';
import { createNgspiceEngine } from '../../compiler/engines/spice/ngspice-engine.js';
import {
  drawCoordinates,
  drawParts,
  nominalPart,
  partsAt,
  partsInBox,
} from '../../compiler/variation/parts.js';
import { codes, read, refusal, simulate } from '../netlist/reading.js';
import { hasNgspice } from '../support/tools.js';
import { column, knobsAt, PLACE, vary } from './drawing.js';

const RC = read('V1 a 0 0 / R1 a b 1k / C1 b 0 1n / R2 b 0 1k');
const BOTH = vary(RC, [
  { on: 'R1', by: '3%' },
  { on: 'C1', by: 1e-10, distribution: 'uniform' },
]);

describe('draws', () => {
  test('a tolerance is three sigma of a normal, or the half-width of a uniform', () => {
    const parts = drawParts(BOTH, 1, 'limits', 0, 20_000);
    const [ohms, farads] = ['R1', 'C1'].map((name) => column(BOTH, parts, name));
    expect(jStat.mean(ohms)).toBeCloseTo(1000, 0);
    expect(jStat.stdev(ohms) / 10).toBeCloseTo(1, 1.5);
    expect(jStat.stdev(farads) / (1e-10 / Math.sqrt(3))).toBeCloseTo(1, 1.5);
    expect([jStat.min(farads) * 1e9, jStat.max(farads) * 1e9]).toEqual(
      [0.9, 1.1].map((end) => expect.closeTo(end, 3)),
    );
    expect(Math.abs(jStat.corrcoeff(ohms, farads))).toBeLessThan(0.03);
  });

  test('a part is the same in any batch, and another for another seed or purpose', () => {
    const all = drawParts(BOTH, 1, 'limits', 0, 300).values;
    expect(drawParts(BOTH, 1, 'limits', 130, 170).values).toEqual(all.slice(260));
    expect(partsAt(BOTH, drawCoordinates(BOTH, 1, 'limits', 7, 1), 1).values).toEqual(
      all.slice(14, 16),
    );
    expect(drawParts(BOTH, 2, 'limits', 0, 1).values[0]).not.toBe(all[0]);
    expect(drawParts(BOTH, 1, 'grading', 0, 1).values[0]).not.toBe(all[0]);
  });

  test('the nominal part, coordinates and the box', () => {
    expect([...nominalPart(BOTH).values]).toEqual([1000, 1e-9]);
    const [ohms, farads] = partsAt(BOTH, [-2, 1], 1).values;
    expect(ohms).toBeCloseTo(980, 9);
    expect(farads * 1e9).toBeCloseTo(1.0682689, 6);
    expect(knobsAt(BOTH, [1, -1])).toEqual({ R1: 1030, C1: 0.9e-9 });
  });

  test('only what varies is a knob, and a variation is plain data', () => {
    expect(BOTH.variables).toEqual([
      { name: 'R1', site: 'R1', distribution: 'normal' },
      { name: 'C1', site: 'C1', distribution: 'uniform' },
    ]);
    expect(BOTH.circuit).toEqual(RC.circuit);
    expect(JSON.parse(JSON.stringify(BOTH))).toEqual(BOTH);
    expect(drawParts(vary(RC, [{ on: 'R1', by: '0%' }]), 1, 'limits', 0, 3)).toEqual({
      count: 3,
      values: new Float64Array(),
    });
  });

  test('a resistance never turns negative, and never stops short of it in silence', () => {
    expect(refusal(() => vary(RC, [{ on: 'R1', by: '100%' }]))).toMatchObject({
      code: 'negative-value',
      place: PLACE,
    });
    const wide = vary(RC, [{ on: 'R1', by: '90%' }]);
    expect(codes(wide)).toEqual(['clipped-value']);
    expect(jStat.min([...drawParts(wide, 1, 'limits', 0, 20_000).values])).toBe(1);
    expect(codes(vary(RC, [{ on: 'R1', by: '90%', distribution: 'uniform' }]))).toEqual([]);
    const formula = read('V1 a 0 1 / R1 a 0 {1k*(1+v(a))}');
    expect(refusal(() => vary(formula, [{ on: 'R1', by: '120%' }])).code).toBe('negative-value');
  });
});

describe('rules', () => {
  test('several on one number combine', () => {
    const netlist = read('.param r=1k / R1 a 0 {2*r} ac=1k');
    const rules = [
      { param: 'r', by: '10%' },
      { on: 'R1', by: '1%' },
      { on: 'R1', by: 5 },
    ];
    const variation = vary(netlist, rules);
    expect(variation.variables.map(({ name }) => name)).toEqual(['param:r', 'R1', 'R1#2']);
    expect(knobsAt(variation, [1, 1, -1])).toEqual({ R1: 2217, 'R1:ac': 1005 });
  });

  test('everything follows a .param, through subcircuits, functions and models', () => {
    const netlist = read(
      '.param k=4 / .func root(x) {sqrt(x)} / .subckt s p r=1 / R1 p 0 {r} / .ends / X1 a s r={root(k)}' +
        ' / V1 a 0 {k} / R2 a 0 1 / D1 a 0 d / .model d d n={k/2}',
    );
    const variation = vary(netlist, [{ param: 'K', by: 2.25, distribution: 'uniform' }]);
    expect(knobsAt(variation, [1])).toEqual({ 'X1.R1': 2.5, V1: 6.25, 'd:n': 3.125 });
  });

  test.skipIf(!hasNgspice())('a formula follows too', async () => {
    const netlist = read(
      '.param k=2u / V1 a 0 3 / B1 o 0 V=v(a)**2*k*1e6 / I1 0 p 1m / R1 p 0 {1k*v(a)}',
    );
    const variation = vary(netlist, [
      { param: 'k', by: '10%' },
      { on: 'R1', by: '20%' },
    ]);
    const engine = createNgspiceEngine();
    const batch = { knobs: variation.knobs, parts: partsInBox(variation, [0, 0, 1, -1], 2) };
    const values = await simulate(variation.circuit, ['o', 'p'], { kind: 'op' }, engine, batch);
    await engine.close();
    expect(values).toEqual([18, 3, 19.8, 2.4].map((value) => expect.closeTo(value, 4)));
  });

  test("a model's bins move together, under any of a parameter's names", () => {
    const bin = (i, from) =>
      `.model n.${i} nmos level=54 vth0=0.${i} lmin=${from}u lmax=${from + 1}u wmin=0 wmax=1`;
    const netlist = read(
      `${bin(5, 1)} / ${bin(7, 2)} / M1 a a 0 0 n w=1u l=1.5u / M2 a a 0 0 n w=1u l=2.5u`,
    );
    const variation = vary(netlist, [{ model: 'n', parameter: 'vto', by: 0.03 }]);
    expect(variation.variables).toEqual([{ name: 'n:vto', distribution: 'normal' }]);
    expect(knobsAt(variation, [1])).toEqual({ 'n.5:vth0': 0.53, 'n.7:vth0': 0.73 });
  });

  test('a share of a BSIM parameter takes its binning terms along, and an amount does not', () => {
    const netlist = read('M1 a a 0 0 n / .model n nmos level=54 u0=0.03 lu0=-2n vth0=0.5 lvth0=1n');
    const rules = [
      { model: 'n', parameter: 'u0', by: '10%' },
      { model: 'n', parameter: 'vth0', by: 0.1 },
    ];
    expect(knobsAt(vary(netlist, rules), [1, 1])).toEqual({
      'n:u0': 0.033,
      'n:lu0': -2.2e-9,
      'n:vth0': 0.6,
    });
  });

  test("a wrapper's size moves all that is worked out from it, in metres whatever the scale", () => {
    const netlist = read(
      '.options scale=1u / .model n nmos / .subckt fet d g s w=1 l=1 / M0 d g s s n w={w} l={l} ad={2*w} / .ends' +
        ' / .subckt poly p n r_width=1 r_length=1 / R0 p x 10 / R1 x n {90*r_length/r_width} / .ends' +
        ' / XM1 a a 0 fet w=4 / XR1 a 0 poly / XR2 a 0 poly',
    );
    const variation = vary(netlist, [
      { on: 'XM1', parameter: 'w', by: 0.1e-6 },
      { on: 'XR1', parameter: 'l', by: '10%' },
      { on: 'XR2', by: 10 },
    ]);
    expect(knobsAt(variation, [1, 1, 1])).toEqual({
      'XM1.M0:w': 4.1,
      'XM1.M0:ad': 8.2,
      'XR1.R1': 99,
      'XR2.R0': 11,
      'XR2.R1': 99,
    });
  });

  test('a default that is known is written into the circuit', () => {
    const netlist = read('Q1 a a 0 q / .model q npn');
    const variation = vary(netlist, [
      { model: 'q', parameter: 'bf', by: '30%' },
      { on: 'Q1', parameter: 'area', by: '2%' },
    ]);
    expect(knobsAt(variation, [1, 1])).toEqual({ 'q:bf': 130, 'Q1:area': 1.02 });
    expect(variation.circuit.models[0].parameters).toEqual({ bf: 100 });
  });

  test.each([
    [{ model: 'q', parameter: 'vaf', by: '5%' }, 'unset-parameter'],
    [{ on: 'Q1', by: '5%' }, 'unset-parameter'],
    [{ on: 'R1', parameter: 'w', by: '5%' }, 'unset-parameter'],
    [{ model: 'q', parameter: 'rb', by: '5%' }, 'idle-tolerance'],
    [{ model: 'n', parameter: 'uo', by: '5%' }, 'idle-tolerance'],
    [{ param: 'unused', by: '5%' }, 'idle-tolerance'],
    [{ param: 'choice', by: '5%' }, 'cannot-vary'],
    [{ param: 'offset', by: 0.01 }, 'cannot-vary'],
  ])('%o is refused, not left unvaried', (rule, code) => {
    const netlist = read(
      '.param unused=1 choice=1 offset=0 / Q1 a a 0 q / .model q npn / M1 a a 0 0 n / .model n nmos kp=1u uo=600' +
        ' / .if (choice) / R1 a 0 1k / .endif / B1 b 0 V=v(a)+offset*v(a)**2',
    );
    expect(refusal(() => vary(netlist, [rule])).code).toBe(code);
  });
});
