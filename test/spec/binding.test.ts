import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputFiles } from '../../compiler/project/input-files.js';
import { loadProject } from '../../compiler/project/load-project.js';
import { CASES } from '../support/files.js';
import { errorsOf, projectOf } from './projects.js';

const stimulus = (kind, keys) => ({
  stimuli: `{ s: { kind: ${kind}, source: Vin, observe: v(out), ${keys} } }`,
});
const planOf = async (sections) => (await projectOf(sections)).stimuli[0];
const performance = (keys) => ({ performances: `{ p: { observe: v(out), ${keys} } }` });

it('fills in the defaults of the design', async () => {
  expect(await projectOf(stimulus('sine', 'frequency: 1k'))).toMatchObject({
    name: 'spec',
    seed: 1,
    stimuli: [
      {
        measure: ['gain'],
        offset: { values: [1] },
        amplitude: { from: 1e-3, to: 1 },
        conditions: [{}],
      },
    ],
    tester: {
      noise: { voltage: 1e-4, current: 1e-8 },
      sourceResistance: 0,
      timing: { step: 1e-3, reading: 2e-4 },
    },
    decision: { goal: 'detect', limits: { kind: 'yieldLoss', budget: 0.003 } },
    binning: { pass: 1, error: 99 },
  });
});

it('binds the band-pass case', async () => {
  expect(await loadProject(join(CASES, 'bandpass.yaml'))).toMatchObject({
    faults: [],
    performances: [
      { name: 'f0', min: 15_400, between: [5000, 50_000] },
      { name: 'q', min: 9.4 },
    ],
    stimuli: [
      {
        low: 0,
        high: 3.3,
        period: { values: [1e-4, 2e-4, 4e-4] },
        duty: { values: [0.1, 0.525, 0.95] },
      },
    ],
    tester: { noise: { voltage: 0.002 }, converter: { bits: 10, from: -10, to: 10 } },
  });
});

it('gives the same project from a snapshot', async () => {
  const project = await loadProject(join(CASES, 'cmos-lowpass.yaml'));
  const again = await loadProject(InputFiles.fromSnapshot(project.inputs.snapshot()));
  expect({ ...again, inputs: null }).toEqual({ ...project, inputs: null });
});

describe('sources and signals', () => {
  it('gives roles, and strips the waveform of a driven source only', async () => {
    const { sources, circuit } = await projectOf({});
    expect(
      sources.map(({ name, role, device }) => [
        name,
        role,
        circuit.devices[device].waveform?.shape,
      ]),
    ).toEqual([
      ['Vdd', 'supply', undefined],
      ['Vin', 'stimulus', undefined],
      ['Vclk', 'clock', 'pulse'],
      ['Vsense', 'sense', undefined],
      ['Ib', 'supply', undefined],
    ]);
  });

  it('spells signals as the netlist does, each once', async () => {
    const observe = '[V(OUT), "v(out, gnd)", "v(in,G)", I(vdd), v(01)]';
    const { signals, stimuli } = await projectOf({
      stimuli: `{ s: { kind: dc, source: vin, observe: ${observe} } }`,
    });
    expect(stimuli[0].observe).toEqual(['v(Out)', 'v(In,g)', 'i(Vdd)', 'v(01)']);
    expect(signals.map(({ name }) => name)).toEqual(stimuli[0].observe);
  });

  it('puts the source resistance behind the pin, where no rule finds it', async () => {
    const faults = '[{ kind: short, on: "**.R*" }]';
    const project = await projectOf({ tester: '{ sourceResistance: 50 }', faults });
    const { devices, nodes } = project.circuit;
    const source = project.sources[1];
    const [inner, pin] = devices.at(-1).nodes;
    expect(devices.at(-1)).toMatchObject({ kind: 'R', value: 50 });
    expect([devices[source.device].nodes, nodes[pin].name]).toEqual([[inner, 0], 'In']);
    expect(source).toMatchObject({ nodes: ['In', '0'], resistance: 50 });
    expect(project.faults.map(({ site }) => site).sort()).toEqual(['R1', 'R2', 'X1.Rb']);
  });
});

