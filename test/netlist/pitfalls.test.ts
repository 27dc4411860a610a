import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readNetlist } from '../../compiler/netlist/read-netlist.js';
import { InputFiles } from '../../compiler/project/input-files.js';
import { netlistAt, netlistOf } from '../support/circuits.js';
import { scratchFolder } from '../support/files.js';
import { codes, device, read, refusal, volts } from './reading.js';

const DIVIDER = 'V1 a 0 1 / R1 a b 1k / R2 b 0 1k';
const ohms = (text, options) => device(read(`R1 a 0 ${text}`, options), 'R1').value;
const onDisk = (files) => netlistAt(join(scratchFolder(files), 'top.cir'));

describe('values', () => {
  test.each([
    ['1M', 1e-3],
    ['1MOhm', 1e-3],
    ['1Meg', 1e6],
    ['1F', 1e-15],
    ['1a', 1],
    ['1G', 1e9],
    ['1mil', 25.4e-6],
    ['{1mil}', 1e-3],
    ['2.5e3k', 2.5e6],
    ['10µ', 1e-5],
    ['10μ', 1e-5],
    ['10Âµ', 1e-5],
    ['{10μ}', 1e-5],
    ['4.7kΩ', 4700],
    ['0', 1e-3],
  ])('%s is %d', (text, value) => expect(ohms(text) / value).toBeCloseTo(1, 14));

  test('what is likely not meant gets a warning', () => {
    expect(codes(read('R1 a 0 1M'))).toEqual(['capital-m']);
    expect(codes(read('R1 a 0 1 / V1 a 0 sin(0 1 10M)'))).toEqual(['capital-m']);
    expect(codes(read('R1 a 0 {1mil}'))).toEqual(['mil-is-milli']);
    expect(codes(read('R1 a 0 0'))).toEqual(['zero-resistance']);
    expect(codes(read('R1 a 0 1m / R2 a 0 1MEG'))).toEqual([]);
  });

  test('4k7 is read only as LTspice', () => {
    const values = ['4k7', '2M2', '{4k7}', '4R7'].map((text) => ohms(text, { dialect: 'ltspice' }));
    expect(values).toEqual([4700, 0.0022, 4700, 4.7]);
    expect(refusal(() => ohms('4k7'))).toMatchObject({
      code: 'ambiguous-number',
      place: { line: 2 },
    });
    expect(refusal(() => ohms('4k7', { dialect: 'pspice' })).hint).toContain('4.7k');
  });

  test.each(['6.8 k', '1,5k', '1k * 2', '10k/1W'])('%s is refused', (text) => {
    expect(refusal(() => ohms(text)).code).toBe('bad-device');
  });

  test('a resistance may follow a voltage, or differ in AC', () => {
    const netlist = read('V1 c 0 1 / R1 a 0 R={V(c)} / R2 a 0 1m ac=1e12');
    expect(device(netlist, 'R1').behaviour).toEqual({
      gives: 'value',
      formula: [{ voltage: [1, 0] }],
    });
    expect(device(netlist, 'R2').parameters).toEqual({ ac: 1e12 });
  });

  test('an unquoted expression is read whole, and the last definition holds', () => {
    const netlist = read('.param q=1 r = 1k + 2k / R1 a 0 {r} / R2 a 0 {q} / .param q=5');
    expect(netlist.circuit.devices.map(({ value }) => value)).toEqual([3000, 5]);
    expect(codes(netlist)).toEqual(['unquoted-expression']);
  });
});

