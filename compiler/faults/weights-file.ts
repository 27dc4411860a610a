import { parse } from 'csv-parse/sync';
import { fail } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Place } from '../../schemas/problem.js';
import type { Fault } from '../project/project.js';
import { isWildcard, patternMatcher } from '../spec/patterns.js';
import type { SpecValues } from '../spec/spec-values.js';

/** A file for another circuit would give one for each row. */
const MAX_ERRORS = 50;
const DELIMITERS = [',', ';', '\t', '|'];
const ID_HEADER = /^(id|fault|fault[ _-]?id)$/i;
const WEIGHT_HEADER = /^weights?$/i;

interface Row {
  cells: string[];
  place: Place;
}

interface Table {
  rows: Row[];
  header: string[];
  delimiter: string;
}

/** A row names a fault, a part for all its faults, or a pattern of ids. A later row holds. */
export function applyWeights(
  faults: Fault[],
  text: string,
  file: string,
  values: SpecValues,
): void {
  const table = readTable(text, file);
  const [idColumn, weightColumn] = [ID_HEADER, WEIGHT_HEADER].map((name) =>
    table.header.findIndex((cell) => name.test(cell)),
  );
  const find = faultFinder(faults);
  const hasDecimalComma =
    table.delimiter !== ',' && table.rows.some(({ cells }) => cells[weightColumn]?.includes(','));
  if (table.rows.length === 0)
    fail('bad-weights', 'the weights have a header, but no rows', { file });
  const problemsBefore = values.problems.length;
  for (const { cells, place } of table.rows) {
    if (values.problems.length - problemsBefore >= MAX_ERRORS) break;
    const [id = '', written = ''] = [cells[idColumn], cells[weightColumn]];
    const found = find(id);
    if (found.length === 0) {
      const hint = suggestName(
        id.slice(0, 100),
        faults.map((fault) => fault.id),
      );
      values.refuse('no-match', `"${id}" matches no fault`, place, hint);
    }
    if (
      cells.slice(table.header.length).some(Boolean) ||
      (hasDecimalComma && written.includes('.'))
    ) {
      const message = 'this row is ambiguous: a comma or a point in it has two meanings';
      values.refuse(
        'ambiguous-number',
        message,
        place,
        'Write each weight with a decimal point, and nothing between the thousands.',
      );
      continue;
    }
    const weight = values.quantity(
      { value: hasDecimalComma ? written.replace(',', '.') : written, place },
      ['', '%'],
    );
    if (weight && weight.value < 0)
      values.refuse('out-of-range', 'a weight must be at least 0', place);
    for (const fault of found) fault.weight = weight?.value ?? 1;
  }
}

function faultFinder(faults: Fault[]): (name: string) => Fault[] {
  const byName = new Map<string, Fault[]>();
  for (const fault of faults) {
    // Without its resistance, an id stands for the fault at each of them.
    for (const name of new Set([
      fault.id,
      fault.id.replace(/@[^@:]*ohm$/, ''),
      fault.site ?? fault.id,
    ])) {
      const known = byName.get(name.toLowerCase());
      if (known) known.push(fault);
      else byName.set(name.toLowerCase(), [fault]);
    }
  }
  return (name) => {
    if (!isWildcard(name)) return byName.get(name.toLowerCase()) ?? [];
    const matches = patternMatcher(name);
    return faults.filter(({ id }) => matches(id));
  };
}

/** The delimiter is the one that shows a header; whatever stands above that is a title. */
function readTable(text: string, file: string): Table {
  for (const delimiter of DELIMITERS) {
    const rows = readRows(text, file, delimiter);
    const start = rows.findIndex(({ cells }) =>
      [ID_HEADER, WEIGHT_HEADER].every((name) => cells.some((cell) => name.test(cell))),
    );
    if (start >= 0) return { header: rows[start].cells, rows: rows.slice(start + 1), delimiter };
  }
  return fail('bad-weights', 'the weights need a header with the columns "id" and "weight"', {
    file,
  });
}

function readRows(text: string, file: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  try {
    parse(text, {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      on_record(record: string[], { lines }) {
        const cells = record.map((cell) => cell.trim());
        if (cells.some(Boolean) && !cells[0].startsWith('#'))
          rows.push({ cells, place: { file, line: lines } });
        return null;
      },
    });
  } catch (cause) {
    fail('bad-weights', `bad CSV: ${(cause as Error).message}`, { file });
  }
  return rows;
}
