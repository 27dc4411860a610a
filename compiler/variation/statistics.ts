import type { Site } from '../circuit/site.js';
import type { Hooks } from '../netlist/expression/evaluate.js';
import type { Term } from '../netlist/expression/term.js';
import type { VariableList } from './variable-list.js';
import type { ProcessSpread } from './variation.js';

/** Makes random variables of the netlist's own `agauss` and like calls, where they are asked for. */
export class Statistics {
  readonly draws: Term[] = [];
  private readonly siteNames: Set<string>;

  constructor(
    sites: Site[],
    private readonly variables: VariableList,
    private readonly process?: ProcessSpread,
  ) {
    this.siteNames = new Set(sites.map(({ name }) => name));
  }

  /** A call at the top level is drawn once a die; one in an instance or a device, once for each. */
  readonly draw: Hooks['draw'] = (owner, subject, distribution) => {
    const { process } = this;
    if (!process?.statistics?.[owner === '' ? 'global' : 'mismatch']) return 0;
    const name = `${owner || 'process'}:${subject}`;
    this.draws.push(this.variables.add(name, distribution, process.place, this.siteAround(owner)));
    return this.draws.at(-1)!;
  };

  private siteAround(path: string): string | undefined {
    if (this.siteNames.has(path)) return path;
    return path.includes('.') ? this.siteAround(path.slice(0, path.lastIndexOf('.'))) : undefined;
  }
}
