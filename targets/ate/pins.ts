import { lookUp } from '../../runtime/station/demands.js';
import type { Program, Signal, Source } from '../../schemas/program.js';
import type { Station } from '../../schemas/station.js';
import { identifiers, plainText } from '../text/literals.js';

/** Where a tester drives or reads. Its volts are against ground, and its amperes go into the part. */
export interface Pin {
  name: string;
  kind: 'voltage' | 'current';
  /** The program's value is this times the tester's. */
  sign: 1 | -1;
  /** What it is connected to, as plain text. */
  wiring: string;
}

/** The tester's pins, as the station names them, or else after the nodes that they are on. */
export class Pins {
  private readonly nameOf: (text: string) => string;
  /** A signal on the nodes of a source shares its pin. */
  private readonly given = new Map<string, string>();

  constructor(
    private readonly program: Program,
    private readonly station?: Station,
  ) {
    const entries = Object.values({ ...station?.sources, ...station?.signals });
    this.nameOf = identifiers(['all', ...entries.flatMap(({ pin }) => pin ?? [])], 24);
    for (const source of program.sources) {
      const { name, wiring } = this.ofSource(source.name);
      if (source.kind === 'voltage' && source.role !== 'sense') this.given.set(wiring, name);
    }
  }

  ofSource(name: string): Pin {
    const { kind, nodes, role } = this.sourceNamed(name);
    // SPICE's current source draws from its first node, and feeds its second.
    const ends = kind === 'voltage' ? nodes : [nodes[1], nodes[0]];
    const own = role === 'sense' ? this.nameOf(name) : undefined;
    return this.between(ends, kind, lookUp(this.station?.sources, name)?.pin ?? own);
  }

  ofSignal(name: string): Pin {
    const signal = this.program.signals.find((each) => each.name === name) as Signal;
    const given = lookUp(this.station?.signals, name)?.pin;
    if (signal.kind === 'voltage') return this.between(signal.nodes, 'voltage', given);
    const source = this.ofSource(signal.source);
    return {
      ...source,
      name: given ?? source.name,
      kind: 'current',
      sign: source.sign > 0 ? -1 : 1,
    };
  }

  /** Each pin once, with what the program does there. */
  list(): { name: string; wiring: string; uses: string; role?: Source['role'] }[] {
    const uses = [
      ...this.program.sources.map(({ name, role }) => ({
        ...this.ofSource(name),
        use: name,
        role,
      })),
      ...this.program.signals.map(({ name }) => ({
        ...this.ofSignal(name),
        use: name,
        role: undefined,
      })),
    ];
    return [...new Set(uses.map(({ name }) => name))].map((name) => {
      const own = uses.filter((use) => use.name === name);
      const { wiring, role } = own[0];
      return { name, wiring, role, uses: plainText(own.map(({ use }) => use).join(', ')) };
    });
  }

  private sourceNamed(name: string): Source {
    return this.program.sources.find((each) => each.name === name)!;
  }

  private between([plus, minus]: string[], kind: Pin['kind'], given?: string): Pin {
    const isReversed = isGround(plus);
    const nodes = isReversed ? [minus] : isGround(minus) ? [plus] : [plus, minus];
    const wiring = plainText(`node ${nodes.join(' against node ')}`);
    const shared = kind === 'voltage' ? this.given.get(wiring) : undefined;
    const name = given ?? shared ?? this.nameOf(nodes.join(' '));
    return { name, kind, sign: isReversed ? -1 : 1, wiring };
  }
}

function isGround(node: string): boolean {
  return /^(0|gnd)$/i.test(node);
}
