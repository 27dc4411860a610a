import type { Place } from '../../../schemas/problem.js';
import { OPERATIONS } from './operations.js';

/**
 * An expression with its names resolved. It folds to a number unless it depends on a random
 * variable (it `varies`) or on the state of the circuit (it is `live`, and its nominal is NaN).
 */
export type Term = number | OpenTerm;

export type OpenTerm = { nominal: number; live: boolean; varies: boolean } & (
  | { kind: 'operation'; operation: string; args: Term[] }
  | { kind: 'table'; input: Term; points: number[] }
  | { kind: 'variable'; index: number }
  | { kind: 'voltage'; nodes: [number, number] }
  | { kind: 'current'; through: DeviceReference }
  | { kind: 'state'; name: 'time' | 'temper' | 'hertz' }
);

/** A device by its full name. It may stand further down, so its index is filled in at the end. */
export interface DeviceReference {
  name: string;
  place: Place;
  index: number;
}

export const LIVE = { nominal: NaN, live: true, varies: false };

export function nominalOf(term: Term): number {
  return typeof term === 'number' ? term : term.nominal;
}

export function isLive(term: Term): boolean {
  return typeof term !== 'number' && term.live;
}

export function varies(term: Term): boolean {
  return typeof term !== 'number' && term.varies;
}

export function variableTerm(index: number): Term {
  return { kind: 'variable', index, nominal: 0, live: false, varies: true };
}

export function voltageTerm(plus: number, minus: number): Term {
  return plus === minus ? 0 : { kind: 'voltage', nodes: [plus, minus], ...LIVE };
}

export function apply(operation: string, ...args: Term[]): Term {
  const [a, b = 0, c = 0] = args;
  const nominal = OPERATIONS[operation].apply(nominalOf(a), nominalOf(b), nominalOf(c));
  if (typeof a === 'number' && typeof b === 'number' && typeof c === 'number') return nominal;
  const simpler = simplify(operation, a, b, c);
  if (simpler !== undefined) return simpler;
  const live = args.some(isLive);
  const traits = { nominal: live ? NaN : nominal, live, varies: args.some(varies) };
  return { kind: 'operation', operation, args, ...traits };
}

/** PDKs switch terms off by multiplying them by 0. Those must leave no trace. */
function simplify(operation: string, a: Term, b: Term, c: Term): Term | undefined {
  switch (operation) {
    case '*':
      if (a === 0 || b === 0) return 0;
      return a === 1 ? b : b === 1 ? a : undefined;
    case '/':
      return a === 0 || b === 1 ? a : undefined;
    case '+':
      return a === 0 ? b : b === 0 ? a : undefined;
    case '-':
      return b === 0 ? a : undefined;
    case 'if':
      return typeof a !== 'number' ? undefined : a !== 0 ? b : c;
    default:
      return undefined;
  }
}

export const add = (a: Term, b: Term): Term => apply('+', a, b);
export const subtract = (a: Term, b: Term): Term => apply('-', a, b);
export const multiply = (a: Term, b: Term): Term => apply('*', a, b);
export const divide = (a: Term, b: Term): Term => apply('/', a, b);

export function clamp(x: Term, low: Term, high: Term): Term {
  return apply('min', apply('max', x, low), high);
}

function argumentsOf(term: Term): Term[] {
  if (typeof term === 'number') return [];
  return term.kind === 'operation' ? term.args : term.kind === 'table' ? [term.input] : [];
}

/** Each term that the roots depend on, once, after all that it depends on itself. */
export function inOrder(roots: Term[]): Set<Term> {
  const ordered = new Set<Term>();
  const pending = roots.toReversed();
  while (pending.length > 0) {
    const missing = argumentsOf(pending.at(-1)!).filter((arg) => !ordered.has(arg));
    if (missing.length > 0) pending.push(...missing);
    else ordered.add(pending.pop()!);
  }
  return ordered;
}

/** Works up from the leaves without recursion, since a term may be nested very deeply. */
export function foldTerm<T>(root: Term, visit: (term: Term, args: T[]) => T): T {
  const results = new Map<Term, T>();
  for (const term of inOrder([root])) {
    results.set(
      term,
      visit(
        term,
        argumentsOf(term).map((arg) => results.get(arg)!),
      ),
    );
  }
  return results.get(root)!;
}
