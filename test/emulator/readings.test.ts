import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findFault } from '../../compiler/faults/find-fault.js';
import { readStation } from '../../compiler/station/read-station.js';
import { createEvaluator } from '../../runtime/evaluator/evaluator.js';
import { scratchFolder } from '../support/files.js';
import { hasPythonModule } from '../support/tools.js';
import { emitTarget } from '../../targets/targets.js';
import * as filter from '../targets/filter.js';
import { rigOf, runLot } from './rig.js';

const { filterProject, programOf, near, dcStep, sineStep, pulseStep, EVERY_STEP } = filter;

const ADDRESS = 'TCPIP0::127.0.0.1::1::SOCKET';
const CROWDED_BENCH = `version: 1
instruments:
  gen: { kind: generator, address: "${ADDRESS}" }
  psu: { kind: supply, address: "${ADDRESS}" }
  smu: { kind: smu, model: 2450, address: "${ADDRESS}" }
  meter: { kind: dmm, address: "${ADDRESS}" }
  scope: { kind: scope, bits: 14, address: "${ADDRESS}" }
sources:
  vin: { instrument: gen, channel: 2, scale: -0.5 }
  Vdd: { instrument: psu, channel: 3, limit: 50mA }
  Vss: { instrument: psu, channel: 1, scale: -1 }
  Ib: { instrument: smu, limit: 5V }
signals:
  V(out): { meter: { instrument: meter, channel: 1 }, scope: { instrument: scope, channel: 4, scale: 0.1 } }
  v(in, out): { scope: { instrument: scope, channel: 1, minus: 2 } }
  i(Vin): { meter: { instrument: meter, channel: 5, scale: 100 }, scope: { instrument: scope, channel: 3, scale: -1000 } }
  v(mid): { meter: { instrument: meter, channel: 2 } }
  v(top): { meter: { instrument: meter, channel: 3 } }
  i(Vdd): { meter: { instrument: psu } }
  i(Vss): { meter: { instrument: psu } }
`;

function expectPass({ stdout, stderr, status }) {
  expect(stderr + stdout).toMatch(/^1 {2}pass {2}bin 1\n/);
  expect(status).toBe(0);
}

// Every limit here is a closed form with a margin of about 0.1%, so a pass is a right reading.
describe.skipIf(!hasPythonModule('pyvisa_py'))('the PyVISA program on the emulator', () => {
  test('reads what the limits mean in every kind of step, under awkward names', async () => {
    const project = await filterProject();
    const program = programOf(project, filter.awkwardly(EVERY_STEP), filter.AWKWARD.join());
    const outcome = await (await rigOf(project, program)).test('--diagnose', '--verbose');
    expectPass(outcome);
    expect(createEvaluator(program).evaluate(outcome.lot[0]).verdict).toBe('pass');
    expect(Object.keys(outcome.lot[0].readings).slice(0, 6)).toEqual(filter.AWKWARD);
  });

  test('reads the same on another bench, given at run time', async () => {
    const project = await filterProject('station: bench.yaml', { 'bench.yaml': CROWDED_BENCH });
    const station = readStation(project.station.path, project);
    const program = programOf(project, EVERY_STEP);
    const { folder, wires } = await rigOf(project, program, { station });
    const plain = scratchFolder(await emitTarget({ name: 'pyvisa' }, { program }));
    const options = ['--station', join(folder, 'station.json'), '--parts', '1', '--verbose'];
    expectPass(await runLot(plain, [...options, '--diagnose', ...wires]));
  });

  test('averages an 8-bit scope until its steps are small against the limits', async () => {
    const bench = CROWDED_BENCH.replace('bits: 14', 'bits: 8').replace(', scale: 0.1', '');
    const project = await filterProject('station: bench.yaml', { 'bench.yaml': bench });
    const station = readStation(join(dirname(project.station.path), 'bench.yaml'), project);
    // One step of the scope is 13 mV, so a single capture would be out by up to 6.5 mV.
    const step = { ...pulseStep, tests: [filter.envelope('v(out)', filter.pulseResponse, 3e-3)] };
    const { stdout, stderr } = await (
      await rigOf(project, programOf(project, [step]), { station })
    ).test();
    expect(stdout).toBe('1  pass  bin 1\n');
    expect(stderr).toContain('too coarse');
  });

  test('takes RMS from the scope beyond the band of the DMM', async () => {
    const project = await filterProject();
    const frequency = 1e6;
    const step = {
      ...sineStep,
      stimulus: { ...sineStep.stimulus, frequency },
      capture: { interval: 1 / (64 * frequency), count: 64 },
      tests: [near('i(Vin)', 'rms', Math.SQRT2 / 10e3, 1e-7)],
    };
    const rig = await rigOf(project, programOf(project, [step]));
    expect(Object.keys(rig.addresses)).not.toContain('dmm1');
    expectPass(await rig.test('--verbose'));
  });

  test('sets the chamber, and brings it back for a step without a temperature', async () => {
    const bench = CROWDED_BENCH.replace(
      'sources:',
      `  air: { kind: chamber, soak: 0, address: "${ADDRESS}" }\n$&`,
    );
    const project = await filterProject('station: bench.yaml', { 'bench.yaml': bench });
    const hot = {
      ...dcStep,
      id: 'hot',
      conditions: { temperature: 127 },
      tests: [near('i(Vdd)', 'dc', -8 / 21e3, 1e-7)],
    };
    const station = readStation(project.station.path, project);
    const rig = await rigOf(project, programOf(project, [hot, dcStep]), { station });
    expectPass(await rig.test('--verbose'));
  });

  test('starts a clock with the stimulus, and holds it for a DC reading', async () => {
    const netlist = filter.NETLIST.replace(
      'Vss vss 0 -3',
      'Vss vss 0 PULSE(-3 -5 130u 1u 1u 99u 200u)',
    );
    const project = await filterProject('', {}, netlist);
    const isLow = (time) => time > 130e-6 && (time - 130e-6) % 200e-6 < 100e-6;
    const mid = filter.instants(pulseStep).map((time) => (isLow(time) ? 0 : 1));
    const step = {
      ...pulseStep,
      tests: [filter.envelope('v(mid)', mid, 1e-3), ...pulseStep.tests],
    };
    expectPass(await (await rigOf(project, programOf(project, [step, dcStep]))).test('--verbose'));
  });

  test('stops at the first failure, or goes on and runs the diagnostic steps', async () => {
    const project = await filterProject();
    const program = programOf(project, [{ ...sineStep, diagnostic: true }, pulseStep, dcStep]);
    const evaluator = createEvaluator(program);
    const rig = await rigOf(project, program);
    const taken = ({ lot: [{ readings }] }) => [
      ...new Set(Object.keys(readings).map((name) => name.split('.')[0])),
    ];
    expect(taken(await rig.test())).toEqual(['level']);

    const control = await rig.instrument('dmm1');
    await control(`EMUL:FAULT "${findFault(project, 'C1:+50%').id}"`, '*OPC?');
    const [stopped, whole] = [await rig.test('--no-diagnose'), await rig.test()];
    expect([taken(stopped), taken(whole)]).toEqual([[], ['level', 'tone']]);
    for (const { status, stdout, lot } of [stopped, whole]) {
      expect([status, stdout]).toEqual([1, '1  fail  bin 18  edge.v(out).samples\n']);
      expect(evaluator.evaluate(lot[0])).toMatchObject({ verdict: 'fail', bin: 18 });
    }
    expect(await control('EMUL:PART?')).toBe('4');
  });
});