describe('text', () => {
  test('each file has its own encoding and line ending', async () => {
    const netlist = onDisk({
      'top.cir':
        '\uFEFFt\r\nV1 a 0 1\r\nR1 a b 1k\r\nR2 b 0 1k\r\n.include wide.inc\r\n.inc old.inc\r\n',
      'wide.inc': Buffer.from('R3 b 0 1k\n', 'utf16le'),
      'old.inc': Buffer.from('C1 b 0 10µ\n\x1a', 'latin1'),
    });
    expect(await volts(netlist, 'b')).toBeCloseTo(1 / 3, 12);
    expect(device(netlist, 'C1').value).toBe(1e-5);
  });

  test('line 1 is the title of the top file only', () => {
    const netlist = netlistOf('R1 a b 1k\n.include x\n', { x: 'R2 a 0 1k' });
    expect(netlist.circuit.devices.map(({ name }) => name)).toEqual(['R2']);
    expect(codes(netlist)).toEqual(['title-like-device']);
    expect(codes(netlistOf('RC lowpass\nR1 a 0 1'))).toEqual([]);
    expect(netlistOf('.include x\n', { x: 'R2 a 0 1k' }).circuit.devices).toHaveLength(1);
  });

  test('lines after .end count in ngspice alone', () => {
    const lines = 'R1 a 0 1 / .end / R2 a 0 1';
    expect(read(lines).circuit.devices).toHaveLength(2);
    expect(codes(read(lines))).toEqual(['after-end']);
    expect(read(lines, { dialect: 'ltspice' }).circuit.devices).toHaveLength(1);
    expect(read('.inc x / R2 a 0 1', {}, { x: 'R1 a 0 1\n.end' }).circuit.devices).toHaveLength(2);
  });

  test('a continuation may be indented, after comments and blank lines', async () => {
    const lines = '.subckt d p / * comment /  /     + q / R1 p q \\\\ / 1k / .ends';
    expect(await volts(read(`${lines} / V1 a 0 1 / X1 a b d / R2 b 0 1k`), 'b')).toBeCloseTo(0.5);
  });

  test('inline comments, and a $ in a name', () => {
    const { circuit } = read('R1 a n$1 1k ; x / R2 n$1 0 1k $ y / R3 a 0 1k // z');
    expect(circuit.nodes.map(({ name }) => name)).toEqual(['0', 'a', 'n$1']);
    expect(read('R1 $N_0001 0 1k', { dialect: 'pspice' }).circuit.nodes[1].name).toBe('$N_0001');
  });

  test('no command of a netlist is kept', () => {
    const files = { x: '*# shell touch a\n.control\nshell touch b\nR9 a 0 1\n.endc' };
    const { circuit } = read('.include x / R1 a 0 1 / .control / shell touch c / .endc', {}, files);
    expect(circuit.devices).toHaveLength(1);
    expect(JSON.stringify(circuit)).not.toContain('touch');
    const unclosed = refusal(() => read('R1 a 0 1 / .control / op / .model d d'));
    expect(unclosed).toMatchObject({ message: 'this .control has no .endc', place: { line: 3 } });
  });
});

describe('libraries', () => {
  const library = '.lib ss\n.param r=3k\n.lib m.lib core\n.endl\n.lib core\nR2 b 0 {r}\n.endl core';

  test.each(['ngspice', 'ltspice', 'pspice', 'hspice'])(
    'a section calls another, in %s',
    async (dialect) => {
      const netlist = read(
        'V1 a 0 1 / R1 a b 1k / .lib m.lib SS',
        { dialect },
        { 'm.lib': library },
      );
      expect(await volts(netlist, 'b')).toBeCloseTo(0.75, 12);
    },
  );

  test('a .lib with no section includes the file', () => {
    expect(read('.lib "my parts"', {}, { 'my parts': 'R1 a 0 1' }).circuit.devices).toHaveLength(1);
    expect(refusal(() => read('.lib m.lib', {}, { 'm.lib': library })).hint).toContain('ss');
  });

  test('a wrong section, a missing file and a cycle name their line', () => {
    const files = { 'm.lib': library, loop: '* loop\n.include loop' };
    expect(refusal(() => read('.lib m.lib cor', {}, files)).hint).toBe('Did you mean "core"?');
    expect(refusal(() => read('.inc gone'))).toMatchObject({
      code: 'file-not-found',
      place: { line: 2 },
    });
    expect(refusal(() => read('.inc loop', {}, files))).toMatchObject({
      code: 'include-cycle',
      place: { file: 'loop', line: 2 },
    });
  });

  test("paths from Windows, in any letter case, or with a PDK's variable", () => {
    process.env.ATEC_TEST_PDK = scratchFolder({ 'tech/r.lib': 'R3 a 0 1' });
    const netlist = onDisk({
      'top.cir':
        't\n.inc LIB\\Parts.LIB\n.inc "C:\\My Models\\b.lib"\n.inc $ATEC_TEST_PDK/tech/r.lib',
      'lib/parts.lib': 'R1 a 0 1',
      'b.lib': 'R2 a 0 1',
    });
    delete process.env.ATEC_TEST_PDK;
    expect(netlist.circuit.devices).toHaveLength(3);
    expect(codes(netlist)).toEqual(['include-moved']);
    const { path, inputs } = netlist.origin;
    const replay = readNetlist(path, InputFiles.fromSnapshot(inputs.snapshot()));
    expect(replay.circuit).toEqual(netlist.circuit);
  });

  test('a mistake in a subcircuit counts only once it is used', () => {
    const lines = '.subckt bad a / .param x={1 / .ends / R1 a 0 1';
    expect(read(lines).circuit.devices).toHaveLength(1);
    expect(refusal(() => read(`${lines} / X1 a bad`)).place.line).toBe(3);
  });
});

