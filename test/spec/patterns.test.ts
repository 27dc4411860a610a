import fc from 'fast-check';
import { expect, it } from 'vitest';
import { patternMatcher } from '../../compiler/spec/patterns.js';

it.each([
  ['R*', ['R1', 'rload']],
  ['*', ['R1', 'rload', 'C1']],
  ['x1.*', ['X1.Rb']],
  ['X1.**', ['X1.Rb', 'X1.X2.R5']],
  ['**.R*', ['R1', 'rload', 'X1.Rb', 'X1.X2.R5']],
  ['r1', ['R1']],
])('%s matches %j', (pattern, expected) => {
  const matches = patternMatcher(pattern);
  expect(['R1', 'rload', 'C1', 'X1.Rb', 'X1.X2.R5'].filter((name) => matches(name))).toEqual(
    expected,
  );
});

it('agrees with a regular expression', () => {
  const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  const holds = fc.property(text('ab.**'), text('aAb.'), (pattern, name) => {
    const source = pattern.replace(/^\*{2,}\.|\*+|\./g, (token) => {
      if (token === '.') return '\\.';
      return token.endsWith('.') ? '(.*\\.)?' : token === '*' ? '[^.]*' : '.*';
    });
    return patternMatcher(pattern)(name) === new RegExp(`^${source}$`, 'i').test(name);
  });
  fc.assert(holds, { seed: 3, numRuns: 20_000 });
});

it('does not backtrack', () => {
  expect(patternMatcher(`${'*a'.repeat(40)}b`)('a'.repeat(5000))).toBe(false);
});
