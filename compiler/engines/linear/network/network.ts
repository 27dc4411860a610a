import type { Probe } from '../../../circuit/circuit.js';
import type { CutEdit, Edit } from '../../../circuit/edit.js';
import { thermalNoise, type DeviceValues } from './device-values.js';
import { conductance, constant, product, type Quantity } from './quantity.js';

/** One unknown, or one equation, less another. Index 0 is ground, which is neither. */
export type Pair = readonly [plus: number, minus: number];

/** Adds `coefficient * columns` to the equations `rows`: a matrix of rank one. */
export interface Term {
  rows: Pair;
  columns: Pair;
  /** Undefined for 1. */
  coefficient?: Quantity;
  /** Whether it acts on the rate of change. */
  reactive?: boolean;
}

export interface Element {
  terms: Term[];
  /** The term that the device's value scales. */
  main?: Term;
  /** For an independent source: the equations that it drives, and its own DC level. */
  drive?: { rows: Pair; copies?: Quantity; level: Quantity };
  /** For a resistor that makes noise: the density of its noise current, in A^2/Hz. */
  noise?: Quantity;
}

/** The modified nodal equations (G + sC) x = b of a circuit with one fault, or none. */
export interface Network {
  values: DeviceValues;
  /** Whether resistors have their `ac` values. */
  smallSignal: boolean;
  /** What each unknown is, in the user's names: ground, nodes, branch currents, cut ends. */
  unknowns: { kind: 'node' | 'current'; name: string }[];
  /** For each device, the unknown that is its current, or 0. */
  branches: number[];
  /** One for each device, then the shunts and what the fault adds. */
  elements: Element[];
}

/** A fault that cannot be simulated, with the reason in the user's names. */
export class Unsolvable extends Error {}

export function goodNetwork(values: DeviceValues, smallSignal: boolean): Network {
  const { nodes, devices } = values.circuit;
  const unknowns: Network['unknowns'] = nodes.map(({ name }) => ({ kind: 'node', name }));
  const branches = devices.map(({ kind, name }) =>
    'LVEH'.includes(kind) ? unknowns.push({ kind: 'current', name }) - 1 : 0,
  );
  const network: Network = { values, smallSignal, unknowns, branches, elements: [] };
  network.elements = devices.map((device, index) => element(network, index, device.nodes, []));
  for (let node = 1; node < nodes.length; node++) addShunt(network, node);
  return network;
}

/** Shares with `good` every element that the edits leave alone, and numbers unknowns alike. */
export function faultyNetwork(good: Network, edits: readonly Edit[]): Network {
  if (edits.length === 0) return good;
  const { devices } = good.values.circuit;
  const network = { ...good, unknowns: [...good.unknowns], elements: [...good.elements] };
  const changed = new Map<number, number[]>();
  const nodesOf = (device: number): number[] => {
    if (!changed.has(device)) changed.set(device, [...devices[device].nodes]);
    return changed.get(device)!;
  };
  for (const edit of edits) {
    if (edit.kind === 'scale') nodesOf(edit.device);
    else if (edit.kind === 'cut') cut(network, edit, nodesOf);
    else network.elements.push(addedResistor(network, edit.nodes, edit.resistance));
  }
  devices.forEach(({ kind, controls }, index) => {
    if (kind === 'K' && controls!.some((inductor) => changed.has(inductor))) nodesOf(index);
  });
  for (const [index, nodes] of changed) {
    network.elements[index] = element(network, index, nodes, edits);
  }
  return network;
}

export function probePair(network: Network, probe: Probe): Pair {
  return 'source' in probe ? [network.branches[probe.source], 0] : [probe.plus, probe.minus];
}

