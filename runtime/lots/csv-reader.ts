import { fail } from '../problems.js';
import { parseUnit } from '../text/units.js';
import { splitCells, splitPlainCells, type Cells } from './csv-cells.js';
import { namesPart, readHeader, type CsvLayout } from './csv-header.js';
import { createRowReader, type RowReader } from './csv-rows.js';
import { unitExponent } from './logged-units.js';
import { quote, quoteSome, type Line, type LotContext, type Reader } from './lot-reader.js';

const MAX_TITLE_LINES = 1000;
/** A quoted cell may hold line breaks. Past this many, its quote counts as never closed. */
const MAX_RECORD_LINES = 20;

interface Table {
  layout: CsvLayout;
  readRow: RowReader;
  hasRows: boolean;
}

/** Reads a CSV lot. A broken row costs its own part, and never the rows after it. */
export class CsvReader implements Reader<Line> {
  private table?: Table;
  private readonly titleLines: Line[] = [];
  /** The lines of a record whose quoted cell is still open. */
  private open: Line[] = [];

  constructor(private readonly context: LotContext) {}

  push(line: Line): void {
    if (!this.table) return this.seekHeader(line);
    if (this.open.length > 0) return this.continueRecord(line, this.table);
    const cells = splitCells(line.text, this.table.layout.delimiter);
    if (typeof cells !== 'string') this.takeRecord(cells, line, this.table);
    else if (cells === 'unclosed') this.open = [line];
    else this.takeBroken(line, this.table);
  }

  end(): void {
    if (!this.table) return this.refuseHeader();
    while (this.open.length > 0) this.abandonRecord(this.table);
  }

  private seekHeader(line: Line): void {
    if (line.text.trim() === '' || this.startTable(line)) return;
    if (this.titleLines.push(line) > MAX_TITLE_LINES) this.refuseHeader();
  }

  private startTable(line: Line): boolean {
    const layout = readHeader(line, this.context);
    if (!layout) return false;
    this.table = { layout, readRow: createRowReader(layout, this.context), hasRows: false };
    return true;
  }

  private refuseHeader(): never {
    const { evaluator, file } = this.context;
    const line = this.titleLines.find(({ text }) => namesPart(text)) ?? this.titleLines[0];
    const names = quoteSome(evaluator.tests.map((test) => test.name));
    fail(
      'lot-no-header',
      `no header names a "part" column and a test of this program; the line is ${quote(line.text)}`,
      { file, line: line.number },
      `Title each column with its test's name or number: ${names}.`,
    );
  }

  private continueRecord(line: Line, table: Table): void {
    this.open.push(line);
    const text = this.open.map((open) => open.text).join('\n');
    const cells = splitCells(text, table.layout.delimiter);
    if (cells === 'unclosed' && this.open.length < MAX_RECORD_LINES) return;
    if (typeof cells === 'string' || cells.count !== table.layout.titles.length) {
      return this.abandonRecord(table);
    }
    const [first] = this.open.splice(0);
    this.takeRecord(cells, first, table);
  }

  private abandonRecord(table: Table): void {
    const [first, ...rest] = this.open.splice(0);
    this.takeBroken(first, table);
    for (const line of rest) this.push(line);
  }

  private takeBroken({ text, number }: Line, { layout, readRow }: Table): void {
    const cells = splitPlainCells(text.replaceAll('"', ''), layout.delimiter);
    this.context.onPart(readRow(cells, number, 'a quote is not closed at the end of its cell'));
  }

  private takeRecord(cells: Cells, line: Line, table: Table): void {
    const { titles, fields } = table.layout;
    if (cells.isBlankFrom(0) || isComment(cells, line, table.layout)) return;
    // Logs that were joined end to end repeat the header, perhaps with other columns.
    const key = Math.max(fields.part, 0);
    if (cells.textAt(key) === titles[key] && this.startTable(line)) return;
    const isFirst = !table.hasRows;
    table.hasRows = true;
    if (isFirst && isUnitRow(cells, table.layout)) return this.takeUnits(cells, line, table.layout);
    this.context.onPart(table.readRow(cells, line.number));
  }

  private takeUnits(cells: Cells, { number }: Line, { columns }: CsvLayout): void {
    for (const column of columns) {
      const unit = unitIn(cells.textAt(column.column));
      const place = { file: this.context.file, line: number };
      if (unit !== '') column.exponent = unitExponent(unit, column.test, place);
    }
  }
}

/** `# text`, unless it has a row's cells: `# 12` may be a part's id. */
function isComment(cells: Cells, { text }: Line, { titles }: CsvLayout): boolean {
  return text.startsWith('# ') && cells.count !== titles.length;
}

function isUnitRow(cells: Cells, { fields, columns }: CsvLayout): boolean {
  const units = columns.map(({ column }) => unitIn(cells.textAt(column)));
  return (
    /^(units?)?$/i.test(cells.textAt(fields.part)) &&
    columns.some(({ column }) => cells.textAt(column) !== '') &&
    units.every((unit, i) => unit === columns[i].test.unit || !('cause' in parseUnit(unit)))
  );
}

function unitIn(cell: string): string {
  return cell.replace(/^[([]|[)\]]$|^-$/g, '');
}
