import type { Place } from '../../schemas/problem.js';
import { type Term, variableTerm } from '../netlist/expression/term.js';
import type { RandomVariable } from './variation.js';

/** The random variables as they are met. Those that no knob follows are dropped later. */
export class VariableList {
  readonly entries: { variable: RandomVariable; term: Term; place: Place }[] = [];
  private readonly uses = new Map<string, number>();

  add(
    name: string,
    distribution: RandomVariable['distribution'],
    place: Place,
    site?: string,
  ): Term {
    const use = (this.uses.get(name) ?? 0) + 1;
    this.uses.set(name, use);
    const variable = {
      name: use === 1 ? name : `${name}#${use}`,
      ...(site && { site }),
      distribution,
    };
    const term = variableTerm(this.entries.length);
    this.entries.push({ variable, term, place });
    return term;
  }
}
