import { expect, test } from 'vitest';
import { device, read, refusal, volts } from './reading.js';

const MODELS = '.model n nmos / .model d d / .model q npn / V1 a 0 1';
const kindsOf = ({ sites }) =>
  Object.fromEntries(sites.slice(1).map(({ name, kind }) => [name, kind]));
const namesOf = ({ circuit }, indices) => indices.map((index) => circuit.devices[index].name);

const FET =
  '.subckt fet g d s b w=1u l=1u / Rd d di 5 / M0 di g s b n w={w} l={l} / D1 b d d / .ends';
const RESISTOR =
  '.subckt poly p n sub w=1u l=9u / Rh p x 10 / Rb x n {100*l/w} / C1 p sub 1f / C2 n sub 1f / .ends';

test("a wrapped transistor is one site, with its pins in SPICE's order", () => {
  const netlist = read(`${MODELS} / ${FET} / XM1 a b 0 0 fet w=4u l=2u m=3`);
  const [, site] = netlist.sites;
  expect(kindsOf(netlist)).toEqual({ XM1: 'mos' });
  expect(site.pins.map(({ node }) => netlist.circuit.nodes[node].name)).toEqual([
    'b',
    'a',
    '0',
    '0',
  ]);
  expect(
    namesOf(
      netlist,
      site.pins[0].terminals.map(({ device }) => device),
    ),
  ).toEqual(['XM1.Rd', 'XM1.D1']);
  expect(namesOf(netlist, site.devices)).toEqual(['XM1.M0']);
  expect(site).toMatchObject({ multiplier: 3, area: 8e-12 });
  expect(netlist.hierarchy).toEqual({ instances: 0, depth: 0 });
});

test('two pins on one node keep their own terminals', () => {
  const [, { pins }] = read(`${MODELS} / ${FET} / XM1 a a 0 0 fet`).sites;
  expect(pins[1].terminals).toEqual([{ device: 2, pin: 1 }]);
  expect(pins[2].terminals).toEqual([{ device: 2, pin: 2 }]);
});

test('wrapped resistors, capacitors and diodes, also through a second wrapper', () => {
  const netlist = read(
    `${MODELS} / ${RESISTOR} / .subckt narrow p n sub l=1u / .param w=0.35u / X0 p n sub poly l={l} w={w} / .ends` +
      ' / .subckt mim p n w=1u l=1u / Rs p x 1 / C1 x n {w*l*2m} / Rleak p n 1e15 / .ends' +
      ' / .subckt junction k a area=1 / D0 a k d {area} / .ends' +
      ' / XR1 a 0 0 poly / XR2 a 0 0 narrow / XC1 a 0 mim / XD1 a 0 junction',
  );
  expect(kindsOf(netlist)).toEqual({
    XR1: 'resistor',
    XR2: 'resistor',
    XC1: 'capacitor',
    XD1: 'diode',
  });
  expect(namesOf(netlist, netlist.sites[1].devices)).toEqual(['XR1.Rh', 'XR1.Rb']);
  expect(namesOf(netlist, netlist.sites[3].devices)).toEqual(['XC1.C1']);
  expect(netlist.sites[4].pins.map(({ node }) => node)).toEqual([0, 1]);
});

test("a library's transistor with its own model is one site, though it takes no size", () => {
  const files = { pdk: '.subckt npn10 c b e s\nQ0 c b e s own\n.model own npn\n.ends' };
  expect(kindsOf(read(`${MODELS} / .inc pdk / XQ1 a a 0 0 npn10`, {}, files))).toEqual({
    XQ1: 'bjt',
  });
});

test.each([
  ['an op-amp of one E', '.subckt s p n o / E1 o 0 p n 1e6 / .ends', 'a 0 b'],
  ['one resistor', '.subckt s p n r=1k / R1 p n {r} / .ends', 'a 0'],
  ['an RC section', '.subckt s p n / R1 p n 1k / C1 n 0 1n / .ends', 'a b'],
  ['a sized inverter', '.subckt s i o v w=1u l=1u / M1 o i 0 0 n / M2 o i v v n / .ends', 'a b a'],
  ['a sized stage', '.subckt s i o v e w=1u l=1u / M1 o i e e n / R1 v o 1k / .ends', 'a b a 0'],
  [
    'a regulator',
    '.subckt s k a / R1 k a 1k / G1 k a k a 1 / D1 a k z / .model z d / .ends',
    'a 0',
  ],
])('%s is no wrapper, wherever it is defined', (_, lines, nodes) => {
  const files = { parts: lines.replaceAll(' / ', '\n') };
  for (const source of [lines, '.include parts']) {
    const netlist = read(`${MODELS} / ${source} / X1 ${nodes} s`, {}, files);
    expect(Object.keys(kindsOf(netlist)).every((name) => name.startsWith('X1.'))).toBe(true);
    expect(netlist.hierarchy).toEqual({ instances: 1, depth: 1 });
  }
});

test('wrappers can be named, or denied', () => {
  const lines = `${MODELS} / ${FET} / .subckt load p n / R1 p n 1k / .ends / XM1 a b 0 0 fet / X2 b 0 load`;
  const kinds = kindsOf(read(lines, { wrappers: ['L*d', '!fet'] }));
  expect(kinds).toEqual({
    'XM1.Rd': 'resistor',
    'XM1.M0': 'mos',
    'XM1.D1': 'diode',
    X2: 'resistor',
  });
  expect(refusal(() => read(lines, { wrappers: ['lod'] })).hint).toBe('Did you mean "load"?');
});

test('copies of a subcircuit each read their own share of a current', async () => {
  const cell = '.subckt cell p o / Vs p x 0 / R1 x 0 1k / F1 0 o Vs 2 / .ends';
  const netlist = read(`${cell} / V1 a 0 1 / X1 a o cell m=3 / R2 o 0 1k`);
  expect(await volts(netlist, 'o')).toBeCloseTo(6, 12);
  expect(device(netlist, 'X1.R1')).toMatchObject({ value: 1000, parameters: { m: 3 } });
});

test('multipliers multiply through every level', async () => {
  const cells = '.subckt leg p / R1 p 0 1k m=5 / .ends / .subckt pair p / X1 p leg m=2 / .ends';
  const netlist = read(`${cells} / X1 a pair m=3 / I1 0 a 30m`);
  expect(await volts(netlist, 'a')).toBeCloseTo(1, 12);
  expect(netlist.sites[0].multiplier).toBe(30);
});

test("the bench's hints, options and starting voltages", () => {
  const { hints, circuit } = read(
    'Vin In 0 ac 1 / V2 b 0 ac 0 / R1 in Out 1k / R2 out b 1k / .options reltol=1e-4 noacct / .temp 85' +
      ' / .ic v(out)={1/2} / .nodeset v(out)=1 v(b)=2 / .print ac vdb(out) v(in,out) i(vin) v(gone)' +
      ' / .dc vin -1 1 0.1 / .tran 1u 1m uic / .control / ac dec 10 1 1meg / plot v(b) / .endc',
  );
  expect(hints).toEqual({
    acSources: [0],
    ac: { from: 1, to: 1e6 },
    dc: { source: 'Vin', from: -1, to: 1 },
    transient: { step: 1e-6, stop: 1e-3 },
    signals: ['v(Out)', 'v(In,Out)', 'i(Vin)', 'v(b)'],
  });
  expect(circuit.options).toEqual({ reltol: 1e-4, temp: 85 });
  expect(circuit.initialConditions).toEqual([{ node: 3, volts: 0.5 }]);
  expect(circuit.nodesets).toHaveLength(2);
});
