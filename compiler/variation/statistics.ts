import { fail, warning } from '../../runtime/problems.js';
import type { Problem } from '../../schemas/problem.js';
import type { Hooks } from '../netlist/expression/evaluate.js';
import type { Term } from '../netlist/expression/term.js';
import type { Netlist } from '../netlist/netlist.js';
import type { VariableList } from './variable-list.js';
import type { ProcessSpread } from './variation.js';

const KINDS = ['global', 'mismatch'] as const;
/** Those of gf180, sky130 and IHP's SG13G2. */
const SWITCHES = /^(sw_stat_\w+|mc_\w+_switch|mm_ok)$/;

/** Makes random variables of the netlist's own `agauss` and like calls, where they are asked for. */
export class Statistics {
  private readonly draws = { global: [] as Term[], mismatch: [] as Term[] };
  private readonly siteNames: Set<string>;

  constructor(
    private readonly netlist: Netlist,
    private readonly variables: VariableList,
    private readonly process?: ProcessSpread,
  ) {
    this.siteNames = new Set(netlist.sites.map(({ name }) => name));
  }

  /** A call at the top level is drawn once a die; one in an instance or a device, once for each. */
  readonly draw: Hooks['draw'] = (owner, subject, distribution) => {
    const { process } = this;
    const kind = owner === '' ? 'global' : 'mismatch';
    if (!process?.statistics?.[kind]) return 0;
    const name = `${owner || 'process'}:${subject}`;
    const draw = this.variables.add(name, distribution, process.place, this.siteAround(owner));
    this.draws[kind].push(draw);
    return draw;
  };

  /** An error if nothing that was asked for varies, and a warning if only one of two kinds does. */
  check(used: Set<Term>): Problem[] {
    const { statistics, place } = this.process ?? {};
    const wanted = KINDS.filter((kind) => statistics?.[kind]);
    const idle = wanted.filter((kind) => !this.draws[kind].some((draw) => used.has(draw)));
    if (idle.length === 0) return [];
    const message = `no ${idle.join(' or ')} statistics of the netlist reach the circuit`;
    const switches = this.netlist.params.filter((name) => SWITCHES.test(name));
    const named = switches.length > 0 ? `: ${switches.join(', ')}` : '';
    const hint = `Call the library's statistical section, and set its switches to 1${named}.`;
    if (idle.length === wanted.length) fail('idle-statistics', message, place, hint);
    return [warning('idle-statistics', message, place, hint)];
  }

  private siteAround(path: string): string | undefined {
    if (this.siteNames.has(path)) return path;
    return path.includes('.') ? this.siteAround(path.slice(0, path.lastIndexOf('.'))) : undefined;
  }
}
