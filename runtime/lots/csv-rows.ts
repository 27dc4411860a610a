import type { Causes } from '../evaluator/part-values.js';
import { MISSING } from '../evaluator/readings.js';
import { warning } from '../problems.js';
import { formatCount } from '../text/format.js';
import type { Cells } from './csv-cells.js';
import type { CsvLayout } from './csv-header.js';
import { findDecimalMark, readNumberCell, type DecimalMark } from './csv-numbers.js';
import { checksumError, quote, toSite, type LoggedPart, type LotContext } from './lot-reader.js';

const SUMMARY_ROW = /^(?:total|sum|mean|average|median|stdev)$/i;

/** Turns the cells of one row into a part. With `trouble`, the cells only give the part's id. */
export type RowReader = (cells: Cells, line: number, trouble?: string) => LoggedPart;

export function createRowReader(layout: CsvLayout, context: LotContext): RowReader {
  const { evaluator, file, onWarning } = context;
  const { fields, columns, delimiter, titles } = layout;
  const width = titles.findLastIndex((title) => title !== '') + 1;
  const values = new Float64Array(evaluator.tests.length);
  let mark: DecimalMark | undefined;

  function countError(cells: Cells): string | undefined {
    if (cells.count === width) return undefined;
    if (cells.count > width && cells.isBlankFrom(width)) return undefined;
    return `the row has ${formatCount(cells.count, 'cell')}, where the header has ${width}`;
  }

  function loggedError(cells: Cells, line: number): string | undefined {
    const checksum = cells.textAt(fields.checksum);
    const mismatch = checksumError(checksum, evaluator.program, { file, line });
    if (mismatch || cells.textAt(fields.verdict).toLowerCase() !== 'error') return mismatch;
    return cells.textAt(fields.errors) || 'it was logged with the verdict "error"';
  }

  function readValues(cells: Cells): Causes | undefined {
    mark ??= findDecimalMark(columns.map(({ column }) => cells.textAt(column)));
    let causes: Causes | undefined;
    for (const column of columns) {
      const value = readNumberCell(cells, column, mark, delimiter);
      if (typeof value === 'string') (causes ??= new Map()).set(column.index, value);
      values[column.index] = typeof value === 'string' ? NaN : value;
    }
    return causes;
  }

  return (cells, line, trouble) => {
    values.fill(MISSING);
    const broken = trouble ?? countError(cells);
    const error = broken ?? loggedError(cells, line);
    const id = cells.textAt(fields.part);
    if (SUMMARY_ROW.test(id)) {
      const message = `${quote(id)} counts as a part, though its row may only sum up the others`;
      onWarning(warning('lot-summary-row', message, { file, line }, 'Remove such rows.'));
    }
    const site = cells.textAt(fields.site);
    const lot = cells.textAt(fields.lot);
    const wafer = cells.textAt(fields.wafer);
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
