import { fail } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Circuit } from '../circuit/circuit.js';
import type { Terminal } from '../circuit/edit.js';
import type { Site, SiteKind } from '../circuit/site.js';
import type { Subcircuit } from './blocks.js';
import type { Element, Wire } from './draft.js';
import type { Netlist } from './netlist.js';
import { quote } from './problem-list.js';
import { recognizeWrapped } from './wrappers.js';

const KINDS: Record<string, SiteKind | undefined> = {
  R: 'resistor',
  C: 'capacitor',
  L: 'inductor',
  D: 'diode',
  M: 'mos',
  Q: 'bjt',
  J: 'jfet',
  Z: 'jfet',
  V: 'source',
  I: 'source',
};
const WIDTH = /^(w|wr|wf|width|[rc]_width)$/;
const LENGTH = /^(l|lr|length|[rc]_length)$/;
const AREA = /^(area|nx)$/;
/** What a part that takes no size may hold. With more, it is a macromodel, such as a regulator. */
const PLAIN_MAKE_UP: Partial<Record<SiteKind, RegExp>> = {
  mos: /^[MDRLCV]+$/,
  bjt: /^[QDRLC]+$/,
  jfet: /^[JZDRLC]+$/,
  diode: /^[DRLCV]+$/,
  resistor: /^[RC]+$/,
  capacitor: /^[RLC]+$/,
  inductor: /^[RLC]+$/,
};
const MOST_WRAPPED_DEVICES = 100;

/** Every part as the designer sees it, in the netlist's order. */
export function findSites(
  elements: Element[],
  circuit: Circuit,
  origin: Netlist['origin'],
): Pick<Netlist, 'sites' | 'hierarchy'> {
  const sites: Site[] = [];
  const hierarchy = { instances: 0, depth: 0 };
  const isNamed = wrapperRule(elements, origin);
  const visit = (element: Element, depth: number): void => {
    const { instance } = element;
    const site = instance
      ? wrapperSite(element, circuit, isNamed(instance.subcircuit), origin.path)
      : plainSite(element, circuit);
    if (site) return void sites.push(site);
    hierarchy.instances++;
    hierarchy.depth = Math.max(hierarchy.depth, depth);
    for (const inner of instance!.elements) visit(inner, depth + 1);
  };
  for (const element of elements) visit(element, 1);
  return { sites, hierarchy };
}

function terminalsOf(wire: Wire): Terminal[] {
  return wire.terminals.concat(wire.branches.flatMap(terminalsOf));
}

function pinOf(wire: Wire): Site['pins'][number] {
  return { node: wire.node, terminals: terminalsOf(wire) };
}

function leavesOf(element: Element): Element[] {
  return element.instance ? element.instance.elements.flatMap(leavesOf) : [element];
}

function areaOf(elements: Element[], { options }: Circuit): Pick<Site, 'area'> {
  const area = elements.reduce((sum, element) => sum + (element.area ?? 0), 0);
  return area > 0 ? { area: area * Number(options.scale ?? 1) ** 2 } : {};
}

function plainSite(element: Element, circuit: Circuit): Site {
  const { name, letter, multiplier, place } = element;
  const main = circuit.devices[element.devices[0]];
  // A linear formula is a sum of devices, which change together.
  const isTerm = (device: number): boolean =>
    /^(\.term\d+)?$/.test(circuit.devices[device].name.slice(name.length));
  const devices = element.devices.filter((device) => letter === 'K' || isTerm(device));
  const kind =
    KINDS[letter] === 'source' && main.kind !== letter ? 'other' : (KINDS[letter] ?? 'other');
  const pins = element.pins.map(pinOf);
  return { name, kind, pins, devices, multiplier, ...areaOf([element], circuit), place };
}

function wrapperSite(
  element: Element,
  circuit: Circuit,
  named: boolean | undefined,
  netlistPath: string,
): Site | undefined {
  const { subcircuit } = element.instance!;
  const isSure = named ?? takesSize(subcircuit);
  if (!(named ?? (isSure || isLibraryModel(subcircuit, netlistPath)))) return undefined;
  const leaves = leavesOf(element);
  const inside = leaves.flatMap((leaf) => leaf.devices);
  const pins = element.pins.map(pinOf);
  const ports = pins.map((pin) => pin.terminals);
  const small = inside.length <= MOST_WRAPPED_DEVICES;
  const wrapped = small ? recognizeWrapped(circuit.devices, inside, ports) : undefined;
  const { name, multiplier, place } = element;
  if (!wrapped)
    return named ? { name, kind: 'other', pins, devices: [], multiplier, place } : undefined;
  const { kind, devices } = wrapped;
  const letters = inside.map((device) => circuit.devices[device].kind).join('');
  if (!isSure && !PLAIN_MAKE_UP[kind]?.test(letters)) return undefined;
  const mains = leaves.filter((leaf) => devices.includes(leaf.devices[0]));
  return {
    name,
    kind,
    pins: wrapped.ports.map((port) => pins[port]),
    devices,
    multiplier: mains[0]?.multiplier ?? multiplier,
    ...areaOf(mains, circuit),
    place,
  };
}

function takesSize({ body }: Subcircuit): boolean {
  const has = (pattern: RegExp): boolean =>
    [...body.params.keys()].some((name) => pattern.test(name));
  return (has(WIDTH) && has(LENGTH)) || has(AREA);
}

/** From another file, with a model of its own or nothing but one semiconductor. */
function isLibraryModel({ body, statement }: Subcircuit, netlistPath: string): boolean {
  const isOneDevice = body.devices.length === 1 && /^[mqjzd]/.test(body.devices[0].keyword);
  return statement.place.file !== netlistPath && (body.models.size > 0 || isOneDevice);
}

/** Whether the user says that a subcircuit is one part, or is not. The last pattern holds. */
function wrapperRule(
  elements: Element[],
  { options }: Netlist['origin'],
): (subcircuit: Subcircuit) => boolean | undefined {
  const namesIn = (list: Element[]): string[] =>
    list.flatMap(({ instance }) =>
      instance ? [instance.subcircuit.name, ...namesIn(instance.elements)] : [],
    );
  const verdicts = new Map<string, boolean>();
  const names = options.wrappers?.length ? [...new Set(namesIn(elements))] : [];
  for (const wrapper of options.wrappers ?? []) {
    const pattern = wrapper.replace(/^!/, '');
    const matched = names.filter((name) =>
      matches(pattern.toLowerCase().split('*'), name.toLowerCase()),
    );
    if (matched.length === 0) {
      const message = `wrapper ${quote(pattern)} matches no subcircuit in use`;
      fail('unknown-subcircuit', message, options.wantedAt, suggestName(pattern, names));
    }
    for (const name of matched) verdicts.set(name, pattern === wrapper);
  }
  return ({ name }) => verdicts.get(name);
}

/** Whether a name is the pieces of a pattern in order, with anything between them. */
function matches([first, ...rest]: string[], name: string): boolean {
  const last = rest.pop();
  if (last === undefined || !name.startsWith(first)) return name === first && last === undefined;
  let at = first.length;
  for (const piece of rest) {
    at = name.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return name.slice(at).endsWith(last);
}
