import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { AtecError } from '../../runtime/problems.js';
import { netlistOf } from '../support/circuits.js';
import { device, read, refusal } from './reading.js';

const chain = (count, line) => Array.from({ length: count }, (_, i) => line(i + 1, i)).join(' / ');

test.each([
  ['R1 a 0 {gian} / .param gain=1', 'unknown-parameter', 'gain'],
  ['R1 a 0 {sqr_t(4)}', 'unknown-function', 'sqrt'],
  ['D1 a 0 d1n414 / .model d1n4148 d', 'unknown-model', 'd1n4148'],
  ['X1 a opamb / .subckt opamp p / .ends', 'unknown-subcircuit', 'opamp'],
  ['F1 a 0 Vsens 1 / Vsense a 0 0', 'unknown-device', 'Vsense'],
  ['B1 out 0 V=v(otu)**2', 'unknown-node', 'out'],
])('%s suggests the nearest name', (lines, code, name) => {
  const hint = `Did you mean "${name}"?`;
  expect(refusal(() => read(lines))).toMatchObject({ code, hint, place: { line: 2 } });
});

test.each([
  ['R1 a 0 {p} / .param p={q} q={p}', 'circular-parameter'],
  ['R1 a 0 {1/0}', 'not-finite'],
  ['R1 a 0 {1+}', 'bad-expression'],
  ['R1 a 0 {2*-3**2}', 'ambiguous-power'],
  ['R1 a 0', 'bad-device'],
  ['Q1 a b 0 d / .model d d', 'wrong-model'],
  ['M1 a b 0 0 n w=1 l=1 / .model n.1 nmos lmin=0 lmax=1u wmin=0 wmax=1u', 'no-bin'],
  ['X1 a b s / .subckt s p / .ends', 'wrong-ports'],
  ['X1 a s / .subckt s p / X1 p s / .ends', 'subcircuit-cycle'],
  ['.subckt s p / R1 p 0 1', 'unclosed-block'],
  ['K1 R1 R2 1 / R1 a 0 1 / R2 a 0 1', 'wrong-device'],
  ['.subckt s p / R1 p 0 1 / .ends', 'empty-netlist'],
])('%s is %s', (lines, code) => expect(refusal(() => read(lines)).code).toBe(code));

test('every bad line is reported at once, and each once', () => {
  const lines = '.subckt s p / R1 p 0 {x} / .ends / X1 a s / X2 a s / D1 a 0 none';
  expect(() => read(lines)).toThrow(/^test.cir:3: .*\n.*\ntest.cir:7: .*\n.*$/);
});

describe('limits', () => {
  const doubling = (i, below) => `.subckt s${i} p / X1 p s${below} / X2 p s${below} / .ends`;
  const files = Object.fromEntries(
    Array.from({ length: 60 }, (_, i) => [
      [`deep${i}`, `.inc deep${i + 1}`],
      [`wide${i}`, i < 40 ? `.inc wide${i + 1}\n.inc wide${i + 1}` : '* the end'],
    ]).flat(),
  );

  test.each([
    ['includes within includes', '.inc deep0'],
    ['includes and library calls', '.inc wide0'],
    ['devices', `.subckt s0 p / R1 p 0 1 / .ends / ${chain(40, doubling)} / X1 a s40`],
    ['subcircuits', '.subckt s p / .if (1) / X1 p s / .endif / .ends / X1 a s'],
    ['levels of brackets', `R1 a 0 {${'('.repeat(5000)}1${')'.repeat(5000)}}`],
    [
      'wait on each other',
      `.param p0=1 / ${chain(5000, (i, j) => `.param p${i}=p${j}`)} / R1 a 0 {p5000}`,
    ],
    ['wait on each other', '.func f(x) {f(x)} / R1 a 0 {f(1)}'],
    [
      'function calls',
      `.func f0(x) {x} / ${chain(60, (i, j) => `.func f${i}(x) {f${j}(x)+f${j}(x)}`)} / R1 a 0 {f60(1)}`,
    ],
    [
      'terms in one formula',
      `.param p0={v(a)} / ${chain(60, (i, j) => `.param p${i}={p${j}*p${j}}`)} / B1 a 0 V=p60`,
    ],
  ])('too many %s', (what, lines) => {
    const problem = refusal(() => read(lines, {}, files));
    expect(problem.code).toBe('netlist-limit');
    expect(problem.message).toContain(what);
  });

  test('a parameter that is used twice is worked out once', () => {
    const lines = `.param p0=1 / ${chain(60, (i, j) => `.param p${i}={p${j}+p${j}}`)} / R1 a 0 {p60}`;
    expect(device(read(lines), 'R1').value).toBe(2 ** 60);
  });

  test('a subcircuit may call itself while an .if lets it', () => {
    const ladder = '.subckt s p n=1 / R1 p 0 1 / .if (n > 1) / X1 p s n={n-1} / .endif / .ends';
    expect(read(`${ladder} / X1 a s n=5`).circuit.devices).toHaveLength(5);
  });
});

