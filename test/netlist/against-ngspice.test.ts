import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { createEmbeddedEngine } from '../../compiler/engines/spice/embedded-engine.js';
import { createNgspiceEngine } from '../../compiler/engines/spice/ngspice-engine.js';
import { netlistOf } from '../support/circuits.js';
import { hasNgspice } from '../support/tools.js';
import { askNgspice, simulate } from './reading.js';

const native = hasNgspice() ? createNgspiceEngine() : undefined;
const embedded = createEmbeddedEngine();
afterAll(() => Promise.all([native?.close(), embedded.close()]));

function expectClose(ours, theirs, labels, tolerance = 1e-9) {
  const isOff = (_, i) =>
    !(Math.abs(ours[i] - theirs[i]) <= tolerance * (Math.abs(theirs[i]) + 1e-3));
  const rows = labels.map((label, i) => `${label}: ${ours[i]} against ${theirs[i]}`);
  expect(rows.filter(isOff)).toEqual([]);
}

/** Random expressions that are finite, and that do not step close to where they are taken. */
function expressions(leaves, count, seed) {
  const { any } = fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 4, depthSize: 'large' },
      fc.constantFrom(...leaves),
      tie('sum'),
      tie('sum'),
      tie('call'),
    ),
    sum: fc
      .tuple(tie('any'), fc.constantFrom('+', '-', '*'), tie('any'))
      .map((parts) => parts.join('')),
    call: fc
      .tuple(
        fc.constantFrom(
          ...['(A)', '(-(A))', 'sin(A)', 'abs(A)', 'tanh(A)', 'atan(A)', 'min(A,B)', 'max(A,B)'],
          ...['sqrt(abs(A))', 'ln(1+abs(A))', 'log(2+abs(A))', 'log10(1+abs(A))', 'exp(cos(A))'],
          ...['(A)/(1+abs(B))', '(A)**2', '(A)^3', 'pwr(A,3)', 'pow(A,2)', 'floor(A+0.0137)'],
          ...['((A)>(B)+0.0137 ? 1.5 : 2.5)', '(((A)<0.0137)||((B)<0.0137))'],
        ),
        tie('any'),
        tie('any'),
      )
      .map(([form, a, b]) => form.replace(/[AB]/g, (slot) => (slot === 'A' ? a : b))),
  }));
  return fc.sample(any, { numRuns: count, seed });
}

