import { parsePlainNumber } from './plain-number.js';

/** What a spreadsheet would run as a formula, or a text that our apostrophe would make so. */
const NEEDS_APOSTROPHE = /^'*[=+\-@\t\r]/;

/** A quote opens a cell and the text ends inside it, or more than spaces follow its end. */
export type QuoteTrouble = 'unclosed' | 'misplaced';

/** A record's cells as places in one text, so that a number is read without a string of its own. */
export class Cells {
  readonly count: number;

  /** Cell `i` lies between `bounds[i]` and `bounds[i + 1]`. */
  constructor(
    private readonly text: string,
    private readonly bounds: number[],
  ) {
    this.count = bounds.length - 1;
  }

  /** The cell without the spaces around it, or our apostrophe. Empty where there is no such cell. */
  textAt(column: number): string {
    if (column < 0 || column >= this.count) return '';
    const text = this.text.slice(this.bounds[column] + 1, this.bounds[column + 1]).trim();
    return text.startsWith("'") && NEEDS_APOSTROPHE.test(text) ? text.slice(1) : text;
  }

  /** NaN unless the cell is a plain number and nothing else. */
  numberAt(column: number, mark: string): number {
    return parsePlainNumber(this.text, mark, this.bounds[column] + 1, this.bounds[column + 1]);
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, column) => this.textAt(column));
  }

  isBlankFrom(first: number): boolean {
    for (let column = first; column < this.count; column++) {
      if (this.textAt(column) !== '') return false;
    }
    return true;
  }
}

/** The cells of one record, quoted as in RFC 4180. */
export function splitCells(text: string, delimiter: string): Cells | QuoteTrouble {
  if (!text.includes('"')) return splitPlainCells(text, delimiter);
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
  const bounds = [-1];
  cells.forEach((cell, column) => bounds.push(bounds[column] + cell.length + 1));
  return new Cells(cells.join(delimiter), bounds);
}

export function splitPlainCells(text: string, delimiter: string): Cells {
  const bounds = [-1];
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1)) {
    bounds.push(at);
  }
  bounds.push(text.length);
  return new Cells(text, bounds);
}

/** A cell that stays text in a spreadsheet. */
export function formatTextCell(text: string): string {
  const inert = NEEDS_APOSTROPHE.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^ | $/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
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
