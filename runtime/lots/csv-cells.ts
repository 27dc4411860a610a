/** What a spreadsheet would run as a formula, or a text that our apostrophe would make so. */
const NEEDS_APOSTROPHE = /^'*[=+\-@\t\r]/;

/** A quote opens a cell and the text ends inside it, or more than spaces follow its end. */
export type QuoteTrouble = 'unclosed' | 'misplaced';

/** The cells of one record, quoted as in RFC 4180. */
export function splitCells(text: string, delimiter: string): string[] | QuoteTrouble {
  if (!text.includes('"')) return text.split(delimiter);
  const cells: string[] = [];
  for (let start = 0; start <= text.length;) {
    const open = skipSpaces(text, start);
    let end: number;
    if (text[open] === '"') {
      const close = closingQuote(text, open);
      if (close < 0) return 'unclosed';
      end = skipSpaces(text, close + 1);
      if (end < text.length && text[end] !== delimiter) return 'misplaced';
      cells.push(text.slice(open + 1, close).replaceAll('""', '"'));
    } else {
      end = text.indexOf(delimiter, start);
      if (end < 0) end = text.length;
      cells.push(text.slice(start, end));
    }
    start = end + 1;
  }
  return cells;
}

/** A cell that stays text in a spreadsheet. */
export function formatTextCell(text: string): string {
  const inert = NEEDS_APOSTROPHE.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^ | $/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Undoes `formatTextCell`'s apostrophe, and drops the spaces around a cell. */
export function readTextCell(cell: string): string {
  const text = cell.trim();
  return text[0] === "'" && NEEDS_APOSTROPHE.test(text) ? text.slice(1) : text;
}

export function isBlank(cell: string): boolean {
  return cell.trim() === '';
}

function skipSpaces(text: string, start: number): number {
  let index = start;
  while (text[index] === ' ') index++;
  return index;
}

function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  return close;
}
