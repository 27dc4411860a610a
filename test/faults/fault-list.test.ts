import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadProject } from '../../compiler/project/load-project.js';
import { errorsOf, projectOf } from '../spec/projects.js';
import { CASES } from '../support/files.js';

const caseFaults = async (name) => (await loadProject(join(CASES, `${name}.yaml`))).faults;
const rules = (...texts) => ({
  faults: `[${texts.map((text) => `{ kind: ${text} }`).join(', ')}]`,
});
const faultsOf = async (...texts) => (await projectOf(rules(...texts))).faults;
const ids = (faults) => faults.map(({ id }) => id);
const countByKind = (faults) =>
  faults.reduce((counts, { kind }) => ({ ...counts, [kind]: (counts[kind] ?? 0) + 1 }), {});

/** Each fault's id, with the names of the nodes that it joins or cuts. */
async function nodesOf(...texts) {
  const { faults, circuit } = await projectOf(rules(...texts));
  const touched = ({ nodes, terminals }) =>
    nodes ?? terminals.map(({ device, pin }) => circuit.devices[device].nodes[pin]);
  return Object.fromEntries(
    faults.map(({ id, edits }) => [
      id,
      touched(edits[0])
        .map((node) => circuit.nodes[node].name)
        .join(' '),
    ]),
  );
}

describe('the cases', () => {
  it('biquad has 46 faults, with the bridges between ideal outputs', async () => {
    const faults = await caseFaults('biquad');
    expect(countByKind(faults)).toEqual({ deviation: 16, open: 8, short: 8, bridge: 14 });
    const bridges = ['1:3', '1:5', '1:7', '2:4', '2:6', '3:5', '3:7', '4:6', '5:7'].map(
      (pair) => `bridge:${pair}`,
    );
    expect(ids(faults)).toEqual(expect.arrayContaining(['Rd:+20%', 'R1:-20%', ...bridges]));
    expect(faults.filter(({ excluded }) => excluded)).toEqual([]);
    expect(faults.filter(({ sameAs }) => sameAs)).toMatchObject([
      { id: 'C1:short', sameAs: 'Rd:short' },
    ]);
  });

  it('cmos-lowpass has 50, of which two join a node to itself', async () => {
    const faults = await caseFaults('cmos-lowpass');
    expect(countByKind(faults)).toEqual({ transistor: 40, open: 5, short: 5 });
    expect(faults.filter(({ excluded }) => excluded)).toMatchObject(
      ['X1.M3:gd-short', 'X1.M8:gd-short'].map((id) => ({
        id,
        excluded: 'it joins a node to itself',
      })),
    );
  });

  it('bessel4 has 20', async () => {
    const faults = await caseFaults('bessel4');
    expect(faults).toHaveLength(20);
    expect(faults[0]).toMatchObject({ id: 'C1:3.3nF', edits: [{ factor: 2.0625 }] });
    expect(faults.find(({ id }) => id === 'bridge:n2:0').edits[0].resistance).toBe(1000);
  });
});

describe('kinds', () => {
  it('opens and shorts have the defaults of the design', async () => {
    expect(await faultsOf('open, on: D1', 'short, on: L1')).toMatchObject([
      { id: 'D1:open', weight: 1, edits: [{ kind: 'cut', resistance: 1e8, capacitance: 1e-15 }] },
      { id: 'L1:short', weight: 1, edits: [{ kind: 'connect', resistance: 1 }] },
    ]);
  });

  it('transistor faults lie at the pins that they name', async () => {
    expect(
      await nodesOf('transistor, on: "*"', 'transistor, on: X1.M1, types: [g-open, DB-short]'),
    ).toEqual({
      ...{ 'Q1:c-open': 'vdd', 'Q1:b-open': 'mid', 'Q1:e-open': 'e' },
      ...{ 'Q1:bc-short': 'mid vdd', 'Q1:be-short': 'mid e', 'Q1:ce-short': 'vdd e' },
      ...{ 'J1:d-open': 'vdd', 'J1:s-open': 'Out' },
      ...{ 'J1:gd-short': 'clk vdd', 'J1:gs-short': 'clk Out', 'J1:ds-short': 'vdd Out' },
      ...{ 'X1.M1:g-open': 'g', 'X1.M1:db-short': 'mid 0' },
    });
  });

  it('a stuck node is tied to the rails that are found, or named', async () => {
    expect(await nodesOf('stuck, on: out', 'stuck, on: 01, at: 1, rails: { high: clk }')).toEqual({
      'stuck:Out:0': 'Out 0',
      'stuck:Out:1': 'Out vdd',
      'stuck:01:1': '01 clk',
    });
  });

  it('a node stuck at 0 needs no high rail', async () => {
    expect(await nodesOf('stuck, on: out, at: 0, rails: { high: 0 }')).toEqual({
      'stuck:Out:0': 'Out 0',
    });
  });

  it('a bridge skips a joined pair, unless its nodes are named', async () => {
    expect(ids(await faultsOf('bridge, on: [in, g, mid]'))).toEqual([
      'bridge:In:mid',
      'bridge:g:mid',
    ]);
    expect(ids(await faultsOf('bridge, nodes: [in, g]'))).toEqual(['bridge:In:g']);
  });

  it('a deviation changes a value or a parameter', async () => {
    expect(
      await faultsOf(
        'deviation, on: X1.M1, parameter: W, by: -50%, to: 25 µm',
        'deviation, on: R1, to: 1k',
      ),
    ).toMatchObject([
      { id: 'X1.M1:w:-50%', site: 'X1.M1', edits: [{ parameter: 'w', factor: 0.5 }] },
      { id: 'X1.M1:w:25um', edits: [{ parameter: 'w', factor: 2.5 }] },
      { id: 'R1:1k', excluded: 'it leaves the value as it is' },
    ]);
  });
});

