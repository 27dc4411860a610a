import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { formatTextCell, splitCells } from '../../runtime/lots/csv-cells.js';
import { createLotWriter } from '../../runtime/lots/lot-writer.js';
import { AtecError } from '../../runtime/problems.js';
import { AMPLIFIER, programOf, runLot } from './programs.js';

const HEADER = 'part,vout,idd,phase\n';
const CLEAN = `${HEADER}µ€1,0.2,0.0033,180.5\nb,0.35,0.001,-178\n`;
const rows = (header, first, second) => `${header}\nµ€1,${first}\nb,${second}\n`;
const GOOD = '0.2,0.001,180';

describe('a lot as people save it gives the clean result', () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      BOM: `\uFEFF${CLEAN}`,
      'UTF-16 with a BOM': iconv.encode(CLEAN, 'utf-16'),
      'UTF-16 BE without one': iconv.encode(CLEAN, 'utf-16be'),
      'Windows-1252': iconv.encode(CLEAN, 'windows-1252'),
      gzip: gzipSync(CLEAN),
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'no last line break': CLEAN.trimEnd(),
      'semicolons and decimal commas': CLEAN.replaceAll(',', ';').replaceAll('.', ','),
      tabs: CLEAN.replaceAll(',', '\t'),
      'spaces around cells': CLEAN.replaceAll(',', ' , '),
      'every cell quoted': CLEAN.replace(/[^,\n]+/g, '"$&"'),
      'quoted decimal commas': CLEAN.replace(/(\d+)\.(\d+)/g, '"$1,$2"'),
      'a title': `sep=,\nLot 7,100\n"Monday, late\n\n${CLEAN}`,
      'empty rows and comments': CLEAN.replaceAll('\n', '\n\n,,,\n# paused\n'),
      'a delimiter after each row': CLEAN.replaceAll('\n', ',\n'),
      'two logs joined': `${HEADER}µ€1,0.2,0.0033,180.5\npart,idd,phase,vout\nb,0.001,-178,0.35`,
      'numbers and capitals': CLEAN.replace(HEADER, 'Part ID,100,IDD,Phase\n'),
      'other columns': rows(
        'part,note,vout,idd,phase',
        '"a\nb",0.2,0.0033,180.5',
        ',.35,1E-3,-178',
      ),
      'units in the header': rows(
        'part,vout (mV),idd [µA],phase / °',
        '200,3300,180.5',
        '350,1000,-178',
      ),
      'a row of units': rows(`${HEADER},mV,mA,deg`, '200,3.3,180.5', '350,1,-178'),
      'units in the cells': rows(HEADER, '200 mV,3m3,180.5°', '+0.35V,1000 μA,−178 deg'),
    }),
  )('%s', async (_, content) => {
    for (const chunk of [65536, 1, 7]) {
      const { results, values, verdicts } = await runLot(content, { chunk });
      expect(results.map(({ part }) => part)).toEqual(['µ€1', 'b']);
      expect(verdicts).toEqual(['pass', 'fail']);
      expect(values).toEqual([
        [0.2, 0.0033, 180.5],
        [0.35, 0.001, -178],
      ]);
    }
  });
});

describe('a broken row is an error with its line, and the others go on', () => {
  test.each([
    ['x,0.2,0.001', 'the row has 3 cells, where the header has 4'],
    ['x,0,2,0.001,180', 'the row has 5 cells'],
    ['x,"0.2,0.001,180', 'a quote is not closed'],
    ['x,"0.2"5,0.001,180', 'a quote is not closed'],
    ['x,0.2,,180', 'idd: no reading'],
    ['x,0.2,n/a,180', 'idd: no reading'],
    ['x,0.2,NaN,180', 'idd: "NaN" is not a number'],
    ['x,0.2,0x0,180', 'idd: "0x0"'],
    ['x,0.2,-9.9E+37,180', 'idd: the reading is overloaded'],
    ['x,0.2,-9.9E+37 uA,180', 'idd: the reading is overloaded'],
    ['x,0.2,1 mV,180', 'idd: "1 mV" is in V, but A is expected'],
    ['x,0.2,"-1,234",180', 'idd: "-1,234" is ambiguous'],
  ])('%s', async (row, cause) => {
    const lot = `${HEADER}a,${GOOD}\n${row}\nb,${GOOD}\n"c",${GOOD}`.replaceAll('\n', '\r\n');
    const { results, verdicts } = await runLot(lot, { chunk: 1 });
    expect(verdicts).toEqual(['pass', 'error', 'pass', 'pass']);
    expect(results[1].part).toBe('x');
    expect(results[1].errors[0]).toContain(`line 3: ${cause}`);
  });

  test.each([
    ['an overload in a scaled column', 'part,vout,idd (nA),phase\nx,0.2,-9.9e37,180'],
    ['a prefix in a scaled column', 'part,vout,idd (mA),phase\nx,0.2,1m,180'],
    ['thousands among decimal commas', 'part;vout;idd;phase\nx;0,2;-1.234;180'],
  ])('%s', async (_, lot) => {
    expect((await runLot(lot)).verdicts).toEqual(['error']);
  });

  test('a missing column is named, beside the columns that name no test', async () => {
    const { summary, verdicts } = await runLot(`part,vout,iddq,phase\na,${GOOD}`);
    expect(verdicts).toEqual(['error']);
    expect(summary.problems[0].message).toContain('no column for "idd"');
    expect(summary.problems[0].hint).toContain('"iddq"');
  });
});