describe('structure', () => {
  test('a port named gnd keeps its wire, with a warning', async () => {
    const netlist = read(
      '.subckt s p gnd / R1 p gnd 1k / .ends / V1 a 0 1 / X1 a b s / R2 b GND 1k',
    );
    expect(await volts(netlist, 'b')).toBeCloseTo(0.5, 12);
    expect(codes(netlist)).toEqual(['global-port']);
    expect(netlist.circuit.nodes).toHaveLength(3);
  });

  test('a global node is never prefixed, and a forgotten one is pointed out', async () => {
    const lines = '.subckt s b / R1 vdd b 1k / .ends / V1 vdd 0 1 / X1 b s / R2 b 0 1k';
    expect(await volts(read(`${lines} / .global VDD`), 'b')).toBeCloseTo(0.5, 12);
    expect(await volts(read(lines), 'b')).toBeCloseTo(0, 12);
    expect(codes(read(lines))).toEqual(['local-supply']);
  });

  test('no ground is an error', () => {
    expect(refusal(() => read('V1 a c 1 / R1 a b 1k / R2 b c 1k')).code).toBe('no-ground');
  });

  test('odd names stay whole, and letter case does not tell two apart', () => {
    const names = ['in-', '+5V', '/out', 'd<0>', 'd[0]', '01', '1', 'and', 'Net-(R1-Pad1)', 'P'];
    const lines = [...names, 'p'].map((name, i) => `R${i} ${name} 0 1`);
    const { circuit } = read(`${lines.join(' / ')} / B1 o 0 V=v(Net-(R1-Pad1))*v(in-,+5V)`);
    expect(circuit.nodes.map(({ name }) => name)).toEqual(['0', ...names, 'o']);
    expect(circuit.devices.at(-1).behaviour.formula).toContainEqual({ voltage: [9, 0] });
    expect(refusal(() => read('R1 a 0 1 / r1 a 0 1')).code).toBe('duplicate-name');
  });

  test.each([
    ['r=1k', 'params: r = 3k', 0.25],
    ['params: r=1k', 'm=3', 0.75],
    ['r=1k m=1', 'm=3', 0.5],
  ])('.subckt with %s, called with %s', async (declared, given, expected) => {
    const lines = `.subckt s p q ${declared} / R1 p q {r} / .ends / x1 a b s ${given}`;
    expect(await volts(read(`${lines} / V1 a 0 1 / R2 b 0 1k`), 'b')).toBeCloseTo(expected, 12);
  });

  test('a linear POLY stays linear', async () => {
    const netlist = read('V1 a 0 1 / V2 b 0 3 / E1 o 0 POLY(2) (a,0) (b,0) 0 .5 .5');
    expect(await volts(netlist, 'o')).toBeCloseTo(2, 12);
    expect(netlist.circuit.devices.map(({ kind }) => kind).join('')).toBe('VVEE');
  });

  test('a model may follow its use, and BSIM3 loses a CBD of 0', () => {
    const { circuit } = read('M1 d g 0 0 n w=1u l=1u / .model n nmos level=49 cbd=0 version=3.3.0');
    expect(circuit.models[0].parameters).toEqual({ level: 49, version: '3.3.0' });
  });

  test("KiCad's part without a model is refused with a way out", () => {
    expect(refusal(() => read(`${DIVIDER} / U1 __U1`)).hint).toContain('KiCad');
  });
});
