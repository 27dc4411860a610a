import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsePlainNumber } from '../../runtime/lots/plain-number.js';

const agrees = (text) => Object.is(parsePlainNumber(text, '.'), Number(text));

test('any decimal gives the same bits as Number', () => {
  const digits = fc.string({ unit: fc.constantFrom(...'0123456789'), maxLength: 14, size: 'max' });
  const exponent = fc.option(fc.integer({ min: -30, max: 30 }));
  const property = fc.property(digits, digits, exponent, (whole, decimals, power) =>
    agrees(`-${whole}.${decimals}1${power === null ? '' : `E${power}`}`),
  );
  fc.assert(property, { seed: 11, numRuns: 5000 });
});

test('so does a decimal at or near halfway between two doubles', () => {
  const halfway = fc.bigInt(2n ** 52n, 2n ** 53n).map((mantissa) => 2n * mantissa + 1n);
  const property = fc.property(halfway, fc.nat(5), fc.bigInt(-1n, 1n), (odd, halvings, nudge) =>
    agrees(`${odd * 5n ** BigInt(halvings) + nudge}e-${halvings}`),
  );
  fc.assert(property, { seed: 12, numRuns: 5000 });
});

test('the mark may be a comma, and nothing else is a number', () => {
  expect(parsePlainNumber('+1,5e-30', ',')).toBe(1.5e-30);
  for (const text of ['', '-', '.', '1.2.3', '1,5', '0x10', '1e', 'e5', ' 1', 'Infinity']) {
    expect(parsePlainNumber(text, '.')).toBeNaN();
  }
});
