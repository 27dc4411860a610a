import { parse } from 'csv-parse/sync';
import { error, fail, throwIfErrors, warning } from '../../runtime/problems.js';
import type { Place, Problem } from '../../schemas/problem.js';

/** Which tests detect which faults: `detects[test][fault]`. */
export interface DetectionTable {
  tests: string[];
  faults: string[];
  detects: boolean[][];
}

interface Line {
  number: number;
  /** Trimmed, and without the empty ones at the end. */
  cells: string[];
}

const DELIMITERS = [',', ';', '\t', '|'];
const DETECTED = /^(1([.,]0+)?(e\+?0+)?|true|yes|y|x|✓|✔)$/i;
const UNDETECTED = /^(0([.,]0+)?(e\+?0+)?|false|no|n|-|–|—)$/i;
const LAYOUT = 'The header names the faults; each row names a test, then gives 1 or 0 for each.';
const MOST_PROBLEMS = 10;

/** Reads CSV with a column for each fault and a row for each test, or the other way round. */
export function parseDetectionTable(
  text: string,
  file: string,
  transpose = false,
): DetectionTable & { warnings: Problem[] } {
  const lines = splitCells(text, file);
  const { tidied, remarks } = withoutRemarks(lines.slice(headerIndex(lines)));
  const [header, ...body] = tidied;
  if (!header || header.cells.length < 2 || body.length === 0) {
    fail('table-empty', 'there is no detection table in this file', { file }, LAYOUT);
  }
  if (header.cells.slice(1).every((cell) => /^[01]$/.test(cell))) {
    fail('table-no-header', 'the table has no header', { file, line: header.number }, LAYOUT);
  }
  const columns = header.cells.slice(1);
  const rows = body.map(({ cells }) => cells[0]);
  const problems = [
    ...checkNames(columns, 'column', () => ({ file, line: header.number })),
    ...checkNames(rows, 'row', (row) => ({ file, line: body[row].number })),
    ...checkCells(columns, body, file),
  ];
  throwIfErrors(problems.slice(0, MOST_PROBLEMS));

  const isMarked = (row: number, column: number): boolean =>
    DETECTED.test(body[row].cells[column + 1] ?? '');
  const [tests, faults] = transpose ? [columns, rows] : [rows, columns];
  const detects = tests.map((_, test) =>
    faults.map((_, fault) => (transpose ? isMarked(fault, test) : isMarked(test, fault))),
  );
  const warnings = remarks.map((name) =>
    warning('table-remarks', `the column "${name}" holds only text, and is left out`, { file }),
  );
  return { tests, faults, detects, warnings };
}

function isMark(cell: string): boolean {
  return DETECTED.test(cell) || UNDETECTED.test(cell);
}

/** Names may hold any of the delimiters, so the one that most often precedes a mark is taken. */
function splitCells(text: string, file: string): Line[] {
  const countMarks = (delimiter: string): number =>
    text
      .slice(0, 100_000)
      .split('\n')
      .flatMap((line) => line.split(delimiter).slice(1))
      .filter((cell) => isMark(cell.replaceAll('"', '').trim())).length;
  const [delimiter] = DELIMITERS.toSorted((a, b) => countMarks(b) - countMarks(a));
  const lines: Line[] = [];
  try {
    parse(text.replace(/^\uFEFF/, ''), {
      delimiter,
      ltrim: delimiter !== '\t',
      relax_column_count: true,
      relax_quotes: true,
      on_record(record: string[], { lines: number }) {
        const cells = record.map((cell) => cell.replaceAll('\x1a', '').trim());
        cells.length = cells.findLastIndex(Boolean) + 1;
        const isComment = cells.length === 1 && cells[0].startsWith('#');
        if (cells.length > 0 && !isComment) lines.push({ number, cells });
        return null;
      },
    });
  } catch (cause) {
    fail('table-not-csv', `cannot read the table as CSV: ${(cause as Error).message}`, { file });
  }
  const indent = lines.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), 1e9);
  return lines.map(({ number, cells }) => ({ number, cells: cells.slice(indent) }));
}

/** Titles may stand above the header, which is the widest line before the first row of marks. */
function headerIndex(lines: Line[]): number {
  let header = 0;
  for (const [index, { cells }] of lines.entries()) {
    const marks = cells.filter(isMark).length;
    if (index > 0 && marks > 0 && 2 * marks >= cells.filter(Boolean).length) return header;
    if (cells.length > lines[header].cells.length) header = index;
  }
  return 0;
}

/** Leaves out the columns of text, but for the one with the rows' names, which it puts first. */
function withoutRemarks(lines: Line[]): { tidied: Line[]; remarks: string[] } {
  const [header, ...body] = lines;
  const columns = [...(header?.cells.keys() ?? [])];
  const cellsOf = (column: number): string[] => body.map(({ cells }) => cells[column] ?? '');
  const isText = (column: number): boolean =>
    cellsOf(column).some((cell) => /\p{L}/u.test(cell)) && !cellsOf(column).some(isMark);
  const names = cellsOf(0).every(isMark) ? (columns.find(isText) ?? 0) : 0;
  const dropped = new Set(columns.filter((column) => column !== names && isText(column)));
  const tidied = lines.map(({ number, cells }) => {
    const values = cells.filter((_, column) => column !== names && !dropped.has(column));
    return { number, cells: [cells[names] ?? '', ...values] };
  });
  return { tidied, remarks: [...dropped].map((column) => header.cells[column]) };
}

function checkNames(names: string[], noun: string, placeOf: (index: number) => Place): Problem[] {
  const seen = new Set<string>();
  return names.flatMap((name, index) => {
    const isRepeat = seen.has(name);
    seen.add(name);
    if (name === '') return [error('table-name', `a ${noun} has no name`, placeOf(index))];
    if (!isRepeat) return [];
    return [error('table-name', `two ${noun}s are called "${name}"`, placeOf(index))];
  });
}

/** An empty cell means "not detected" only in a table that never says so in another way. */
function checkCells(columns: string[], body: Line[], file: string): Problem[] {
  const marksOnly = !body.some(({ cells }) => cells.slice(1).some((cell) => UNDETECTED.test(cell)));
  return body.flatMap(({ number, cells: [name, ...values] }) => {
    const place = { file, line: number };
    if (values.length > columns.length) {
      const message = `"${name}" has ${values.length} values, but the header names ${columns.length}`;
      return [error('table-row', message, place)];
    }
    const wrong = columns.findIndex((_, i) => (values[i] ? !isMark(values[i]) : !marksOnly));
    if (wrong < 0) return [];
    const found = values[wrong] ? `"${values[wrong]}"` : 'no value';
    const message = `"${name}" has ${found} for "${columns[wrong]}", where 1 or 0 was expected`;
    return [error('table-cell', message, place)];
  });
}
