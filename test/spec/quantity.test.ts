import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatQuantity } from '../../runtime/text/format.js';
import { parseQuantity } from '../../runtime/text/quantity.js';

describe('parseQuantity', () => {
  it.each([
    ['4k7', 'ohm', 4700],
    ['4R7', 'ohm', 4.7],
    ['4.7 kΩ', 'ohm', 4700],
    ['4.7K\u2126', 'ohm', 4700],
    ['2Meg2', 'ohm', 2.2e6],
    ['1MOHM', 'ohm', 1e6],
    ['1mohm', 'ohm', 1e-3],
    ['3V3', 'V', 3.3],
    ['\u22123 v', 'V', -3],
    ['250mV', 'V', 0.25],
    ['10\u00b5A', 'A', 1e-5],
    ['10\u03bcA', 'A', 1e-5],
    ['10Â\u00b5A', 'A', 1e-5],
    ['10\u00a0UA', 'A', 1e-5],
    ['3.3nF', 'F', 3.3e-9],
    ['2n2F', 'F', 2.2e-9],
    ['1f', 'F', 1e-15],
    ['1fF', 'F', 1e-15],
    ['1F', 'F', 1],
    ['1mH', 'H', 1e-3],
    ['1MHz', 'Hz', 1e6],
    ['1mHz', 'Hz', 1e-3],
    ['1.5e3 KHZ', 'Hz', 1.5e6],
    ['2um', 'm', 2e-6],
    ['5V/us', 'V/s', 5e6],
    ['5 MV/s', 'V/s', 5e6],
    ['-40 °C', 'degC', -40],
    ['3°', 'deg', 3],
    ['0.3 %', '%', 0.003],
    ['50ppm', '%', 5e-5],
    ['.5', 'V', 0.5],
  ])('reads %s in %s', (text, unit, value) => {
    expect(parseQuantity(text, unit)).toMatchObject({ value, plusMinus: false });
  });

  it.each(['±5%', '+/-5%', '+-5 %', '± 5%'])('marks both signs in %s', (text) => {
    expect(parseQuantity(text)).toEqual({ value: 0.05, unit: '%', plusMinus: true });
  });

  it.each([
    ['1M', 'ohm', 'ambiguous-number'],
    ['4M7', 'ohm', 'ambiguous-number'],
    ['250MV', 'V', 'ambiguous-number'],
    ['1mhz', 'Hz', 'ambiguous-number'],
    ['3,3nF', 'F', 'ambiguous-number'],
    ['1kHz', 'V', 'wrong-unit'],
    ['5%', 'V', 'wrong-unit'],
    ['1 furlong', 'm', 'wrong-unit'],
    ['0x10', '', 'wrong-unit'],
    ['1 000', '', 'bad-number'],
    ['1.2.3', '', 'bad-number'],
    ['1e999', '', 'bad-number'],
    ['NaN', '', 'bad-number'],
    ['--1', '', 'bad-number'],
    ['', '', 'bad-number'],
  ])('refuses "%s" in %s', (text, unit, code) => {
    expect(parseQuantity(text, unit)).toMatchObject({ code });
  });

  it('reads back what we print', () => {
    const values = fc.double({ min: 1e-14, max: 9e5, noNaN: true });
    const units = fc.constantFrom('V', 'A', 'Hz', 'ohm', 's', 'F', 'H');
    const holds = fc.property(values, units, (value, unit) => {
      const read = parseQuantity(formatQuantity(value, unit, 12), unit);
      expect(read.value / value).toBeCloseTo(1, 10);
    });
    fc.assert(holds, { seed: 1, numRuns: 500 });
  });

  it('gives a finite number or a cause for any text', () => {
    const pieces = fc.constantFrom(...'0129.eE+-±/% ,kMmµRVFΩ', 'meg', 'Hz', '999');
    const texts = fc.oneof(fc.string({ unit: pieces }), fc.string({ unit: 'binary' }));
    const holds = fc.property(texts, (text) => {
      const read = parseQuantity(text);
      return 'cause' in read ? read.cause !== '' : Number.isFinite(read.value);
    });
    fc.assert(holds, { seed: 2, numRuns: 5000 });
    expect(parseQuantity('1'.repeat(1e6))).toMatchObject({ code: 'bad-number' });
  });
});
