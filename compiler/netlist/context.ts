import { fail } from '../../runtime/problems.js';
import type { Draft } from './draft.js';
import { ROOM_TEMPERATURE, TEMPERATURE } from './expression/constants.js';
import { Evaluator, type Hooks, type Setting } from './expression/evaluate.js';
import { interpolate } from './expression/functions.js';
import { apply, foldTerm, isLive, nominalOf, type Term, varies } from './expression/term.js';
import { type ProblemList, quote } from './problem-list.js';

/** What the readers of one netlist share. */
export class Context {
  readonly evaluator: Evaluator;

  constructor(
    readonly draft: Draft,
    readonly problems: ProblemList,
    readonly hooks: Hooks,
  ) {
    this.evaluator = new Evaluator(problems, hooks);
  }

  /** A value that may differ from part to part, but stays put while the circuit runs. */
  fixed(text: string, setting: Setting): Term {
    const open = this.evaluator.evaluate(text, setting);
    const term = isLive(open) ? this.freeze(open, setting) : open;
    const value = nominalOf(term);
    if (Number.isFinite(value)) return term;
    return fail('not-finite', `${quote(text)} comes to ${value}`, setting.statement.place);
  }

  /** A value that decides what the circuit is made of, and so must be the same in every part. */
  constant(text: string, setting: Setting): number {
    const term = this.fixed(text, setting);
    if (!varies(term)) return nominalOf(term);
    const message = `${quote(text)} would differ from part to part, and here nothing may`;
    const hint = 'Put the tolerance on a parameter that only values depend on.';
    return fail('cannot-vary', message, setting.statement.place, hint);
  }

  /** Only a formula can follow the temperature; anywhere else it is the netlist's own. */
  private freeze(root: Term, { statement: { place }, subject }: Setting): Term {
    const refuse = (cause: string): never => fail('bad-expression', cause, place);
    return foldTerm<Term>(root, (term, args) => {
      if (typeof term === 'number' || !term.live) return term;
      if (term.kind === 'operation') return apply(term.operation, ...args);
      if (term.kind === 'table') return interpolate([...args, ...term.points], false, refuse);
      if (term !== TEMPERATURE)
        refuse(`${subject} cannot depend on a voltage, a current or the time`);
      const celsius = Number(this.draft.options.temp ?? ROOM_TEMPERATURE);
      const message = `temper is taken as ${celsius} C here, at every temperature of a test`;
      this.problems.warn('fixed-temperature', message, place);
      return celsius;
    });
  }
}