describe('conditions', () => {
  it("multiply out, with a stimulus's own over the spec's", async () => {
    const conditions = '{ temperature: [0, 85 °C], levels: { vdd: 4.5V, Vin: 3 } }';
    const plan = await planOf({
      conditions,
      ...stimulus('dc', 'conditions: { levels: { Vdd: [4, 6] } }'),
    });
    expect(plan.conditions).toEqual(
      [0, 85].flatMap((temperature) => [4, 6].map((Vdd) => ({ temperature, levels: { Vdd } }))),
    );
  });

  it('may be listed one by one', async () => {
    const plan = await planOf({ conditions: '[{ temperature: -40 }, { levels: { Ib: 2uA } }]' });
    expect(plan.conditions).toEqual([{ temperature: -40 }, { levels: { Ib: 2e-6 } }]);
  });

  it('come from the levels of a dc stimulus', async () => {
    const stimuli = '{ s: { kind: dc, levels: { Vin: ±1V, Vclk: [0, 5] }, observe: v(out) } }';
    const project = await projectOf({ stimuli });
    expect(project.stimuli[0]).toMatchObject({
      source: 'Vin',
      level: { values: [-1, 1] },
      conditions: [{ levels: { Vclk: 0 } }, { levels: { Vclk: 5 } }],
    });
    expect(project.sources[2].role).toBe('stimulus');
  });
});

describe('limits and accuracy', () => {
  it('takes a rule for all measurements, and one by measurement', async () => {
    const limits = '{ sigma: 4, gain: { low: -20dB, high: 2 }, phase: { within: ±3° } }';
    const plan = await planOf(
      stimulus('sine', `frequency: 1k, measure: [gain, phase, rms], limits: ${limits}`),
    );
    expect(plan.limits).toEqual({
      gain: { kind: 'fixed', low: 0.1, high: 2 },
      phase: { kind: 'within', amount: 3, relative: false },
      rms: { kind: 'sigma', sigmas: 4 },
    });
  });

  it.each(['corners', '{ corners }', '{ corners: true }'])('reads limits: %s', async (limits) => {
    expect((await projectOf({ decision: `{ limits: ${limits} }` })).decision.limits).toEqual({
      kind: 'corners',
    });
  });

  it.each([
    ['±(0.1% + 2 mV)', [0.001, 0.002, 0.001, 0]],
    ['{ voltage: 1e+0mV, current: 1% + 5nA }', [0, 0.001, 0.01, 5e-9]],
  ])('reads the accuracy %s', async (accuracy, expected) => {
    const { voltage, current } = (await projectOf({ tester: `{ accuracy: ${accuracy} }` })).tester
      .accuracy;
    expect([voltage.gain, voltage.offset, current.gain, current.offset]).toEqual(expected);
  });
});

it('gives each number one tolerance', async () => {
  const tolerances = `[{ on: [R*, C*], by: 1%, except: R2 }, { on: R1, by: 5%, distribution: uniform },
    { on: X1.*, parameter: W, by: 1% }, { model: "*ch", parameter: vto, by: 9mV }, { param: LOAD, by: 2% }]`;
  const { variables } = (await projectOf({ tolerances })).variation;
  const names = ['C1', 'R1', 'X1.M1:w', 'X1.M2:w', 'nch:vto', 'param:load', 'pch:vto'];
  expect(variables.map(({ name }) => name).sort()).toEqual(names);
  expect(variables.find(({ name }) => name === 'R1').distribution).toBe('uniform');
});

it('overrides a .param', async () => {
  const { circuit } = await projectOf({
    circuit: '{ netlist: circuit.cir, params: { load: 2k2 } }',
  });
  expect(circuit.devices.find(({ name }) => name === 'R2').value).toBe(2200);
});

