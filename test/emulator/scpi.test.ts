import { expect, test } from 'vitest';
import { startEmulator } from '../../compiler/emulator/emulator.js';
import { dcStep, filterProject, programOf, sineStep } from '../targets/filter.js';
import { rigOf } from './rig.js';

async function bench() {
  const project = await filterProject();
  const program = programOf(project, [dcStep, sineStep]);
  const rig = await rigOf(project, program);
  const [generator, dmm] = await Promise.all(['generator1', 'dmm1'].map(rig.instrument));
  return { project, program, rig, generator, dmm };
}

test('headers have a short and a long form, in any case, and go on after a semicolon', async () => {
  const { generator, dmm } = await bench();
  expect(await generator('source1:function dc;Volt:Offset 1.25;:OUTP ON;*OPC?;SYST:ERR?')).toBe(
    '1;+0,"No error"',
  );
  // Left at 50 ohm, the generator gives an open load twice what it is set to.
  expect(Number(await dmm('MEASure:VOLTage:DC?'))).toBeCloseTo(2.5, 2);
  await generator('OUTP1:LOAD INF', '*OPC?');
  expect(Number(await dmm('meas:volt?'))).toBeCloseTo(1.25, 2);
  await generator('*RST', '*OPC?');
  expect(Number(await dmm('READ?'))).toBeCloseTo(0, 2);
});

test('errors queue up in order, until they are read', async () => {
  const { generator } = await bench();
  const errors = [await generator('FREQU 1', 'FREQ 1e12', 'FREQ fast', 'VOLT 30', 'SYST:ERR?')];
  while (!errors.at(-1).startsWith('+0')) errors.push(await generator('SYST:ERR?'));
  expect(errors.map((error) => parseInt(error))).toEqual([-113, -222, -104, -222, 0]);
});

test('a block may hold newlines', async () => {
  const { generator, dmm } = await bench();
  const upload = Buffer.concat([Buffer.from('DATA:ARB:DAC flat,#216'), Buffer.alloc(16, '\n')]);
  const setUp = ['OUTP:LOAD INF', 'FUNC:ARB flat', 'FUNC ARB', 'VOLT 10', 'OUTP 1', 'SYST:ERR?'];
  expect(await generator(upload, ...setUp)).toBe('+0,"No error"');
  expect(Number(await dmm('READ?'))).toBeCloseTo((5 * 0x0a0a) / 32767, 2);
});

test('the same part gives the same noise again, and another part other noise', async () => {
  const { generator, dmm } = await bench();
  await generator('FUNC DC', 'OUTP 1', '*OPC?');
  const readings = [];
  for (const part of [3, 4, 3]) readings.push(await dmm(`EMUL:PART ${part}`, 'READ?'));
  expect(readings[0]).toBe(readings[2]);
  expect(readings[0]).not.toBe(readings[1]);
  expect(await dmm('EMUL:FAULT "R9:open"', 'SYST:ERR?')).toContain('no such fault');
});

test('a port that is taken is an error with a way out', async () => {
  const { project, program, rig } = await bench();
  const port = Number(rig.addresses.generator1.split('::')[2]);
  await expect(startEmulator(program, project, { port })).rejects.toThrow(/EADDRINUSE.*\n.*--port/);
});
