import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import jStat from 'jstat';
import { describe, expect, test } from 'vitest';
import { createNgspiceEngine } from '../../compiler/engines/spice/ngspice-engine.js';
import { drawParts, partsInBox } from '../../compiler/variation/parts.js';
import { askNgspice, codes, device, read, refusal, simulate } from '../netlist/reading.js';
import { netlistAt } from '../support/circuits.js';
import { scratchFolder, SHARED } from '../support/files.js';
import { hasNgspice, hasShared } from '../support/tools.js';
import { column, knobNames, knobsAt, vary } from './drawing.js';

describe('corners', () => {
  const section = (name, n, p, more = '') =>
    `.lib ${name}\n.model n nmos vto=${n} ${more}\n.model p pmos vto=${p}\n.endl`;
  const sheet = (name, ohms, more = '') => `.lib ${name}\n.param sheet=${ohms}\n${more}\n.endl`;
  const pdk = [
    section('tt', 0.7, -0.8),
    section('ss', 0.8, -0.9),
    section('ff', 0.65, -0.7),
    section('sf', 0.75, -0.75),
    section('fs', 0.65, -0.85),
    section('same', 0.7, -0.8),
    section('level2', 0.7, -0.8, 'level=2'),
    sheet('res_tt', 100),
    sheet('res_hi', 120),
    sheet('res_more', 120, 'R9 a 0 1'),
  ].join('\n');
  const netlist = read(
    '.lib pdk res_tt / .lib pdk tt / M1 a a 0 0 n / M2 a a 0 0 p / R1 a 0 {10*sheet}',
    {},
    { pdk },
  );

  test('opposite corners are the ends of one axis, in whatever order they come', () => {
    const variation = vary(netlist, [], { corners: ['tt', 'SS', 'sf', 'fs', 'ff'] });
    expect(variation.variables.map(({ name }) => name)).toEqual(['process:ss/ff', 'process:sf/fs']);
    expect(knobsAt(variation, [0, 0])).toEqual({ 'n:vto': 0.7, 'p:vto': -0.8 });
    expect(knobsAt(variation, [-1, 0])).toEqual({ 'n:vto': 0.8, 'p:vto': -0.9 });
    expect(knobsAt(variation, [0.5, 0])).toEqual({ 'n:vto': 0.675, 'p:vto': -0.75 });
    expect(knobsAt(variation, [0, 1])).toEqual({ 'n:vto': 0.65, 'p:vto': -0.85 });
  });

  test('a corner replaces the call that it is like, and a lone one is mirrored', () => {
    const variation = vary(netlist, [{ on: 'R1', by: '1%' }], { corners: ['res_hi'] });
    expect(knobsAt(variation, [-1, 1])).toEqual({ R1: 1212 });
    expect(knobsAt(variation, [1, 0])).toEqual({ R1: 800 });
    expect(codes(variation)).toEqual(['lone-corner']);
  });

  test('a BSIM binning term that only the corner sets starts from 0', () => {
    const bsim = (name, more) => `.lib ${name}\n.model n nmos level=54 vth0=0.5 ${more}\n.endl`;
    const files = { pdk: `${bsim('tt', '')}\n${bsim('ss', 'lvth0=2n')}` };
    const variation = vary(read('.lib pdk tt / M1 a a 0 0 n', {}, files), [], { corners: ['ss'] });
    expect(knobsAt(variation, [-0.5])).toEqual({ 'n:lvth0': 1e-9 });
  });

  test.each([
    ['sss', 'unknown-section'],
    ['same', 'idle-corner'],
    ['level2', 'corner-structure'],
    ['res_more', 'corner-structure'],
  ])('%s is refused', (corner, code) => {
    expect(refusal(() => vary(netlist, [], { corners: [corner] })).code).toBe(code);
  });
});