describe.skipIf(!native)('as native ngspice reads it', () => {
  /** Each of the nodes has the same voltage in our flat circuit as in the text itself. */
  async function expectSameVolts(text, nodes, { mode, engine = native, tolerance = 1e-6 } = {}) {
    const ours = await simulate(netlistOf(text).circuit, nodes, { kind: 'op' }, engine);
    expectClose(
      ours,
      askNgspice(
        text,
        nodes.map((node) => `v(${node})`),
        { mode },
      ),
      nodes,
      tolerance,
    );
  }

  function expectSameLevels(head, values) {
    const text = [head, ...values.map((value, i) => `V${i} n${i} 0 ${value}`)].join('\n');
    const ours = netlistOf(text).circuit.devices.map(({ value }) => value);
    expectClose(
      ours,
      askNgspice(
        text,
        values.map((_, i) => `v(n${i})`),
      ),
      values,
    );
  }

  test('numbers', () => {
    const number = fc.tuple(
      fc.constantFrom('', '-', '+'),
      fc.constantFrom('1', '47', '0.33', '.5', '2.', '1e3', '2.2E-2'),
      fc.constantFrom('', 't', 'G', 'Meg', 'MEG', 'k', 'K', 'm', 'M', 'u', 'n', 'p', 'F', 'mil'),
      fc.constantFrom('', 'V', 'Hz', 'ohm'),
    );
    const texts = fc.sample(number, { numRuns: 200, seed: 1 }).map((parts) => parts.join(''));
    const text = ['t', ...texts.map((value, i) => `V${i} n${i} 0 dc ${value}`)].join('\n');
    const theirs = askNgspice(
      text,
      texts.map((_, i) => `v(n${i})`),
    );
    const ratios = netlistOf(text).circuit.devices.map(({ value }, i) => value / theirs[i]);
    expectClose(
      ratios,
      texts.map(() => 1),
      texts,
      1e-12,
    );
  });

  test('parameter expressions', () => {
    const fixed = [
      '2^3^2',
      '-2**2',
      '2**-1',
      '7%4',
      'nint(2.5)',
      'int(-2.7)',
      '1||0&&0',
      'f(2,3)',
      'pow(-2,3)',
    ];
    const texts = [...fixed, ...expressions(['a', 'b', '2', '0.3', '1.5m'], 200, 2)];
    expectSameLevels(
      't\n.param a=-1.7 b={a*a}\n.func f(x,y) {x*y+a}',
      texts.map((text) => `{${text}}`),
    );
  });

  test("a source's level where it has only a waveform", () => {
    const waves = ['pulse(1 2 0 1n 1n 1u 2u)', 'sin(1 2 1k 0 0 90)', 'sin 1 2 1k', 'pwl(-1 0 1 4)'];
    expectSameLevels('t', [
      ...waves,
      'pwl(1 3 2 4)',
      'exp(2 3)',
      'sffm(1 2 1k 1 100)',
      '3 pulse(1 2)',
      'ac 1',
    ]);
  });

  test.each([
    ['native', native],
    ['embedded', embedded],
  ])('formulas, on the %s engine', async (_, engine) => {
    const fixed = [
      'v(a)**3',
      'pow(v(a),3)',
      'pwl(v(a),-1,2,0,0,1,1)',
      'u(v(a))+uramp(v(b))',
      'i(Va)',
    ];
    const texts = [...fixed, ...expressions(['v(a)', 'v(b,a)', '2', '0.3'], 60, 3)];
    const sources = texts.map((text, i) => `B${i} n${i} 0 V=${text}`);
    const text = [
      't',
      '.options reltol=1e-9',
      'Va a 0 -1.7',
      'Vb b 0 0.6',
      'Ra a 0 2',
      ...sources,
    ].join('\n');
    await expectSameVolts(
      text,
      texts.map((_, i) => `n${i}`),
      { engine },
    );
  });

  test.each([
    ['native', native],
    ['embedded', embedded],
  ])("PSpice's POLY, TABLE and VSWITCH, on the %s engine", async (_, engine) => {
    const text = `* PSpice macromodel
.options reltol=1e-9
Va a 0 1.5
Vb b 0 -0.7
Ra a 0 2
Rb b 0 3
E1 n1 0 POLY(2) a 0 b 0 1 2 3 4 5 6 7 8 9 10
G2 0 n2 POLY(3) (a,0) (b,0) (a,b) 0 1 2 3 0 0.1 0.2 0.3 0.4 0.5
F3 0 n3 POLY(2) Va Vb 0.1 2 -3
H4 n4 0 POLY(1) Va 1 2 3
E5 n5 0 TABLE {V(a)*2} = (0,0) (2,1) (4,5) (6,5)
E6 n6 0 TABLE {V(b)*9} = (-1,-2) (1,2)
G7 0 n7 VALUE={IF(V(a)>1, LIMIT(V(b),-0.5,0.5), PWRS(V(b),2))}
S8 a n8 a b smooth
.model smooth VSWITCH(RON=1 ROFF=1k VON=3 VOFF=1)
${[2, 3, 7, 8].map((i) => `R${i} n${i} 0 10`).join('\n')}`;
    const nodes = [1, 2, 3, 4, 5, 6, 7, 8].map((i) => `n${i}`);
    await expectSameVolts(text, nodes, { mode: 'psa', engine });
  });

  test("LTspice's ideal diode", async () => {
    const branches = [-9, -1, 0.3, 0.65, 5].map(
      (level, i) => `V${i} a${i} 0 ${level}\nD${i} a${i} n${i} ideal\nR${i} n${i} 0 10`,
    );
    const model = '.model ideal D(Ron=2 Roff=1Meg Vfwd=0.6 Vrev=5 Rrev=3)';
    const text = ['t', '.options reltol=1e-9', ...branches, model].join('\n');
    await expectSameVolts(text, ['n0', 'n1', 'n2', 'n3', 'n4'], { mode: 'lta', tolerance: 1e-4 });
  });

  test('nested subcircuits, local models, multipliers and .if', async () => {
    const text = `t
.param k=2 r=1k
.model dx d is=1e-12
.subckt leg p n r=5k
.param half={r/2}
.model dx d is={1e-15*k}
.if (r > 2k)
R1 p mid {half}
.elseif (r > 1k)
R1 p mid 10
.else
R1 p mid 20
.endif
D1 mid n dx 2
.ends
.subckt pair p n k=3
X1 p n leg r={k*1k} m=2
X2 p n leg r=1.5k
.ends
I1 0 a 10m
X1 a b pair k=4
D1 b 0 dx
I2 0 c 1m
X2 c 0 leg r=1 m=3`;
    await expectSameVolts(text, ['a', 'b', 'c'], { tolerance: 1e-4 });
  });

  test('passives by their models, sizes and temperature', async () => {
    const text = `t
.options scale=1u
.temp 85
.model sheet r rsh=100 narrow=0.1u short=0.2u tc1=2m tc2=3u tnom=25
.model plate c cj=1m cjsw=1n narrow=0.1u short=0.2u
I1 0 a 1m
R1 a 0 sheet w=2 l=10 m=2
I2 0 b 1m
R2 b 0 1k sheet tc1=5m
C1 a 0 plate w=10 l=20`;
    await expectSameVolts(text, ['a', 'b']);
    const [farads] = askNgspice(text, ['@c1[capacitance]']);
    expect(netlistOf(text).circuit.devices.at(-1).value / farads).toBeCloseTo(1, 9);
  });

  test('bins by scale and fingers, and on their edges', async () => {
    const bins = [
      [0.5, 1, 1, 5],
      [1, 9, 1, 5],
      [0.5, 1, 5, 99],
      [1, 9, 5, 99],
    ].map(
      ([lmin, lmax, wmin, wmax], i) =>
        `.model n.${i} nmos level=54 version=4.5 vth0=${0.4 + i / 5} lmin=${lmin}u lmax=${lmax}u wmin=${wmin}u wmax=${wmax}u`,
    );
    const sizes = ['l=0.6 w=2', 'l=1 w=2', 'l=1 w=5', 'l=0.6 w=8 nf=4', 'l=2 w=8'];
    const stages = sizes.map((size, i) => `I${i} 0 d${i} 10u\nM${i} d${i} d${i} 0 0 n ${size}`);
    const text = ['t', '.options scale=1u', ...bins, ...stages].join('\n');
    await expectSameVolts(
      text,
      sizes.map((_, i) => `d${i}`),
      { tolerance: 1e-3 },
    );
  });
});