function cut(network: Network, edit: CutEdit, nodesOf: (device: number) => number[]): void {
  const [first] = edit.terminals;
  if (!first) return;
  const name = `the open end of ${network.values.circuit.devices[first.device].name}`;
  const end = network.unknowns.push({ kind: 'node', name }) - 1;
  const gap: Pair = [nodesOf(first.device)[first.pin], end];
  for (const { device, pin } of edit.terminals) nodesOf(device)[pin] = end;
  network.elements.push(addedResistor(network, gap, edit.resistance), {
    terms: [{ rows: gap, columns: gap, coefficient: constant(edit.capacitance), reactive: true }],
  });
  addShunt(network, end);
}

function addShunt(network: Network, node: number): void {
  const ohms = Number(network.values.circuit.options.rshunt ?? 0);
  if (ohms > 0) network.elements.push({ terms: addedResistor(network, [node, 0], ohms).terms });
}

function addedResistor(network: Network, ends: Pair, ohms: number): Element {
  const main = { rows: ends, columns: ends, coefficient: constant(conductance(ohms)) };
  const noise = constant(thermalNoise(conductance(ohms), network.values.celsius));
  return { terms: [main], main, noise };
}

function element(
  network: Network,
  index: number,
  nodes: number[],
  edits: readonly Edit[],
): Element {
  const { values, branches } = network;
  const { kind, controls = [], parameters } = values.circuit.devices[index];
  const coefficient = values.strength(index, edits, network.smallSignal);
  const ends: Pair = [nodes[0], nodes[1]];
  const branch: Pair = [branches[index], 0];
  const against: Pair = [0, branches[index]];
  const sensed: Pair = 'EG'.includes(kind) ? [nodes[2], nodes[3]] : [branches[controls[0]], 0];
  const incidence: Term[] = branches[index]
    ? [
        { rows: ends, columns: branch },
        { rows: branch, columns: ends },
      ]
    : [];
  const around = (main: Term): Element => ({ terms: [...incidence, main], main });

  switch (kind) {
    case 'R': {
      const noise = parameters.noisy === 0 ? undefined : values.noiseDensity(index, edits);
      return { ...around({ rows: ends, columns: ends, coefficient }), noise };
    }
    case 'C':
      return around({ rows: ends, columns: ends, coefficient, reactive: true });
    case 'L':
      return around({ rows: against, columns: branch, coefficient, reactive: true });
    case 'K':
      return coupling(network, coefficient, controls, edits);
    case 'E':
    case 'H':
      return around({ rows: against, columns: sensed, coefficient });
    case 'F':
    case 'G':
      return around({ rows: ends, columns: sensed, coefficient });
    default: {
      const level = values.parameter(index, 'value', edits) ?? constant(0);
      const rows: Pair = kind === 'V' ? branch : [nodes[1], nodes[0]];
      const copies = kind === 'I' ? values.parameter(index, 'm', edits) : undefined;
      return { terms: incidence, drive: { rows, level, copies } };
    }
  }
}

function coupling(
  network: Network,
  factor: Quantity,
  inductors: number[],
  edits: readonly Edit[],
): Element {
  const [first, second] = inductors.map((each) => network.values.strength(each, edits, false));
  const coefficient = product(factor, (v, at) => Math.sqrt(Math.abs(first(v, at) * second(v, at))));
  const [a, b] = inductors.map((each) => network.branches[each]);
  return {
    terms: [
      { rows: [0, a], columns: [b, 0], coefficient, reactive: true },
      { rows: [0, b], columns: [a, 0], coefficient, reactive: true },
    ],
  };
}

/** Visits the up to four matrix entries that two pairs span, with their signs. */
export function forEachEntry(
  rows: Pair,
  columns: Pair,
  visit: (row: number, column: number, sign: number) => void,
): void {
  if (rows[0] === rows[1] || columns[0] === columns[1]) return;
  for (let i = 0; i < 2; i++) {
    for (let j = 0; j < 2; j++) {
      if (rows[i] && columns[j]) visit(rows[i], columns[j], i === j ? 1 : -1);
    }
  }
}