it('takes the PRBS lengths inside a range', async () => {
  const plan = await planOf(
    stimulus('prbs', 'low: 0, high: 1, bitRate: 1k, length: { from: 10, to: 100 }'),
  );
  expect(plan.length).toEqual({ values: [15, 31, 63] });
});

it('finds a folder of templates beside the spec', async () => {
  const { targets, inputs } = await projectOf(
    { targets: '[PyVISA, ./mine, pyvisa]' },
    { 'mine/a.hbs': '' },
  );
  expect(targets).toMatchObject([
    { name: 'pyvisa' },
    { name: 'mine', templates: join(inputs.specPath, '../mine') },
  ]);
});

it.each([
  [{ stimuli: '{ s: { kind: dc, source: Vin, observe: out } }' }, /Did you mean "v\(out\)"/],
  [{ stimuli: '{ s: { kind: dc, source: Vin, observe: i(R1) } }' }, /0 V source in series/],
  [{ stimuli: '{ s: { kind: dc, source: Vin, observe: v(0) } }' }, /always 0/],
  [{ stimuli: '{ s: { kind: dc, level: 1, observe: v(out) } }' }, /needs the key "source"/],
  [stimulus('dc', 'conditions: { levels: { Vin: 1 } }'), /Vin is the source/],
  [stimulus('dc', 'limits: { gain: { sigma: 3 } }'), /does not measure gain/],
  [stimulus('dc', 'limits: { low: 2, high: 1 }'), /"high" must be above "low"/],
  [stimulus('dc', 'bin: 1'), /pass bin/],
  [stimulus('sine', 'frequency: 1k, amplitude: 0V'), /above 0/],
  [stimulus('prbs', 'low: 0, high: 1, bitRate: 1k, length: 64'), /Did you mean 63/],
  [stimulus('prbs', 'low: 0, high: 1, bitRate: 1k, edgeTime: 2ms'), /edge must be shorter/],
  [stimulus('pulse', 'low: 1, high: 1, period: 1ms'), /"high" must be above "low"/],
  [stimulus('pulse', 'low: 0, high: 1, period: 1ms, sampleRate: 10'), /0 samples/],
  [stimulus('sweep', 'from: 0, to: 1, points: 3'), /at least 4 points/],
  [{ decision: '{ limits: { within: 1mA } }' }, /"1mA" is in A, but % or V is expected/],
  [{ decision: '{ limits: { sigma: 3, within: 1% } }' }, /not both/],
  [{ tolerances: '[{ on: R1, by: 0.01 }]' }, /ambiguous.*Add % or ohm/],
  [{ tolerances: '[{ on: X1.M*, by: 1% }]' }, /name a "parameter"/],
  [{ tolerances: '[{ model: nch, by: 1% }]' }, /needs the key "parameter"/],
  [{ tolerances: '[{ model: nchh, parameter: vto, by: 1% }]' }, /Did you mean "nch"/],
  [{ tolerances: '[{ by: 1% }]' }, /needs one of: on, model, param/],
  [{ tester: '{ accuracy: 0.01 }' }, /needs a unit/],
  [{ binning: '{ tests: [{ name: a, number: 5 }, { name: b, number: 5 }] }' }, /given twice/],
  [{ targets: '[./absent]' }, /no folder/],
  [{ targets: '[{ name: ../up, templates: t }]' }, /bad-target-name/],
  [performance('kind: q, source: Vin, min: 1'), /needs the key "between"/],
  [performance('kind: offset'), /"min", "max" or both/],
  [performance('kind: offset, max: 1Hz'), /V is expected/],
  [{ circuit: '{ netlist: absent.cir }' }, /^1:21 file-not-found/],
])('refuses %j', async (spec, expected) => {
  expect(await errorsOf(spec)).toEqual([expect.stringMatching(expected)]);
});
