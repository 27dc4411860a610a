import { apply, divide, isLive, multiply, type OpenTerm, type Term } from './term.js';

export type Signal = Extract<OpenTerm, { kind: 'voltage' | 'current' }>;

export interface LinearForm {
  constant: Term;
  gains: { signal: Signal; gain: Term }[];
}

const MOST_STEPS = 2000;

/** The term as a constant plus multiples of voltages and currents, if that is all it is. */
export function linearFormOf(term: Term): LinearForm | undefined {
  const form: LinearForm = { constant: 0, gains: [] };
  const pending: [Term, Term][] = [[term, 1]];
  for (let steps = 0; pending.length > 0; steps++) {
    const [next, gain] = pending.pop()!;
    if (typeof next === 'number' || !next.live) {
      form.constant = apply('+', form.constant, multiply(gain, next));
    } else if (next.kind === 'voltage' || next.kind === 'current') {
      form.gains.push({ signal: next, gain });
    } else {
      const parts = next.kind === 'operation' && spread(next.operation, next.args, gain);
      if (!parts || steps > MOST_STEPS) return undefined;
      pending.push(...parts.reverse());
    }
  }
  return form;
}

/** The operands of a linear operation, each with its share of the gain. */
function spread(operation: string, args: Term[], gain: Term): [Term, Term][] | undefined {
  const [a, b] = args;
  const negated = apply('negate', gain);
  if (operation === 'negate') return [[a, negated]];
  if (operation === '+') return args.map((arg) => [arg, gain]);
  if (operation === '-') return args.map((arg, index) => [arg, index === 0 ? gain : negated]);
  if (operation === '*' && !isLive(a)) return [[b, multiply(gain, a)]];
  if (operation === '*' && !isLive(b)) return [[a, multiply(gain, b)]];
  if (operation === '/' && !isLive(b)) return [[a, divide(gain, b)]];
  return undefined;
}
