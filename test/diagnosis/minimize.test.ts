import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseDetectionTable } from '../../compiler/diagnosis/detection-table.js';
import { minimizeTable } from '../../compiler/diagnosis/minimize.js';
import { Random } from '../../compiler/statistics/random.js';
import { atec } from '../support/cli.js';
import { CASES, scratchFolder } from '../support/files.js';

const tableOf = (detects) => ({
  tests: detects.map((_, i) => `T${i}`),
  faults: detects[0].map((_, i) => `F${i}`),
  detects,
});

function outcomes({ tests, faults, detects }, set, withGood = false) {
  const rows = set.map((name) => detects[tests.indexOf(name)]);
  const codes = faults.map((_, fault) => rows.map((row) => Number(row[fault])).join(''));
  return new Set(withGood ? [...codes, '0'.repeat(set.length)] : codes).size;
}

function bruteForce(table, withGood) {
  const most = outcomes(table, table.tests, withGood);
  const valid = Array.from({ length: 2 ** table.tests.length }, (_, bits) =>
    table.tests.filter((_, i) => (bits >> i) & 1),
  ).filter((set) => outcomes(table, set, withGood) === most);
  const size = Math.min(...valid.map((set) => set.length));
  return valid.filter((set) => set.length === size);
}

describe("Cota's tables", () => {
  const minimize = async (file, ...flags) =>
    JSON.parse((await atec(['minimize', join(CASES, file), '--json', ...flags])).stdout);

  test('gain: nine sets of five, the five that detect all parts first', async () => {
    const { sets, optimal, complete } = await minimize('gain-ranges.csv');
    expect([sets.length, optimal, complete]).toEqual([9, true, true]);
    expect(sets.slice(0, 5).map((set) => set.join(' '))).toEqual([
      'A1 A4 A5 A10 A11',
      'A1 A4 A6 A10 A11',
      'A2 A4 A5 A10 A11',
      'A2 A4 A6 A10 A11',
      'A2 A5 A10 A11 A12',
    ]);
  });

  test('phase: two sets of four, which miss Rg', async () => {
    const { status, stdout } = await atec(['minimize', join(CASES, 'phase-ranges.csv')]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/2 sets of 4 tests, proven minimal; there is no other/);
    expect(stdout).toMatch(/B3 B6 B10 B11 +misses Rg\n +B3 B8 B10 B11 +misses Rg\n$/);
  });

  test('says that a list is cut short', async () => {
    const { sets, complete } = await minimize('gain-ranges.csv', '--max-sets', '2');
    expect([sets.length, complete]).toEqual([2, false]);
  });
});

describe('minimizeTable', () => {
  test('gives exactly the sets that brute force does', async () => {
    const tables = fc.integer({ min: 1, max: 10 }).chain((faults) => {
      const row = fc.array(fc.boolean(), { minLength: faults, maxLength: faults });
      return fc.array(row, { minLength: 1, maxLength: 8, size: 'max' }).map(tableOf);
    });
    const property = fc.asyncProperty(tables, fc.boolean(), async (table, detect) => {
      const { sets, optimal, complete, undetected } = await minimizeTable(table, { detect });
      expect(sets.toSorted()).toEqual(bruteForce(table, detect).sort());
      expect([optimal, complete]).toEqual([true, true]);
      const misses = undetected.map((faults) => faults.length);
      expect(misses).toEqual(misses.toSorted((a, b) => a - b));
    });
    await fc.assert(property, { seed: 5, numRuns: 200 });
  });

  test('learns the pairs that it needs, where there are too many to list', async () => {
    const random = new Random('minimize');
    const faults = [...Array(128).keys()];
    const bits = [0, 1, 2, 3, 4, 5, 6].map((bit) => faults.map((f) => ((f >> bit) & 1) === 1));
    const decoys = Array.from({ length: 12 }, () => faults.map(() => random.uniform() < 0.5));
    const { sets, optimal } = await minimizeTable(tableOf([...decoys, ...bits]));
    expect(sets).toEqual([['T12', 'T13', 'T14', 'T15', 'T16', 'T17', 'T18']]);
    expect(optimal).toBe(true);
  });
});

describe('reading a table', () => {
  const plain = readFileSync(join(CASES, 'gain-ranges.csv'), 'utf8');
  const read = (text, transpose = false) => parseDetectionTable(text, 'table.csv', transpose);

  test.each([
    ['semicolons under a hint', `sep=;\n${plain.replaceAll(',', ';')}`],
    ['tabs', plain.replaceAll(',', '\t')],
    ['a title and empty rows', `Biquad, by gain,,,\n,,,\n${plain}\n,,,\n`],
    ['quotes and padding', plain.replace(/[^,\n]+/g, ' "$&"')],
    ['an empty first column', plain.replace(/^(?=.)/gm, ',')],
    ['no corner cell', plain.replace('range', '')],
    ['the names last', plain.replace(/^(\w+),(.*)$/gm, '$2,$1')],
    ['words', plain.replaceAll(',1', ',TRUE').replaceAll(',0', ',FALSE')],
    ['crosses and blanks', plain.replaceAll(',1', ',x').replaceAll(',0', ',')],
  ])('takes %s', (_, text) => expect(read(text)).toEqual(read(plain)));

  test('leaves out a column of remarks, and says so', () => {
    const { faults, warnings } = read('t,a,Remarks,b\nT1,1,checked,0\nT2,0,,1\n');
    expect(faults).toEqual(['a', 'b']);
    expect(warnings[0].message).toMatch(/"Remarks" holds only text/);
  });

  test('takes a row for each fault', () => {
    expect(read('fault,T0,T1\nF0,1,0\nF1,1,1\nF2,0,0\n', true)).toMatchObject(
      tableOf([
        [true, true, false],
        [false, true, false],
      ]),
    );
  });

  test.each([
    ['t,a,b\nT1,2,0\nT2,0,1\n', /table.csv:2: error: "T1" has "2" for "a"/],
    ['t,a,b\nT1,1,0\nT2,0,\n', /table.csv:3: error: "T2" has no value for "b"/],
    ['t,a,b\nT1,1,0,1\n', /has 3 values, but the header names 2/],
    ['t,a,a\nT1,1,0\n', /two columns are called "a"/],
    ['T1,1,0\nT2,0,1\n', /no header/],
    ['t,a,b\n"T1,1,0\n', /cannot read the table as CSV/],
    ['', /no detection table/],
  ])('refuses %j', (text, message) => expect(() => read(text)).toThrow(message));

  test('bad input gets exit status 2', async () => {
    const { status, stdout, stderr } = await atec(['minimize', join(scratchFolder(), 'no.csv')]);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/there is no such file/);
  });
});
