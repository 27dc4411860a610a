import { fail } from '../../../runtime/problems.js';
import { formatCount } from '../../../runtime/text/format.js';
import { suggestName } from '../../../runtime/text/suggest.js';
import type { RandomVariable } from '../../variation/variation.js';
import type { Definition } from '../blocks.js';
import { checkLimit } from '../limits.js';
import { type ProblemList, quote } from '../problem-list.js';
import type { Scope } from '../scope.js';
import type { Statement } from '../text/statements.js';
import { CONSTANTS } from './constants.js';
import { BUILT_INS } from './functions.js';
import { type Expression, parseExpression } from './parse.js';
import { LAPLACE_S } from './rational.js';
import { apply, type Term, voltageTerm } from './term.js';

/** Where an expression stands. */
export interface Setting {
  scope: Scope;
  statement: Statement;
  /** The instance or device that a random draw belongs to; empty for the whole die. */
  owner: string;
  /** The parameter that is being worked out, which names a random draw. */
  subject: string;
  inFormula?: boolean;
  /** The arguments of the user's function that is being called. */
  locals?: Map<string, Term>;
  /** Only a device's own formula can hold a `ddt()`. */
  differentiate?(term: Term): Term;
}

/** Lets tolerances into a netlist as it is worked out. Without them every term is nominal. */
export interface Hooks {
  /** Sees each parameter of a device, an instance or, with no owner, the top level. */
  parameter?(owner: string, name: string, term: Term): Term;
  /** May change a model's parameters. `subcircuit` is the one that defines it, if any. */
  model?(name: string, subcircuit: string, type: string, parameters: Map<string, Term>): void;
  draw?(owner: string, subject: string, distribution: RandomVariable['distribution']): Term;
}

type Call = Extract<Expression, { kind: 'call' }>;

const WITH_MEMORY = /^(ddt|sdt|idt|idtmod|delay|absdelay|rand|random|white)$/;
const LOGICAL = /^([<>]=?|[=!]=|&&|\|\||!|\^)$/;

export class Evaluator {
  private readonly parsed = new Map<Statement, Map<string, Expression>>();
  private depth = 0;
  private calls = 0;
  private operations = 0;

  constructor(
    private readonly problems: ProblemList,
    private readonly hooks: Hooks,
  ) {}

  evaluate(text: string, setting: Setting): Term {
    [this.depth, this.calls] = [0, 0];
    return this.term(this.parse(text, setting.statement), setting);
  }

  private parse(text: string, statement: Statement): Expression {
    const known = this.parsed.get(statement) ?? new Map<string, Expression>();
    const expression = known.get(text) ?? parseExpression(text, statement, this.problems);
    if (typeof expression !== 'number') this.parsed.set(statement, known.set(text, expression));
    return expression;
  }

  private term(expression: Expression, setting: Setting): Term {
    checkLimit('operations', ++this.operations, setting.statement.place);
    if (typeof expression === 'number') return expression;
    if (expression.kind === 'probe') return probe(expression.of, expression.names, setting);
    checkLimit('evaluationDepth', ++this.depth, setting.statement.place);
    const term =
      expression.kind === 'name'
        ? this.named(expression.name, setting)
        : this.call(expression, setting);
    this.depth--;
    return term;
  }

  /** As in ngspice, an instance sees the parameters of those that it stands in. */
  private named(name: string, setting: Setting): Term {
    const local = setting.locals?.get(name);
    if (local !== undefined) return local;
    let circular = false;
    for (let scope: Scope | undefined = setting.scope; scope; scope = scope.caller) {
      const known = scope.values.get(name);
      if (known !== undefined) return known;
      const definition = scope.definitionOf(name);
      // A default such as `w=w` means the `w` further out.
      if (scope.pending.has(name)) circular = true;
      else if (definition) return this.define(name, definition, scope);
    }
    const { place } = setting.statement;
    if (circular) fail('circular-parameter', `parameter ${quote(name)} depends on itself`, place);
    const constant = CONSTANTS.get(name);
    if (constant !== undefined) return constant;
    const hint = suggestName(name, setting.scope.namesOf('params')) ?? 'Define it with .param.';
    return fail('unknown-parameter', `there is no parameter ${quote(name)}`, place, hint);
  }

