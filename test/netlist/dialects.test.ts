import { describe, expect, test } from 'vitest';
import { deviceOf } from '../support/circuits.js';
import { codes, device, read, refusal, simulate, volts } from './reading.js';

const LT = { dialect: 'ltspice' };

/** The response at node `o` to V1, as real and imaginary parts. */
function response({ circuit }, radians) {
  const frequencies = [radians / (2 * Math.PI)];
  return simulate(circuit, ['o'], { kind: 'ac', source: deviceOf(circuit, 'V1'), frequencies });
}

const near = (values) => values.map((value) => expect.closeTo(value, 9));

test.each([
  ['ltspice', 'R1 a 0 4k7 / .backanno'],
  ['ltspice', 'C1 a 0 1u Rser=1'],
  ['pspice', 'R1 a 0 1 / .PROBE'],
  ['hspice', 'R1 a 0 1 / .option post=2'],
  ['ngspice', 'R1 a 0 1'],
])('%s is told from %s', (dialect, lines) => expect(read(lines).dialect).toBe(dialect));

test('an included file has a dialect of its own', () => {
  const files = { vendor: '* PSpice model\nR2 $N_1 0 1k\nR3 $N_1 a 1k' };
  const netlist = read('R1 a 0 1 $comment / .include vendor', {}, files);
  expect(netlist.dialect).toBe('ngspice');
  expect(netlist.circuit.devices).toHaveLength(3);
});

test.each([
  ['(-2)**3', { ngspice: 8, pspice: 8, ltspice: -8, hspice: -8 }],
  ['pwr(-2,3)', { ngspice: 8, pspice: 8, ltspice: 8, hspice: -8 }],
  ['pow(2,2.5)', { ngspice: 2 ** 2.5, hspice: 4 }],
  ['(1<2)^(2<3)', { ngspice: 1, pspice: 0, ltspice: 0 }],
  ['u(0)', { ngspice: 0.5, ltspice: 0 }],
  ['2x', { ngspice: 2, hspice: 2e6 }],
  ['limit(7,5,1)+if(1>2,1/0,table(1.5,1,10,2,20))', { pspice: 20, ltspice: 20 }],
  ['uplim(1,5,1)+uplim(5,5,1)+uplim(9,5,1)+dnlim(-9,0,1)', { ltspice: 1 + 4.75 + 5 }],
])('%s by dialect', (text, values) => {
  for (const [dialect, value] of Object.entries(values)) {
    expect(device(read(`V1 a 0 {${text}}`, { dialect }), 'V1').value).toBeCloseTo(value, 12);
  }
});

test("an instance's parameters see the subcircuit's in ngspice, and the caller's elsewhere", () => {
  const lines = '.param p=1 / .subckt s a p=10 q=20 / V1 a 0 {q} / .ends / X1 a s q={p}';
  expect(device(read(lines), 'X1.V1').value).toBe(10);
  expect(codes(read(lines))).toEqual(['hidden-parameter']);
  expect(device(read(lines, LT), 'X1.V1').value).toBe(1);
});

describe('LTspice', () => {
  test('a whole export', () => {
    const netlist = read(
      'V1 a 0 SINE(1 2 1k) AC 1 Rser=50 / X§U1 a s / D1 a 0 D / .subckt s p / R1 p 0 1k tol=1 pwr=0.1 / .ends' +
        ' / .model D D(Is=1n mfg=OnSemi type=silicon) / .lib C:\\LTspice\\lib\\cmp\\standard.dio' +
        ' / .tran 10m / .backanno / .end',
    );
    expect(netlist.sites.map(({ name }) => name)).toEqual(['V1', 'XU1.R1', 'D1']);
    expect(netlist.circuit.models[0].parameters).toEqual({ is: 1e-9 });
    expect(netlist.hints).toMatchObject({ acSources: [0], transient: { stop: 0.01 } });
  });

  test('Rser, Lser, Rpar and Cpar are devices within one site', async () => {
    const netlist = read('V1 a 0 1 Rser=1 / C1 a 0 1 Rser=2 Lser=1 Rpar=2 Cpar=1 / E1 o 0 a 0 1');
    // At 1 rad/s the L cancels the C, which leaves 1 + j siemens under 1 ohm.
    expect(await response(netlist, 1)).toEqual(near([0.4, -0.2]));
    expect(netlist.sites[1].devices).toEqual([deviceOf(netlist.circuit, 'C1')]);
    expect(netlist.sites[1].pins.map(({ terminals }) => terminals.length)).toEqual([3, 3]);
  });

  test('the current of any device can be read', async () => {
    const netlist = read('V1 a 0 2 / R1 a 0 4 / B1 o 0 V=3*I(R1)', LT);
    expect(await volts(netlist, 'o')).toBeCloseTo(1.5, 12);
    const [{ device }] = netlist.sites[1].pins[0].terminals;
    expect(netlist.circuit.devices[device].name).toBe('R1.ammeter');
  });

  test.each([
    ['R1 a o 1 / C1 o 0 Q=1*x', [0.5, -0.5]],
    ['R1 a o 1 / L1 o 0 Flux=1*x', [0.5, 0.5]],
    ['B1 o 0 V=2*ddt(V(a))', [0, 2]],
  ])('%s', async (lines, expected) => {
    expect(await response(read(`V1 a 0 0 / ${lines}`, LT), 1)).toEqual(near(expected));
  });

  test('a PWL may give times from the last', () => {
    expect(device(read('V1 a 0 PWL(1 0 +1 5)', LT), 'V1').waveform.values).toEqual([1, 0, 2, 5]);
  });
});

