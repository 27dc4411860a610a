import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { createNgspiceEngine } from '../../compiler/engines/spice/ngspice-engine.js';
import { deviceOf, netlistAt } from '../support/circuits.js';
import { SHARED } from '../support/files.js';
import { hasNgspice, hasShared } from '../support/tools.js';
import { simulate } from './reading.js';

const read = (path) => netlistAt(join(SHARED, 'netlists', path));

describe.skipIf(!hasShared() || !hasNgspice())("other people's circuits", () => {
  let engine;
  afterAll(() => engine?.close());

  // The DC output, and the gain at the sweep's first frequency, that ngspice 39 gives for each.
  test.each([
    ['ng-rca3040', 'rca3040.cir', 'vin', '16', 6.389, 1e3, 41.0],
    ['ng-mosamp-level2', 'mosamp.cir', 'vin', '20', 0.042, 100, -0.02],
    ['ng-vdmos-100w', '100W.sp', 'Vin', 'OUT', -22e-6, 1, 18.1],
    ['slicap-bjt-feedback', 'VampQspice.cir', 'V1', 'out', 0, 1, -22.5],
    ['gf180-ota5t-xschem', 'check.cir', 'Vin', 'out', 1.51, 1e3, -0.11],
  ])('%s', async (folder, upstream, input, output, level, frequency, decibels) => {
    engine ??= createNgspiceEngine();
    for (const file of new Set([upstream, 'check.cir'])) {
      const { circuit, warnings, hints } = read(`${folder}/${file}`);
      const source = deviceOf(circuit, input);
      const sweep = { kind: 'ac', source, frequencies: [frequency] };
      const [dc] = await simulate(circuit, [output], { kind: 'op' }, engine);
      const gain = Math.hypot(...(await simulate(circuit, [output], sweep, engine)));
      expect(dc).toBeCloseTo(level, 3);
      expect(20 * Math.log10(gain)).toBeCloseTo(decibels, 1);
      expect(warnings).toEqual([]);
      if (file === 'check.cir')
        expect(hints).toMatchObject({ acSources: [source], ac: { from: frequency } });
    }
  });

  test("gf180's amplifier has its six transistors, and two of the PDK's models", () => {
    const { sites, circuit } = read('gf180-ota5t-xschem/check.cir');
    const inside = sites.filter(({ name }) => name.startsWith('x1.'));
    expect(inside.map(({ name, kind, multiplier }) => `${name} ${kind} ${multiplier}`)).toEqual(
      [2, 1, 1, 1, 3, 3].map((copies, i) => `x1.XM${i + 1} mos ${copies}`),
    );
    expect(circuit.models).toHaveLength(2);
  });
});
