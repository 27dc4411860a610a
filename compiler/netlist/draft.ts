import { fail } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Place } from '../../schemas/problem.js';
import type { Circuit, CircuitNode, Device, Model } from '../circuit/circuit.js';
import type { Terminal } from '../circuit/edit.js';
import type { Subcircuit } from './blocks.js';
import type { DeviceReference, Term } from './expression/term.js';
import { checkLimit } from './limits.js';
import type { Dialect } from './netlist.js';
import { type ProblemList, quote } from './problem-list.js';

/** A device whose numbers are still terms. A `B` has its formula as its value. */
export interface DraftDevice extends Pick<Device, 'name' | 'kind' | 'nodes' | 'flags' | 'place'> {
  value?: Term;
  gives?: 'voltage' | 'current';
  parameters: Map<string, Term>;
  model?: DraftModel;
  controls?: DeviceReference[];
  waveform?: { shape: string; values: Term[] };
}

export interface DraftModel extends Omit<Model, 'parameters'> {
  /** As the netlist spells it, without a bin's number or an instance's path. */
  family: string;
  parameters: Map<string, Term>;
  /** The parameters that are no numbers. */
  texts: Record<string, string>;
  /** What is left of a passive's model once its devices have their values. */
  slimmed?: DraftModel;
}

/** The way from a node into one pin. Two pins on one node have a wire each. */
export interface Wire {
  node: number;
  terminals: Terminal[];
  /** The pins within an instance that this one leads to. */
  branches: Wire[];
}

/** One line of the netlist, in one instance: a device with any that stand in for it, or an `X`. */
export interface Element {
  name: string;
  letter: string;
  pins: Wire[];
  /** The main one first. */
  devices: number[];
  multiplier: number;
  /** Its `w` times its `l`, before `.options scale`. */
  area?: number;
  instance?: { subcircuit: Subcircuit; elements: Element[] };
  place: Place;
}

/** LTspice writes X§U1 for the part that its schematic calls U1. */
export const LTSPICE_MARK = /Â?§/g;

export function newWire(node: number): Wire {
  return { node, terminals: [], branches: [] };
}

/** A circuit while it is flattened. */
export class Draft {
  readonly nodes: CircuitNode[] = [{ name: '0', depth: 0 }];
  readonly devices: DraftDevice[] = [];
  readonly options: Circuit['options'] = {};
  readonly nodesets: Circuit['nodesets'] = [];
  readonly initialConditions: Circuit['initialConditions'] = [];
  readonly acSources: number[] = [];
  readonly globals = new Set<string>();
  /** Nodes that a formula reads, and where. */
  readonly sensed = new Map<number, Place>();
  private readonly nodeIndex = new Map<string, number>();
  private readonly elements = new Map<string, Element>();
  private readonly references: { reference: DeviceReference; wantsCurrent: boolean }[] = [];
  private readonly ammeters = new Map<Element, number>();

  constructor(dialect: Dialect) {
    for (const name of ['0', 'gnd', ...(dialect === 'hspice' ? ['gnd!', 'ground'] : [])]) {
      this.nodeIndex.set(name, 0);
      this.globals.add(name);
    }
  }

  findNode(name: string): number | undefined {
    return this.nodeIndex.get(name.toLowerCase());
  }

  node(name: string, depth: number): number {
    const index = this.findNode(name) ?? this.nodes.push({ name, depth }) - 1;
    this.nodeIndex.set(name.toLowerCase(), index);
    return index;
  }

  /** A node of our own making, which no name in the netlist can reach. */
  hiddenNode(name: string, depth: number): Wire {
    return newWire(this.nodes.push({ name, depth }) - 1);
  }

  findElement(name: string): Element | undefined {
    return this.elements.get(name.replace(LTSPICE_MARK, '').toLowerCase());
  }

  addElement(element: Element): void {
    const { name, place } = element;
    const earlier = this.findElement(name);
    if (earlier) {
      const where = `${earlier.place.file}:${earlier.place.line}`;
      const message = `${name} has the same name as ${earlier.name} at ${where}`;
      fail('duplicate-name', message, place, 'Rename one: letter case does not tell names apart.');
    }
    this.elements.set(name.toLowerCase(), element);
    checkLimit('devices', this.elements.size, place);
  }

  addDevice(device: Omit<DraftDevice, 'nodes'>, wires: Wire[]): number {
    const index = this.devices.push({ ...device, nodes: wires.map((wire) => wire.node) }) - 1;
    wires.forEach((wire, pin) => wire.terminals.push({ device: index, pin }));
    checkLimit('devices', index, device.place);
    return index;
  }

  refer(name: string, place: Place, wantsCurrent: boolean): DeviceReference {
    const reference = { name, place, index: -1 };
    this.references.push({ reference, wantsCurrent });
    return reference;
  }

  resolveReferences(problems: ProblemList): void {
    for (const { reference, wantsCurrent } of this.references) {
      problems.attempt(() => {
        const element = this.referredTo(reference, wantsCurrent ? /[^KX]/ : /L/);
        const [main] = element.devices;
        const direct = !wantsCurrent || (element.letter === 'V' && this.devices[main].kind === 'V');
        reference.index = direct ? main : this.ammeterOf(element);
      });
    }
  }

  private referredTo({ name, place }: DeviceReference, letters: RegExp): Element {
    const element = this.findElement(name);
    if (!element) {
      const known = [...this.elements.values()].map((other) => other.name);
      fail('unknown-device', `there is no device ${quote(name)}`, place, suggestName(name, known));
    }
    if (letters.test(element.letter)) return element;
    return fail('wrong-device', `${element.name} is not the kind of device needed here`, place);
  }

  /** Engines read currents only in voltage sources, so one of 0 V goes into the first pin. */
  private ammeterOf(element: Element): number {
    const known = this.ammeters.get(element);
    if (known !== undefined) return known;
    const [pin] = element.pins;
    const name = `${element.name}.ammeter`;
    const inner = this.hiddenNode(name, element.name.split('.').length);
    for (const terminal of pin.terminals.splice(0)) {
      this.devices[terminal.device].nodes[terminal.pin] = inner.node;
    }
    const device = { name, value: 0, parameters: new Map(), place: element.place };
    const index = this.addDevice({ ...device, kind: 'V' }, [pin, inner]);
    this.ammeters.set(element, index);
    return index;
  }
}