describe('any text is read or refused', () => {
  const PLAIN = /^[-+*/<>=!&|?:(),. \da-z]*$/;

  /** A circuit that comes out must be whole: finite, with no word of the user's in a formula. */
  function readOrRefuse(text, dialect) {
    let circuit;
    try {
      ({ circuit } = netlistOf(text, { lib: '.lib tt\n.param z=1\n.endl' }, { dialect }));
    } catch (cause) {
      if (cause instanceof AtecError) return;
      throw cause;
    }
    const isWhole = ({ value = 0, parameters, nodes, controls = [], behaviour }) =>
      [value, ...Object.values(parameters)].every(Number.isFinite) &&
      nodes.every((node) => circuit.nodes[node]) &&
      controls.every((control) => circuit.devices[control]) &&
      (behaviour?.formula ?? []).every((piece) => typeof piece !== 'string' || PLAIN.test(piece));
    expect(circuit.devices.filter((device) => !isWhole(device))).toEqual([]);
  }

  const dialects = fc.constantFrom('ngspice', 'ltspice', 'pspice', 'hspice');
  const soup = (pieces, maxLength) =>
    fc.array(fc.constantFrom(...pieces), { maxLength }).map((list) => list.join(''));
  const check = (texts, wrap, numRuns) =>
    fc.assert(
      fc.property(texts, dialects, (text, dialect) => readOrRefuse(wrap(text), dialect)),
      { seed: 7, numRuns },
    );

  test('numbers', () => {
    const pieces = [...'0123456789.eE+-kMµ,%', 'meg', 'mil', '999'];
    check(soup(pieces, 8), (text) => `t\nR1 a 0 ${text}`, 1500);
  });

  test('a number that is printed comes back', () => {
    const comesBack = (value) => device(read(`V1 a 0 ${value}`), 'V1').value === value;
    fc.assert(fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), comesBack), {
      seed: 7,
    });
  });

  test('expressions', () => {
    const words = [
      'v(a)',
      'i(V1)',
      'time',
      'temper',
      'x',
      'f(',
      'if(',
      'table(',
      'ddt(',
      'limit(',
      '**',
      '1k',
    ];
    const texts = soup([..."(){}'+-*/^?:,<>=!&|% 012", ...words, 'constructor'], 9);
    const head = 't\n.param x=2\n.func f(y) {y*x}\nV1 a 0 1';
    check(texts, (text) => `${head}\nB1 b 0 V=${text}`, 1500);
    check(texts, (text) => `${head}\nR1 a 0 1 tc1={${text}}`, 1000);
  });

  test('netlists with words dropped, added and swapped', () => {
    const words = `t
.lib lib tt
.param x=2 y={x*z}
.subckt s p q params: r=1k
.if (r > 1)
R1 p q {r} tc=1,2
.else
C1 p q Q=x*1n
.endif
.ends
X1 a b s r=2k m=2
V1 a 0 dc 1 ac 1 pwl(0 0 1 1) Rser=1
E1 c 0 poly(2) a 0 b 0 1 2 3 4
G1 c 0 table {v(a)} = (0,0) (1,1)
E2 e 0 laplace {v(a)} = {1/(1+s)}
F1 c 0 V1 2
L1 a 0 1u
L2 b 0 1u
K1 L1 L2 0.5
T1 a 0 b 0 z0=50 td=1n
S1 a b c 0 sw
M1 a b 0 0 n w=1u l=1u
D1 a 0 d 2
.model sw vswitch(von=1)
.model n.1 nmos lmin=0 lmax=1 wmin=0 wmax=1
.model d d(is=1f)
.ic v(a)=1
.options scale=1
.temp 27
.ac dec 1 1 10`.split(/([\s(),={}])/);
    expect(netlistOf(words.join(''), { lib: '.lib tt\n.param z=1\n.endl' }).sites).toHaveLength(13);
    const word = fc.oneof(
      fc.constantFrom('', '\n', '0', '__proto__', ...words),
      fc.string({ unit: 'binary', maxLength: 2 }),
    );
    const edits = fc.array(fc.tuple(fc.nat(words.length - 1), word), {
      minLength: 1,
      maxLength: 3,
    });
    check(
      edits,
      (list) => list.reduce((all, [at, text]) => all.with(at, text), words).join(''),
      1500,
    );
  });
});
