import { fail } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';

export function unitOf({ kind }: { kind: 'voltage' | 'current' }): string {
  return kind === 'voltage' ? 'V' : 'A';
}

export function findNamed<T extends { name: string }>(
  items: readonly T[],
  name: string,
  noun: string,
): T {
  const found = items.find((item) => item.name === name);
  if (found) return found;
  const hint = suggestName(
    name,
    items.map((item) => item.name),
  );
  return fail(`unknown-${noun}`, `the spec has no ${noun} "${name}"`, undefined, hint);
}
