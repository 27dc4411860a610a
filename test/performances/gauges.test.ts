// Every expected value is a closed form.
import { describe, expect, it } from 'vitest';
import { measurePerformances } from '../../compiler/performances/laboratory.js';
import { withWorkbench } from '../../compiler/workbench.js';
import { loadProject } from '../../index.js';
import { specFor } from '../support/specs.js';
import { hasNgspice } from '../support/tools.js';

const stimuli = { level: { kind: 'dc', source: 'Vin', observe: 'v(out)' } };
const ofOutput = { source: 'Vin', observe: 'v(out)', min: 0 };

/** The nominal part's least and greatest value of each performance. */
async function measure(netlist, performances, engine) {
  const project = await loadProject(specFor(netlist, { stimuli, performances }));
  return withWorkbench(project, { engine, jobs: 1 }, async ({ bench }) => {
    const measured = await measurePerformances(bench, bench.exactly().parts);
    const entries = measured.map(({ min, max }, p) => [
      project.performances[p].name,
      { min: min[0], max: max[0] },
    ]);
    return Object.fromEntries(entries);
  });
}

const expectNear = (found, wanted, share) =>
  expect(Math.abs(found / wanted - 1)).toBeLessThan(share);

const resonator = (ohms) => `RLC\nVin in 0 0\nL1 in a 10m\nC1 a out 7n\nR1 out 0 ${ohms}\n.end\n`;
const LAG =
  'RC\nVin in 0 0\nVdd vdd 0 5\nRl vdd 0 10k tc1=0.004\nR1 in out 2k\nR2 out 0 2k\nC1 out 0 1n\n.end\n';
const TAU = 1e-6;

describe.each(hasNgspice() ? ['linear', 'ngspice'] : ['linear'])('on the %s engine', (engine) => {
  it.each([1000, 120, 3])('finds a resonance between grid points, at %i ohms', async (ohms) => {
    const band = { ...ofOutput, between: ['1kHz', '300kHz'] };
    const kinds = ['peak-frequency', 'q', 'bandwidth', 'gain'];
    const performances = Object.fromEntries(kinds.map((kind, i) => [`p${i}`, { kind, ...band }]));
    const { p0, p1, p2, p3 } = await measure(resonator(ohms), performances, engine);
    const [centre, q] = [1 / (2 * Math.PI * Math.sqrt(7e-11)), Math.sqrt(10e-3 / 7e-9) / ohms];
    expectNear(p0.min, centre, 1e-5);
    expectNear(p1.min, q, 5e-5);
    expectNear(p2.min, centre / q, 5e-5);
    expectNear(p3.min, 1, 5e-5);
  });

  it('measures a lag in frequency and in time, up and down', async () => {
    const found = await measure(
      LAG,
      {
        corner: { kind: 'bandwidth', ...ofOutput, between: ['10Hz', '10MHz'] },
        dc: { kind: 'gain', ...ofOutput },
        tone: { kind: 'gain', ...ofOutput, frequency: '300kHz' },
        offset: { kind: 'offset', ...ofOutput, level: '-3V' },
        slew: { kind: 'slew-rate', ...ofOutput, step: { from: '4V', to: '-2V' } },
        settle: { kind: 'settling-time', ...ofOutput, step: { from: 0, to: 1 }, within: '2%' },
      },
      engine,
    );
    expectNear(found.corner.min, 1 / (2 * Math.PI * TAU), 1e-4);
    expectNear(found.dc.min, 0.5, 1e-6);
    expectNear(found.tone.min, 0.5 / Math.hypot(1, 2 * Math.PI * 3e5 * TAU), 1e-6);
    expectNear(found.offset.min, -1.5, 1e-6);
    expectNear(found.slew.min, (0.8 * 3) / (TAU * Math.log(9)), 1e-3);
    expectNear(found.settle.min, TAU * Math.log(50), 2e-3);
  });

  it('takes the extremes over temperature and supply', async () => {
    const conditions = { temperature: [-23, 127], levels: { Vdd: [4, 6] } };
    const idle = { kind: 'supply-current', observe: 'i(Vdd)', max: '1mA', conditions };
    const found = await measure(LAG, { idle }, engine);
    expectNear(found.idle.min, 4 / 14e3, 1e-6);
    expectNear(found.idle.max, 6 / 8e3, 1e-6);
  });
});

it('holds a peaking low-pass to its gain at low frequencies', async () => {
  const netlist = 'RLC\nVin in 0 0\nR1 in a 250\nL1 a out 1m\nC1 out 0 1n\n.end\n';
  const corner = { kind: 'bandwidth', ...ofOutput, between: ['100Hz', '10MHz'] };
  const k = 1 - 1 / (2 * 4 ** 2);
  const wanted = (1e6 / (2 * Math.PI)) * Math.sqrt(k + Math.sqrt(k * k + 1));
  expectNear((await measure(netlist, { corner })).corner.min, wanted, 1e-4);
});

it('waits for the last swing of a ringing that comes back to rest', async () => {
  const ring = { kind: 'settling-time', ...ofOutput, step: { from: 0, to: 1 } };
  const { min } = (await measure(resonator(120), { ring })).ring;
  // The envelope falls by a neper in 2L/R, and a half cycle takes 26 us.
  const envelope = ((2 * 10e-3) / 120) * Math.log(100);
  expect(Math.abs(min - envelope)).toBeLessThan(26.3e-6);
});

it.each([
  [{ kind: 'peak-frequency', between: ['1kHz', '5kHz'] }, 'no peak inside the band'],
  [{ kind: 'q', between: ['18.5kHz', '30kHz'] }, 'does not fall by 3 dB'],
  [{ kind: 'settling-time', step: { from: 0, to: 1 }, duration: '100us' }, 'does not settle'],
  [{ kind: 'slew-rate', step: { from: 0, to: 1 } }, 'does not make 90% of a step'],
])('says why the nominal part has no such performance: %j', async (keys, cause) => {
  await expect(measure(resonator(120), { p: { ...ofOutput, ...keys } })).rejects.toThrow(cause);
});
