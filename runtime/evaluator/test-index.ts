import type { Test } from '../../schemas/program.js';

/** Finds a test's index by its name, else by its number, else by its name in any letter case. */
export function indexTests(tests: readonly Test[]): (key: string) => number | undefined {
  const exact = new Map<string, number>();
  const folded = new Map<string, number | undefined>();
  tests.forEach((test, index) => exact.set(String(test.number), index));
  tests.forEach((test, index) => {
    exact.set(test.name, index);
    const name = test.name.toLowerCase();
    folded.set(name, folded.has(name) ? undefined : index);
  });
  return (key) => exact.get(key) ?? folded.get(key.trim().toLowerCase());
}
