import { fail } from '../../runtime/problems.js';
import type { Draft } from './draft.js';
import { Evaluator, type Hooks, type Setting } from './expression/evaluate.js';
import { interpolate } from './expression/functions.js';
import { apply, nominalOf, type Term, varies } from './expression/term.js';
import { type ProblemList, quote } from './problem-list.js';

const ROOM_TEMPERATURE = 27;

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

  get temperature(): number {
    return Number(this.draft.options.temp ?? ROOM_TEMPERATURE);
  }

  /** A value that may differ from part to part, but stays put while the circuit runs. */
  fixed(text: string, setting: Setting): Term {
    const term = this.freeze(this.evaluator.evaluate(text, setting), setting, new Map());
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

  private freeze(term: Term, setting: Setting, known: Map<Term, Term>): Term {
    if (typeof term === 'number' || !term.live) return term;
    const { place } = setting.statement;
    const inner = (arg: Term): Term => known.get(arg) ?? this.freeze(arg, setting, known);
    const refuse = (cause: string): never => fail('bad-expression', cause, place);
    let frozen: Term;
    if (term.kind === 'operation') frozen = apply(term.operation, ...term.args.map(inner));
    else if (term.kind === 'table') {
      frozen = interpolate([inner(term.input), ...term.points], false, refuse);
    } else if (term.kind === 'state' && term.name === 'temper') {
      frozen = this.temperature;
      const message = `temper is taken as ${frozen} C here, at every temperature of a test`;
      this.problems.warn('fixed-temperature', message, place);
    } else return refuse(`${setting.subject} cannot depend on a voltage, a current or the time`);
    known.set(term, frozen);
    return frozen;
  }
}