describe("the netlist's own statistics", () => {
  const lines =
    '.param on=0 / .param die={agauss(0,30,3)} / .subckt poly p n w=1 l=1 / .param own={gauss(1,0.02,1)}' +
    ' / R0 p n {(1k+on*die)*own} / .ends / X1 a 0 poly / X2 a 0 poly / C1 a 0 {unif(1n,0.1)} / V1 a 0 {limit(5,1)}';
  const netlist = read(lines, { params: { ON: 1 } });
  const statistics = (global, mismatch) => ({ statistics: { global, mismatch } });

  test('are nominal unless they are asked for', () => {
    expect(netlist.circuit.devices.map(({ value }) => value)).toEqual([1000, 1000, 1e-9, 5]);
    expect(knobNames(vary(netlist, [{ on: 'C1', by: '1%' }]))).toEqual(['C1']);
  });

  test('are drawn once a die at the top level', () => {
    const variation = vary(netlist, [], statistics(true, false));
    expect(variation.variables).toEqual([{ name: 'process:die', distribution: 'normal' }]);
    expect(knobsAt(variation, [1])).toEqual({ 'X1.R0': 1030, 'X2.R0': 1030 });
  });

  test('are drawn once an instance below it', () => {
    const variation = vary(netlist, [], statistics(true, true));
    expect(variation.variables.map(({ site }) => site)).toEqual([
      undefined,
      'X1',
      'X2',
      'C1',
      'V1',
    ]);
    const parts = drawParts(variation, 1, 'limits', 0, 20_000);
    const [first, second, farads, levels] = knobNames(variation).map((name) =>
      column(variation, parts, name),
    );
    expect(jStat.stdev(first) / Math.hypot(10, 20)).toBeCloseTo(1, 1.5);
    expect(jStat.corrcoeff(first, second)).toBeCloseTo(0.2, 1.3);
    expect(jStat.max(farads) * 1e9).toBeCloseTo(1.1, 3);
    expect(new Set(levels)).toEqual(new Set([4, 6]));
  });

  test('that are switched off are pointed out', () => {
    expect(refusal(() => vary(read(lines), [], statistics(true, false))).code).toBe(
      'idle-statistics',
    );
    expect(codes(vary(read(lines), [], statistics(true, true)))).toEqual(['idle-statistics']);
    expect(refusal(() => read(lines, { params: { onn: 1 } })).hint).toBe('Did you mean "on"?');
  });

  test('give each instance its own copy of a local model, only when it varies', () => {
    const local = read(
      '.subckt s p / D1 p 0 d / .model d d n={agauss(1,0.03,3)} / .ends / X1 a s / X2 a s',
    );
    expect(device(local, 'X1.D1').model).toBe(device(local, 'X2.D1').model);
    expect(knobsAt(vary(local, [], statistics(false, true)), [1, -1])).toEqual({
      'X1.d:n': 1.03,
      'X2.d:n': 0.97,
    });
  });
});

describe.skipIf(!hasShared())('gf180', () => {
  const folder = join(SHARED, 'netlists/gf180-ota5t-xschem');
  const benchAt = (corner) =>
    readFileSync(join(folder, 'check.cir'), 'utf8')
      .replace(/^\.control[^]*/m, '')
      .replace('.include ', `.include ${folder}/`)
      .replace(/^\.lib (\S+) typical/m, `.lib ${folder}/$1 ${corner}`);
  const netlistFor = (corner, options) =>
    netlistAt(join(scratchFolder({ 'a.cir': benchAt(corner) }), 'a.cir'), options);

  test.skipIf(!hasNgspice())(
    "a die at a corner is what ngspice makes of that corner's section",
    async () => {
      const variation = vary(netlistFor('typical'), [], { corners: ['ss', 'ff', 'sf', 'fs'] });
      const engine = createNgspiceEngine();
      const batch = { knobs: variation.knobs, parts: partsInBox(variation, [-1, 0, 0, 1], 2) };
      const ours = await simulate(
        variation.circuit,
        ['i_bias', 'x1.net1'],
        { kind: 'op' },
        engine,
        batch,
      );
      await engine.close();
      const theirs = ['ss', 'fs'].flatMap((corner) =>
        askNgspice(benchAt(corner), ['v(i_bias)', 'v(x1.net1)']),
      );
      expect(ours).toEqual(theirs.map((value) => expect.closeTo(value, 4)));
    },
  );

  test("mismatch follows the PDK's area law, and global spread reaches the models", () => {
    const netlist = netlistFor('statistical', {
      params: { sw_stat_global: 1, sw_stat_mismatch: 1 },
    });
    const variation = vary(netlist, [], { statistics: { global: true, mismatch: true } });
    const shifts = column(
      variation,
      drawParts(variation, 1, 'limits', 0, 5000),
      'x1.XM3.m0:delvto',
    );
    const sigma = (0.7071 * 0.007148e-6) / Math.sqrt((0.5e-6 - 0.15e-6) * (4e-6 + 0.1e-6));
    expect(jStat.stdev(shifts) / sigma).toBeCloseTo(1, 1);
    expect(variation.variables.filter(({ site }) => site === 'x1.XM3')).toHaveLength(2);
    expect(knobNames(variation)).toContain('nfet_03v3.8:vth0');
  });
});
