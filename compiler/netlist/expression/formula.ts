import { fail } from '../../../runtime/problems.js';
import type { Place } from '../../../schemas/problem.js';
import type { FormulaPiece } from '../../circuit/circuit.js';
import { checkLimit } from '../limits.js';
import { OPERATIONS } from './operations.js';
import { nominalOf, type Term } from './term.js';

/** Writes a term for a B source. `standIn` replaces each part of it that varies but is not live. */
export function writeFormula(
  term: Term,
  place: Place,
  standIn: (term: Term) => Term = nominalOf,
): FormulaPiece[] {
  const pieces: FormulaPiece[] = [];
  const pending: ({ text: string } | Term)[] = [term];
  const emit = (text: string): void => {
    if (typeof pieces.at(-1) === 'string') pieces[pieces.length - 1] += text;
    else pieces.push(text);
  };
  for (let count = 0; pending.length > 0; count++) {
    checkLimit('formulaPieces', count, place);
    const next = pending.pop()!;
    if (typeof next === 'number') emit(writeNumber(next, place));
    else if ('text' in next) emit(next.text);
    else if (!next.live) pending.push(standIn(next));
    else if (next.kind === 'voltage') pieces.push({ voltage: next.nodes });
    else if (next.kind === 'current') pieces.push({ current: next.through.index });
    else if (next.kind === 'state') emit(next.name);
    else if (next.kind === 'table') {
      emit('pwl(');
      pending.push({ text: `, ${next.points.join(', ')})` }, next.input);
    } else if (next.kind === 'operation') {
      for (const part of OPERATIONS[next.operation].written.toReversed()) {
        pending.push(typeof part === 'number' ? next.args[part] : { text: part });
      }
    }
  }
  return pieces;
}

function writeNumber(value: number, place: Place): string {
  if (!Number.isFinite(value))
    fail('not-finite', `a part of this formula comes to ${value}`, place);
  return value < 0 ? `(${value})` : String(value);
}
