import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { starterSpec } from '../../compiler/init/starter-spec.js';
import { loadProject } from '../../compiler/project/load-project.js';
import { CASES, scratchFolder, SHARED } from '../support/files.js';
import { hasNgspice, hasShared } from '../support/tools.js';

/** The project of a netlist's starter spec, saved in another folder. */
async function starterOf(netlist) {
  const specPath = join(scratchFolder(), 'spec.yaml');
  writeFileSync(specPath, (await starterSpec(netlist)).text);
  return loadProject(specPath);
}

const starterOfText = (text) => starterOf(join(scratchFolder({ 'a b#.cir': text }), 'a b#.cir'));
const sitesOf = ({ faults }) => [...new Set(faults.map(({ site }) => site))];

it.each([
  ['biquad', 'v(7)', 796],
  ['bessel4', 'v(out)', 10_000],
  ['bandpass', 'v(out)', 15_915],
])(
  'finds the output and the band of %s, and spares the op-amp model',
  async (name, output, corner) => {
    const project = await starterOf(join(CASES, `${name}.cir`));
    const [{ source, observe, frequency }] = project.stimuli;
    expect([source, observe]).toEqual(['Vin', [output]]);
    expect(frequency.from).toBeLessThan(corner / 2);
    expect(frequency.to).toBeGreaterThan(corner * 2);
    expect(frequency.to).toBeLessThan(corner * 5);
    expect(sitesOf(project).filter((site) => site.includes('.'))).toEqual([]);
  },
);

it('quotes names that YAML would misread', async () => {
  const { stimuli } = await starterOfText('title\nV1 a 0 0\nR1 a d[0] 1k\nC1 d[0] 0 1n\n');
  expect(stimuli[0].observe).toEqual(['v(d[0])']);
});

it('drives a current input in amperes', async () => {
  const { stimuli } = await starterOfText('title\nIin 0 a 0\nR1 a 0 100k\nC1 a 0 1n\n');
  expect(stimuli[0]).toMatchObject({ source: 'Iin', amplitude: { values: [1e-5] } });
});

it('reads the current where no node is free', async () => {
  const { stimuli } = await starterOfText('title\nV1 a 0 1\nR1 a 0 1k\n');
  expect(stimuli).toMatchObject([{ kind: 'dc', observe: ['i(V1)'] }]);
});

it('asks for a bench where there is no source', async () => {
  await expect(starterOfText('title\nR1 a 0 1k\nR2 a 0 1k\n')).rejects.toThrow(
    /no top-level source/,
  );
});

describe.skipIf(!hasNgspice())('with ngspice', () => {
  it('takes the faults inside a transistor-level op-amp, and its supply current', async () => {
    const { faults, stimuli } = await starterOf(join(CASES, 'cmos-lowpass.cir'));
    expect(faults).toHaveLength(50);
    expect(stimuli[0]).toMatchObject({ source: 'Vin', observe: ['v(out)', 'i(Vdd)'] });
  });

  it('varies the supply of a circuit with no input', async () => {
    const { stimuli } = await starterOfText('title\nV1 a 0 5\nR1 a b 1k\nD1 b 0 d\n.model d d\n');
    expect(stimuli).toMatchObject([
      { level: { values: [4.75, 5, 5.25] }, observe: ['v(b)', 'i(V1)'] },
    ]);
  });

  it.skipIf(!hasShared()).each([
    ['ng-rca3040/rca3040.cir', 'vin', 'v(16)', 23],
    ['ng-mosamp-level2/mosamp.cir', 'vin', 'v(20)', 29],
    ['ng-vdmos-100w/100W.sp', 'Vin', 'v(OUT)', 41],
    ['slicap-bjt-feedback/VampQspice.cir', 'V1', 'v(out)', 15],
    ['gf180-ota5t-xschem/check.cir', 'Vin', 'v(out)', 7],
  ])('finds the ports of %s in ../shared', async (path, source, output, parts) => {
    const project = await starterOf(join(SHARED, 'netlists', path));
    for (const plan of project.stimuli)
      expect([plan.source, plan.observe[0]]).toEqual([source, output]);
    expect(sitesOf(project)).toHaveLength(parts);
  });
});