describe('rules together', () => {
  it('name the resistance only where a fault has several', async () => {
    const faults = await faultsOf(
      'short, on: R1, resistance: [1, 2k5]',
      'short, on: [R1, L1], resistance: 500',
    );
    expect(ids(faults)).toEqual([
      'R1:short@1ohm',
      'R1:short@2.5kohm',
      'R1:short@500ohm',
      'L1:short',
    ]);
  });

  it('list a fault once, with the weight of the later rule', async () => {
    const faults = await faultsOf(
      'open, on: R*',
      'open, on: R1, weight: 3',
      'bridge, nodes: [g, e]',
      'bridge, nodes: [e, g]',
    );
    expect(faults.map(({ id, weight }) => `${id} ${weight}`)).toEqual([
      'R1:open 3',
      'R2:open 1',
      'bridge:e:g 1',
    ]);
  });

  it('leave out parts, nodes and ids', async () => {
    const faults = await faultsOf(
      'deviation, on: R*, by: ±5%, except: [r2, "*:-5%"]',
      'bridge, nodes: [g, e, mid], except: E',
    );
    expect(ids(faults)).toEqual(['R1:+5%', 'bridge:g:mid']);
  });

  it('weigh by area, with the multiplier', async () => {
    const faults = await faultsOf(
      'transistor, on: X1.M*, types: d-open, weight: area',
      'transistor, on: X1.M2, types: s-open, weight: { area: 0.5 }',
    );
    expect(faults.map(({ weight }) => weight)).toEqual([10 * 2 * 3, 4 * 1, 2]);
  });
});

describe('a file of weights', () => {
  const spec = {
    weights: 'w.csv',
    ...rules('open, on: [R*, C1]', 'short, on: R1, resistance: [1, 2]'),
  };

  it.each([
    'id,weight\n*:open,0.5\nR1,3\nr2:OPEN,1e-1\n',
    '\uFEFFFrom layout, run 2\r\n\r\nNote;Weight;ID\r\n"a;b";0,5;*:open\r\n;;\r\n;3;R1\r\n;0,1;R2:open\r\n',
    'fault\tweight\n*:open\t50%\nR1:open\t3\nR1:short\t 3 \nR2:open\t0.1',
  ])('reads %j', async (text) => {
    const { faults } = await projectOf(spec, { 'w.csv': text });
    expect(faults.map(({ weight }) => weight)).toEqual([3, 0.1, 0.5, 3, 3]);
  });

  it.each([
    ['id,weight\nR1:opem,2\n', /^2:.*Did you mean "R1:open"/],
    ['id,weight\nR1,0,5\n', /^2:.*ambiguous/],
    ['id,weight\nR1,-1\n', /at least 0/],
    ['id,weight\nR1,\n', /not a number/],
    ['id,weight\n*,0\n', /weighs nothing/],
    ['R1,2\n', /columns "id" and "weight"/],
  ])('refuses %j', async (text, expected) => {
    expect(await errorsOf(spec, { 'w.csv': text })).toEqual([expect.stringMatching(expected)]);
  });
});

it.each([
  ['open, on: R3', /"R3" matches no part Did you mean "R1"/],
  ['transistor, on: M*', /"\*\*\.M\*" would match X1.M1, X1.M2/],
  ['open, on: Q1', /matches Q1, but this kind is for resistors/],
  ['deviation, on: Vdd, by: 5%', /no-match/],
  ['transistor, on: Q1, types: gs-short', /none of these transistors/],
  ['deviation, on: R1', /needs one of: by, to/],
  ['deviation, on: R1, by: 0.2', /no percentage/],
  ['deviation, on: R1, by: -100%', /above -100%/],
  ['deviation, on: R1, to: 1nF', /ohm is expected/],
  ['open, on: R*, except: R7', /matches nothing that could be left out/],
  ['open, on: R1, except: R1', /gives no fault/],
  ['open, on: R1, weight: area', /no size/],
  ['stuck, rails: { low: vdd }', /two rails/],
])('refuses the rule %s', async (rule, expected) => {
  expect(await errorsOf(rules(rule))).toEqual([expect.stringMatching(expected)]);
});
