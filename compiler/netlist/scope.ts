import type { Place } from '../../schemas/problem.js';
import type { Block, Definition } from './blocks.js';
import { type Draft, newWire, type Wire } from './draft.js';
import { divide, LIVE, type Term } from './expression/term.js';

type Table = 'params' | 'functions' | 'models' | 'bins' | 'subcircuits';
type Entry<T extends Table> = Block[T] extends Map<string, infer Value> ? Value : never;

/** The top level, or one instance of a subcircuit: what each name means there. */
export class Scope {
  /** Its body, then the `.if` branches that were taken. */
  readonly blocks: Block[];
  /** The parameters on the instance's line. */
  readonly given = new Map<string, Definition>();
  /** The parameters that are worked out, and those that are being worked out. */
  readonly values = new Map<string, Term>();
  readonly pending = new Set<string>();
  readonly ports = new Map<string, Wire>();
  readonly depth: number;
  /** How many copies stand in parallel. */
  multiplier: Term = 1;

  /** `home` is where the subcircuit is defined, and `caller` where it is used. */
  constructor(
    private readonly draft: Draft,
    body: Block,
    readonly path = '',
    readonly caller?: Scope,
    private readonly home?: Scope,
    readonly subcircuit = '',
  ) {
    this.blocks = [body];
    this.depth = caller ? caller.depth + 1 : 0;
  }

  qualify(name: string): string {
    return this.path === '' ? name : `${this.path}.${name}`;
  }

  find<T extends Table>(table: T, key: string): Entry<T> | undefined {
    return this.blocks.findLast((block) => block[table].has(key))?.[table].get(key) as
      Entry<T> | undefined;
  }

  definitionOf(param: string): Definition | undefined {
    return this.given.get(param) ?? this.find('params', param);
  }

  sees(param: string): boolean {
    return this.definitionOf(param) !== undefined || (this.caller?.sees(param) ?? false);
  }

  /** The nearest scope, outwards through the definitions, that has a model or subcircuit. */
  homeOf(key: string, ...tables: Table[]): Scope | undefined {
    return tables.some((table) => this.find(table, key)) ? this : this.home?.homeOf(key, ...tables);
  }

  /** Every name in sight, for suggestions. */
  namesOf(table: Table): string[] {
    const own = this.blocks.flatMap((block) => [...block[table].keys()]);
    return own.concat(this.caller?.namesOf(table) ?? []);
  }

  /** A new wire from the node of this name. */
  connect(name: string): Wire {
    const wire = newWire(this.node(name));
    this.portOf(name)?.branches.push(wire);
    return wire;
  }

  /** The node of a name that a formula reads. */
  sense(name: string, place: Place): number {
    const node = this.node(name);
    this.draft.sensed.set(node, place);
    return node;
  }

  /** The current of one copy, though the flat device carries that of all. */
  currentThrough(name: string, place: Place): Term {
    const through = this.draft.refer(this.qualify(name), place, true);
    return divide({ kind: 'current', through, ...LIVE }, this.multiplier);
  }

  findNode(name: string): number | undefined {
    const whole = this.isGlobal(name) ? name : this.qualify(name);
    return this.portOf(name)?.node ?? this.draft.findNode(whole);
  }

  isGlobal(name: string): boolean {
    const key = name.toLowerCase();
    return key.startsWith('$g_') || this.draft.globals.has(key);
  }

  private portOf(name: string): Wire | undefined {
    return this.ports.get(name.toLowerCase());
  }

  private node(name: string): number {
    const port = this.portOf(name);
    if (port) return port.node;
    if (this.isGlobal(name)) return this.draft.node(name, 0);
    return this.draft.node(this.qualify(name), this.depth);
  }
}