describe('PSpice', () => {
  test('AKO starts from another model', () => {
    const { circuit } = read(
      'Q1 c b 0 hot / .model q NPN(bf=100 is=1f) / .model hot AKO:q NPN(bf=300)',
    );
    expect(circuit.models).toMatchObject([{ type: 'npn', parameters: { bf: 300, is: 1e-15 } }]);
    expect(circuit.models[0].flags).toBeUndefined();
    expect(refusal(() => read('D1 a 0 x / .model x ako:x')).code).toBe('bad-model');
  });

  test("a resistor's model multiplies it", () => {
    const netlist = read('R1 a 0 rm 1k TC=1m,2u / .model rm RES(R=2 DEV=5% T_ABS=-273.15)');
    expect(device(netlist, 'R1')).toMatchObject({
      value: 2000,
      parameters: { tc1: 1e-3, tc2: 2e-6, noisy: 0 },
    });
    expect(codes(netlist)).toEqual(['ignored-tolerance']);
  });

  test('a switch with hysteresis stays a switch', () => {
    const { circuit } = read('V1 c 0 1 / S1 a 0 c 0 s / .model s VSWITCH(vt=1 vh=0.1)');
    expect(circuit.models).toMatchObject([
      { type: 'sw', parameters: { vt: 1, vh: 0.1, roff: 1e6 } },
    ]);
  });
});

test.each([
  ['E1 o 0 LAPLACE {V(a)} = {2/(1+s/1k)}', [1, -1]],
  ['E1 o 0 LAPLACE {2*V(a)} {(s/1k)/(1+s/1k)}', [1, 1]],
  ['E1 o 0 a 0 Laplace=1/(1+s/2k+(s/1k)**2)', [0, -2]],
  ['B1 o 0 V=V(a) Laplace=1/(1+s/1k)**3', [-0.25, -0.25]],
  ['E1 o 0 LAPLACE a 0 1, 2m/1, 1m', [1.5, 0.5]],
  ['R1 o 0 1k / G1 0 o LAPLACE {V(a)} = {1m*(1-s/1k)/(1+s/1k)}', [0, -1]],
])('%s at 1000 rad/s', async (lines, expected) => {
  expect(await response(read(`V1 a 0 0 / ${lines}`), 1000)).toEqual(near(expected));
});

test.each([
  'A1 a 0 0 0 0 0 o 0 SCHMITT Vt=1',
  'U1 NAND(2) $G_DPWR $G_DGND a b y D0_GATE IO_STD',
  'N1 d g 0 0 psp103',
  'O1 a 0 b 0 line',
  'E1 o 0 FREQ {V(a)} = (0,0,0) (1k,-3,-45)',
  'E1 o 0 LAPLACE {V(a)} = {exp(-s)}',
  'E1 o 0 LAPLACE {V(a)} = {s}',
  'B1 o 0 V=idt(V(a))',
  'V2 b 0 PWL file=data.txt',
  '.connect a b',
  'simulator lang=spectre',
  '$CDNENCSTART',
])('%s is refused with its line and a way out', (line) => {
  const problem = refusal(() => read(`V1 a 0 1 / ${line}`));
  expect(problem.code).toMatch(/^(unsupported|not-spice)$/);
  expect(problem.place).toEqual({ file: 'test.cir', line: 3 });
  expect(problem.hint).toBeDefined();
});