  private define(name: string, { text, statement }: Definition, scope: Scope): Term {
    scope.pending.add(name);
    try {
      const setting = { scope, statement, owner: scope.path, subject: name };
      const plain = this.term(this.parse(text, statement), setting);
      const term = this.hooks.parameter?.(scope.path, name, plain) ?? plain;
      scope.values.set(name, term);
      return term;
    } finally {
      scope.pending.delete(name);
    }
  }

  private call(call: Call, setting: Setting): Term {
    for (let scope: Scope | undefined = setting.scope; scope; scope = scope.caller) {
      const own = scope.find('functions', call.name);
      if (own) return this.callOwn(own, call, setting);
    }
    if (call.name === 'ddt' && setting.differentiate) {
      checkArguments(call, [1, 1], setting);
      return setting.differentiate(this.term(call.args[0], setting));
    }
    const name = call.name === 'ternary_fcn' ? 'if' : call.name;
    const { place, dialect } = setting.statement;
    const builtIn = BUILT_INS.get(name) ?? refuseFunction(name, setting);
    checkArguments(call, builtIn.takes, setting);
    const first = this.term(call.args[0], setting);
    // The branch that is not taken may divide by 0, or call itself.
    if (name === 'if' && typeof first === 'number') {
      return this.term(call.args[first !== 0 ? 1 : 2], setting);
    }
    const args = [first];
    for (let i = 1; i < call.args.length; i++) args.push(this.term(call.args[i], setting));
    if (name === '^' && this.meansExclusiveOr(call, setting)) return apply('!=', ...args);
    return builtIn.lower(args, {
      dialect,
      inFormula: setting.inFormula ?? false,
      draw: (distribution) => this.hooks.draw?.(setting.owner, setting.subject, distribution) ?? 0,
      refuse: (cause) => fail('bad-expression', cause, place),
    });
  }

  private callOwn(own: Definition & { args: string[] }, call: Call, setting: Setting): Term {
    checkLimit('calls', ++this.calls, setting.statement.place);
    checkArguments(call, [own.args.length, own.args.length], setting);
    const locals = new Map<string, Term>();
    for (const [i, name] of own.args.entries()) locals.set(name, this.term(call.args[i], setting));
    const { text, statement } = own;
    return this.term(this.parse(text, statement), { ...setting, statement, locals });
  }

  private meansExclusiveOr({ args }: Call, { statement, locals }: Setting): boolean {
    if (locals?.get('s') === LAPLACE_S) return false;
    if (statement.dialect !== 'ltspice' && statement.dialect !== 'pspice') return false;
    const isTest = (arg: Expression): boolean =>
      typeof arg !== 'number' && arg.kind === 'call' && LOGICAL.test(arg.name);
    if (args.every(isTest)) return true;
    const message = '^ is read as a power, though LTspice and PSpice take it for exclusive or';
    this.problems.warn('caret-is-power', message, statement.place, 'Write ** for a power.');
    return false;
  }
}

function probe(of: 'v' | 'i', names: string[], { scope, statement }: Setting): Term {
  if (names.length > (of === 'v' ? 2 : 1) || names.includes('')) {
    fail('bad-expression', `${quote(`${of}(${names})`)} is no signal`, statement.place);
  }
  if (of === 'i') return scope.currentThrough(names[0], statement.place);
  const [plus, minus = 0] = names.map((name) => scope.sense(name, statement.place));
  return voltageTerm(plus, minus);
}

function checkArguments(call: Call, [least, most]: [number, number], setting: Setting): void {
  const count = call.args.length;
  if (count >= least && count <= most) return;
  const bound = least === most ? '' : count < least ? 'at least ' : 'at most ';
  const wanted = bound + formatCount(count < least ? least : most, 'argument');
  fail('bad-expression', `${call.name}() takes ${wanted}, not ${count}`, setting.statement.place);
}

function refuseFunction(name: string, { scope, statement }: Setting): never {
  if (WITH_MEMORY.test(name)) {
    const hint = 'Build a derivative, an integral or a delay from a capacitor or a T line.';
    fail('unsupported', `${name}() cannot be simulated`, statement.place, hint);
  }
  const known = [...scope.namesOf('functions'), ...BUILT_INS.keys()];
  const hint = suggestName(name, known) ?? 'Define it with .func.';
  return fail('unknown-function', `there is no function ${quote(name)}`, statement.place, hint);
}
