import { basename } from 'node:path';
import { formatCount, formatWhole } from '../../../runtime/text/format.js';
import type { Problem } from '../../../schemas/problem.js';
import { type Content, el, type Markup } from './markup.js';

export interface Section {
  id: string;
  title: string;
  body: Content;
}

export function paragraph(...content: Content[]): Markup {
  return el('p', {}, content);
}

export function heading(...content: Content[]): Markup {
  return el('h3', {}, content);
}

export function note(...content: Content[]): Markup {
  return el('p', { class: 'note' }, content);
}

/** A name from the user's files. */
export function name(text: string): Markup {
  return el('code', {}, text);
}

/** Names with commas between them, and at most `most` of them. */
export function names(all: readonly string[], most = 40): Content {
  if (all.length === 0) return 'none';
  const shown = all.slice(0, most).map((text, i) => [i > 0 && ', ', name(text)]);
  return [shown, all.length > most && ` and ${formatWhole(all.length - most)} more`];
}

/** Says how many of something a plot or a table leaves out. */
export function leftOut(shown: number, all: number, noun: string, where: string): Content {
  return (
    shown < all && note(`This shows ${formatWhole(shown)} of ${formatCount(all, noun)}. ${where}`)
  );
}

export function tag(text: string, tone = text): Markup {
  return el('span', { class: `tag ${tone}` }, text);
}

/** A column's title. A number's is given as `{ number: title }`, and aligns to the right. */
export type Column = string | { number: string };

export function table(columns: readonly Column[], rows: readonly Content[][]): Markup {
  const classes = columns.map((column) => (typeof column === 'string' ? undefined : 'number'));
  const titles = columns.map((column, c) =>
    el(
      'th',
      { scope: 'col', class: classes[c] },
      typeof column === 'string' ? column : column.number,
    ),
  );
  const rowOf = (cells: Content[]): Markup =>
    el(
      'tr',
      {},
      cells.map((cell, c) => el('td', { class: classes[c] }, cell)),
    );
  const head = el('thead', {}, el('tr', {}, titles));
  return el(
    'div',
    { class: 'scroll' },
    el('table', { class: columns.length <= 3 && 'narrow' }, head, el('tbody', {}, rows.map(rowOf))),
  );
}

/** Labelled facts. One that is false or undefined is left out. */
export function facts(rows: readonly ([string, Content] | false | undefined)[]): Markup {
  return el(
    'dl',
    {},
    rows.map((row) => row && [el('dt', {}, row[0]), el('dd', {}, row[1])]),
  );
}

/** One of the answers on the first screen. */
export function answer(question: string, figure: string, ...details: Content[]): Markup {
  return el(
    'div',
    { class: 'answer' },
    el('h2', {}, question),
    el('p', { class: 'figure' }, figure),
    details.map((detail) => detail && paragraph(detail)),
  );
}

export function answers(...all: Markup[]): Markup {
  return el('div', { class: 'answers' }, all);
}

export type Alert = Pick<Problem, 'severity' | 'message' | 'place' | 'hint'>;

export function alerts(all: readonly Alert[]): Content {
  const itemOf = ({ severity, message, place, hint }: Alert): Markup =>
    el(
      'li',
      { class: severity },
      el('strong', {}, severity === 'error' ? 'Error: ' : 'Warning: '),
      message,
      place?.line !== undefined && ` (${basename(place.file)}, line ${place.line})`,
      '. ',
      hint,
    );
  return all.length > 0 && el('ul', { class: 'alerts' }, all.map(itemOf));
}
