import { describe, expect, test } from 'vitest';
import { readStation } from '../../compiler/station/read-station.js';
import { whyStationCannot } from '../../runtime/station/limits.js';
import { emitTarget } from '../../targets/targets.js';
import { projectOf } from '../spec/projects.js';
import { dcStep, prbsStep, programOf, pulseStep, sineStep } from '../targets/filter.js';

const NETLIST = 'A divider\nVin in 0 0\nVss vss 0 -5\nR1 in out 1k\nR2 out vss 1k\n.end\n';

const BENCH = `version: 1
instruments:
  gen: { kind: generator, address: A, range: { from: -5V, to: 5V }, bandwidth: 10MHz, points: 1000 }
  psu: { kind: supply, address: B }
  dmm: { kind: dmm, address: C, bandwidth: 100kHz }
  scope: { kind: scope, address: D, bandwidth: 1MHz, sampleRate: 50MHz }
sources:
  VIN: { instrument: gen }
  Vss: { instrument: psu, scale: -1, limit: 20mA }
signals:
  V(OUT): { meter: { instrument: dmm }, scope: { instrument: scope, channel: 2 } }
  i(Vss): { meter: { instrument: psu } }
  v(in): { pin: spare }
`;

async function read(bench) {
  const stimuli = '{ s: { kind: dc, source: Vin, observe: [v(out), i(Vss)] } }';
  const files = { 'circuit.cir': NETLIST, 'bench.yaml': bench };
  const project = await projectOf({ station: 'bench.yaml', stimuli }, files);
  return { project, station: readStation(project.station.path, project) };
}

describe('a station file', () => {
  test("gets the netlist's names, SI numbers and defaults", async () => {
    const { station } = await read(BENCH);
    expect(station.sources).toEqual({
      Vin: { instrument: 'gen' },
      Vss: { instrument: 'psu', scale: -1, limit: 0.02 },
    });
    expect(Object.keys(station.signals)).toEqual(['v(out)', 'i(Vss)']);
    expect(station.instruments.gen).toMatchObject({
      range: { from: -5, to: 5 },
      bandwidth: 1e7,
      timeout: 10,
    });
  });

  test('reads back from the station.json that a target writes', async () => {
    const { station } = await read(BENCH);
    expect((await read(JSON.stringify(station))).station).toEqual(station);
  });

  test.each([
    ['VIN:', 'Vinn:', /:8:\d+: error: .*no top-level source "Vinn".*\n.*"Vin"/],
    ['v(in):', 'v(inn):', /:13:\d+: error: the circuit has no signal "v\(inn\)"/],
    ['instrument: gen', 'instrument: gem', /:8:\d+: error: .*no instrument "gem".*\n.*"gen"/],
    ['instrument: gen', 'instrument: dmm', /Vin needs a generator or smu or supply, not a dmm/],
    ['scale: -1, ', '', /:9:\d+: error: a supply cannot give the -5 V of Vss/],
    ['scale: -1', 'scale: 0', /a scale cannot be 0/],
    ['20mA', '20mV', /:9:\d+: error: "20mV"/],
    ['from: -5V', 'from: 6V', /:3:\d+: error: "from" must lie below "to"/],
    ['10MHz', '10V', /:3:\d+: error: .*10V/],
    [
      'points: 1000',
      'resistance: 50',
      /gen has 50 ohm, and the limits for Vin assume 0.*\n.*sourceResistance/,
    ],
    [
      '{ instrument: psu } }',
      '{ instrument: dmm } }',
      /i\(Vss\) and v\(out\) are both on channel 1 of dmm/,
    ],
    [
      'meter: { instrument: psu }',
      'scope: { instrument: scope }',
      /a scope reads volts, and i\(Vss\) is a current/,
    ],
    ['meter: { instrument: psu }', 'pin: VSS', /no meter and no scope for the signal i\(Vss\)/],
    ['{ instrument: gen }', '{ pin: "a b", instrument: gen }', /a pin is a letter/],
    [
      '  psu:',
      '  "p;u": { kind: dmm, address: E }\n  psu:',
      /:4:\d+: error: a name has only letters/,
    ],
  ])('with %j as %j is refused at its place', async (from, to, message) => {
    await expect(read(BENCH.replace(from, to))).rejects.toThrow(message);
  });
});

describe('what a station cannot do', () => {
  const changed = (step, stimulus, rest) => ({
    ...step,
    stimulus: { ...step.stimulus, ...stimulus },
    ...rest,
  });
  const level = { ...dcStep, conditions: undefined };

  test.each([
    [level, 'i(Vss)', 'dc', undefined],
    [sineStep, 'v(out)', 'phase', undefined],
    [prbsStep, 'v(out)', 'samples', undefined],
    [changed(sineStep, { frequency: 5e5 }), 'v(out)', 'rms', undefined],
    [
      changed(sineStep, { offset: 3.5 }),
      'v(out)',
      'gain',
      'gen gives -5 V to 5 V, and Vin needs 5.5 V',
    ],
    [changed(sineStep, { amplitude: 1e-4 }), 'v(out)', 'gain', 'no sine below 1 mV'],
    [changed(sineStep, { frequency: 2e6 }), 'v(out)', 'rms', 'scope is good to 1 MHz'],
    [changed(sineStep, { frequency: 2e7 }), 'v(out)', 'gain', 'gen is good to 10 MHz'],
    [changed(prbsStep, { length: 1023 }), 'v(out)', 'samples', 'too few for 1023 bits'],
    [
      changed(pulseStep, {}, { capture: { interval: 1e-8, count: 8 } }),
      'v(out)',
      'samples',
      'up to 50 MHz',
    ],
    [
      changed(pulseStep, { source: 'Vss', low: -2, high: -1 }),
      'v(out)',
      'samples',
      'plays no waveform',
    ],
    [changed(level, {}, { conditions: { levels: { Vss: 1 } } }), 'v(out)', 'dc', 'Vss needs -1 V'],
    [changed(level, {}, { conditions: { temperature: 85 } }), 'v(out)', 'dc', 'no chamber'],
    [sineStep, 'i(Vss)', 'rms', 'no scope to capture i(Vss)'],
  ])('case %#', async (setting, signal, measure, cause) => {
    const found = whyStationCannot((await read(BENCH)).station, setting, signal, measure);
    expect(found).toEqual(cause && expect.stringContaining(cause));
    expect(whyStationCannot(undefined, setting, signal, measure)).toBeUndefined();
  });

  test('keeps a program for another bench from being emitted', async () => {
    const { project, station } = await read(BENCH);
    const program = programOf(project, [changed(pulseStep, { high: 8 })]);
    await expect(emitTarget({ name: 'pyvisa' }, { program, station })).rejects.toThrow(
      'step "edge" cannot run: gen gives',
    );
  });
});
