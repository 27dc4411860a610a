import type { Causes } from '../evaluator/part-values.js';
import { MISSING } from '../evaluator/readings.js';
import { formatCount } from '../text/format.js';
import { isBlank, readTextCell } from './csv-cells.js';
import type { CsvLayout } from './csv-header.js';
import { findDecimalMark, readNumberCell, type DecimalMark } from './csv-numbers.js';
import { checksumError, toSite, type LoggedPart, type LotContext } from './lot-reader.js';

/** Turns the cells of one row into a part. With `trouble`, the cells only give the part's id. */
export type RowReader = (cells: string[], line: number, trouble?: string) => LoggedPart;

export function createRowReader(layout: CsvLayout, { evaluator, file }: LotContext): RowReader {
  const { fields, columns, delimiter, titles } = layout;
  const width = titles.findLastIndex((title) => title !== '') + 1;
  const values = new Float64Array(evaluator.tests.length);
  let mark: DecimalMark | undefined;

  function countError(cells: string[]): string | undefined {
    if (cells.length === width) return undefined;
    // A spare cell is let through only where the header has one too, or a decimal comma could
    // shift the readings into an empty last column.
    if (cells.length > width && cells.slice(width).every(isBlank)) {
      if (cells.length === titles.length || !isBlank(cells[width - 1])) return undefined;
    }
    return `the row has ${formatCount(cells.length, 'cell')}, where the header has ${width}`;
  }

  function loggedError(cells: string[], line: number): string | undefined {
    const checksum = field(cells, fields.checksum);
    const mismatch = checksumError(checksum, evaluator.program, { file, line });
    if (mismatch || field(cells, fields.verdict).toLowerCase() !== 'error') return mismatch;
    return field(cells, fields.errors) || 'it was logged with the verdict "error"';
  }

  function readValues(cells: string[]): Causes | undefined {
    mark ??= findDecimalMark(columns.map(({ column }) => cells[column]));
    let causes: Causes | undefined;
    for (const column of columns) {
      const value = readNumberCell(cells[column.column], column, mark, delimiter);
      if (typeof value === 'string') (causes ??= new Map()).set(column.index, value);
      values[column.index] = typeof value === 'string' ? NaN : value;
    }
    return causes;
  }

  return (cells, line, trouble) => {
    values.fill(MISSING);
    const broken = trouble ?? countError(cells);
    const error = broken ?? loggedError(cells, line);
    const id = field(cells, fields.part);
    const site = field(cells, fields.site);
    const [lot, wafer] = [field(cells, fields.lot), field(cells, fields.wafer)];
    return {
      part: id || `line ${line}`,
      values,
      causes: broken ? undefined : readValues(cells),
      errors: error ? [error] : undefined,
      line,
      site: site === '' || broken ? undefined : toSite(Number(site)),
      wafer: (lot && wafer ? `${lot}/${wafer}` : lot || wafer) || undefined,
      isNew: id === '',
    };
  };
}

function field(cells: string[], column: number): string {
  return column >= 0 && column < cells.length ? readTextCell(cells[column]) : '';
}
