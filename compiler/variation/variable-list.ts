import type { Place } from '../../schemas/problem.js';
import { type Term, variableTerm } from '../netlist/expression/term.js';
import type { RandomVariable } from './variation.js';

export interface Entry {
  variable: RandomVariable;
  term: Term;
  /** Where the spec asks for it. */
  place: Place;
}

/** The random variables as they are met. Those that no knob follows are dropped later. */
export class VariableList {
  private readonly entries: Entry[] = [];
  private readonly uses = new Map<string, number>();

  add(
    name: string,
    distribution: RandomVariable['distribution'],
    place: Place,
    site?: string,
  ): Term {
    const use = (this.uses.get(name) ?? 0) + 1;
    this.uses.set(name, use);
    const unique = use === 1 ? name : `${name}#${use}`;
    const term = variableTerm(this.entries.length);
    this.entries.push({
      variable: { name: unique, ...(site && { site }), distribution },
      term,
      place,
    });
    return term;
  }

  /** Those among some terms, in the order that they were met. */
  within(terms: Iterable<Term>): Entry[] {
    const indices = [...terms].flatMap((term) =>
      typeof term !== 'number' && term.kind === 'variable' ? term.index : [],
    );
    return indices.sort((a, b) => a - b).map((index) => this.entries[index]);
  }
}