test.each(['1,234,567.5', '1.234.567,5', '1\u00a0234\u00a0567,5', "1'234'567.5 V"])(
  '%s has marks between its thousands',
  async (cell) => {
    expect((await runLot(`${HEADER}a,"${cell}",,`)).values[0][0]).toBe(1234567.5);
  },
);

test('a guessed encoding and a row of totals are told', async () => {
  const { codes } = await runLot(iconv.encode(`${CLEAN}Mean,${GOOD}`, 'windows-1252'));
  expect(codes).toEqual(['lot-encoding', 'lot-summary-row']);
});

test('parts without an id are named by their line, and are never retests', async () => {
  const { results, codes } = await runLot(`vout,idd,phase\n${GOOD}\n${GOOD}`);
  expect(results.map(({ part }) => part)).toEqual(['line 2', 'line 3']);
  expect(codes).toEqual(['lot-no-part-column']);
});

test.each([
  ['lot-empty', ''],
  ['lot-empty', `${HEADER}\n,,,\n`],
  ['lot-no-header', 'part,gain\na,1'],
  ['lot-column-twice', 'part,vout,100\na,1,1'],
  ['wrong-unit', 'part,vout (mA)\na,1'],
  ['lot-format', 'PK\x03\x04'],
  ['lot-other-program', `part,vout,idd,phase,checksum\na,${GOOD},${'ab'.repeat(32)}`],
])('%s refuses %j', async (code, lot) => {
  await expect(runLot(lot)).rejects.toThrow(`[${code}]`);
});

test('a last row that is cut off in its checksum costs that part alone', async () => {
  const { header, row } = createLotWriter(AMPLIFIER);
  const readings = { vout: 0.2, idd: 0, phase: 180 };
  const lot = header + row({ part: 'a', readings }) + row({ part: 'b', readings });
  expect((await runLot(lot.slice(0, -9))).verdicts).toEqual(['pass', 'error']);
});

describe('properties', () => {
  const textOf = (letters) => fc.string({ unit: fc.constantFrom(...letters) });

  test('cells are split as csv-parse splits them', () => {
    const cell = textOf('ab,;" \n').map((text) => `"${text.replaceAll('"', '""')}"`);
    const cells = fc.array(fc.oneof(cell, textOf('ab1. ;')), { minLength: 2 });
    const property = fc.property(cells, (row) => {
      const expected = parse(row.join(','))[0].map((text) => text.trim());
      expect(splitCells(row.join(','), ',').texts()).toEqual(expected);
    });
    fc.assert(property, { seed: 4, numRuns: 300 });
  });

  test('no text that we write starts a formula', () => {
    const property = fc.property(textOf('=+-@\t\'",a'), (text) => {
      expect(parse(`${formatTextCell(text)},x`)[0][0]).not.toMatch(/^[=+\-@\t]/);
    });
    fc.assert(property, { seed: 5 });
  });

  test('what we write reads back, id for id and bit for bit', async () => {
    const names = ['=gain', 'v(a,b) "x"'];
    const program = programOf({ tests: names.map((name) => ({ name })) });
    const { header, row } = createLotWriter(program);
    const id = textOf('=\'",;µa\n').filter((text) => text !== '' && text === text.trim());
    const value = fc.double({ min: -1e30, max: 1e30, noNaN: true }).map((x) => x + 0);
    const parts = fc.array(fc.tuple(id, value, value), { minLength: 1 });
    const property = fc.asyncProperty(
      parts,
      fc.integer({ min: 1, max: 99 }),
      async (lot, chunk) => {
        const lines = lot.map(([part, a, b]) => row({ part, readings: { 100: a, 101: b } }));
        const { results, values } = await runLot(header + lines.join(''), { program, chunk });
        expect(results.map(({ part }, i) => [part, ...values[i]])).toEqual(lot);
      },
    );
    await fc.assert(property, { seed: 6, numRuns: 60 });
  });

  test('any text is read or refused, and no junk hides the row after it', async () => {
    const junk = textOf(['"', ',', ';', '\n', '\r', '0.2', 'x', ' ', 'e', '-', '\0', '(', '{']);
    const property = fc.asyncProperty(junk, async (text) => {
      await runLot(text).catch((cause) => expect(cause).toBeInstanceOf(AtecError));
      const { results } = await runLot(`${HEADER}${text}\nlast,9,0,180\n`);
      expect(results.at(-1)).toMatchObject({ part: 'last', verdict: 'fail' });
    });
    await fc.assert(property, { seed: 7, numRuns: 200 });
  });
});
