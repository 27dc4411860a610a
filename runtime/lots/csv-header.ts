import type { Place } from '../../schemas/problem.js';
import type { Test } from '../../schemas/program.js';
import { indexTests } from '../evaluator/test-index.js';
import { fail, warning } from '../problems.js';
import { splitCells } from './csv-cells.js';
import { unitExponent } from './logged-units.js';
import { quote, quoteSome, type Line, type LotContext } from './lot-reader.js';

const DELIMITERS = [',', ';', '\t', '|'];

/** The columns that hold no test, each with its spellings, the likeliest first. */
const FIELDS = {
  part: ['part', 'partid', 'serial', 'serialnumber', 'sn', 'dut', 'dutid', 'id'],
  site: ['site', 'sitenum', 'sitenumber'],
  lot: ['lot', 'lotid'],
  wafer: ['wafer', 'waferid'],
  checksum: ['checksum'],
  verdict: ['verdict'],
  errors: ['errors'],
};

export interface TestColumn {
  column: number;
  index: number;
  test: Test;
  /** The power of ten that the column's unit stands for. */
  exponent: number;
}

export interface CsvLayout {
  delimiter: string;
  titles: string[];
  /** Each field's column, or -1. */
  fields: Record<keyof typeof FIELDS, number>;
  columns: TestColumn[];
}

interface Match {
  column: number;
  index: number;
  unit: string;
}

/** The layout, if this line is the header: it names the part and a test, or else every test. */
export function readHeader({ text, number }: Line, context: LotContext): CsvLayout | undefined {
  const { tests } = context.evaluator;
  const indexOf = indexTests(tests);
  const [best] = DELIMITERS.map((delimiter) => {
    const cells = splitCells(text, delimiter);
    const titles = typeof cells === 'string' ? [] : cells.texts();
    const matches = titles.flatMap((title, column) => matchTitle(title, column, indexOf));
    return { delimiter, titles, matches };
  }).sort((a, b) => b.matches.length - a.matches.length);
  const { delimiter, titles, matches } = best;
  const fields = findFields(titles, matches);
  const named = matches.filter(({ column }) => !/^\d+$/.test(titles[column]));
  const absent = absentTests(context, fields.part < 0 ? named : matches);
  if (matches.length === 0 || (fields.part < 0 && absent.length > 0)) return undefined;

  const place = { file: context.file, line: number };
  refuseTwins(matches, tests, place);
  const columns = matches.map(({ column, index, unit }) => {
    const test = tests[index];
    return { column, index, test, exponent: unitExponent(unit, test, place) };
  });
  const layout = { delimiter, titles, fields, columns };
  warnOfGaps(layout, absent, place, context);
  return layout;
}

/** Whether a line that is no header still looks like one, by its `part` column. */
export function namesPart(text: string): boolean {
  return text.split(/[,;\t|]/).some((title) => FIELDS.part.includes(squeeze(title)));
}

function matchTitle(
  title: string,
  column: number,
  indexOf: (key: string) => number | undefined,
): Match[] {
  const whole = indexOf(title);
  if (whole !== undefined) return [{ column, index: whole, unit: '' }];
  // `name (mV)`, `name [mV]`, `name / mV` or `name in mV`
  const found = /[([]([^()[\]]{0,20})[)\]]$| (?:\/|in) (\S{1,20})$/.exec(title);
  const index = found ? indexOf(title.slice(0, found.index).trim()) : undefined;
  return found && index !== undefined ? [{ column, index, unit: found[1] ?? found[2] }] : [];
}

function findFields(titles: string[], matches: Match[]): CsvLayout['fields'] {
  const keys = titles.map(squeeze);
  for (const { column } of matches) keys[column] = '';
  const entries = Object.entries(FIELDS).map(([field, spellings]) => [
    field,
    spellings.map((spelling) => keys.indexOf(spelling)).find((column) => column >= 0) ?? -1,
  ]);
  return Object.fromEntries(entries) as CsvLayout['fields'];
}

function squeeze(title: string): string {
  return title.toLowerCase().replace(/[\s_#"/.-]/g, '');
}

function absentTests({ evaluator }: LotContext, matches: Match[]): string[] {
  const present = new Set(matches.map(({ index }) => evaluator.tests[index]));
  return evaluator.program.steps
    .flatMap((step) => (step.diagnostic ? [] : step.tests))
    .flatMap((test) => (present.has(test) ? [] : [test.name]));
}

function refuseTwins(matches: Match[], tests: readonly Test[], place: Place): void {
  const columnOf = new Map<number, number>();
  for (const { column, index } of matches) {
    const twin = columnOf.get(index);
    if (twin !== undefined) {
      const message = `columns ${twin + 1} and ${column + 1} both hold ${quote(tests[index].name)}`;
      fail('lot-column-twice', message, place, 'Remove or rename one of them.');
    }
    columnOf.set(index, column);
  }
}

function warnOfGaps(layout: CsvLayout, absent: string[], place: Place, context: LotContext): void {
  const { titles, fields, columns } = layout;
  if (fields.part < 0) {
    const message = 'there is no "part" column, so each part is named by its line';
    context.onWarning(warning('lot-no-part-column', message, place));
  }
  if (absent.length === 0) return;
  const used = new Set([...Object.values(fields), ...columns.map(({ column }) => column)]);
  const unused = titles.filter((title, column) => title !== '' && !used.has(column));
  const hint = unused.length > 0 ? `These columns name no test: ${quoteSome(unused)}.` : undefined;
  const message = `there is no column for ${quoteSome(absent)}, so no part can pass`;
  context.onWarning(warning('lot-missing-column', message, place, hint));
}
