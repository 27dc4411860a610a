import { fail } from '../../../runtime/problems.js';
import type { Place } from '../../../schemas/problem.js';
import type { Dialect } from '../netlist.js';

/** One logical line: continuations joined, comments gone. */
export interface Statement {
  text: string;
  /** The first word, in lower case: `.model`, or a device's name. */
  keyword: string;
  place: Place;
  dialect: Dialect;
  /** Of a model or a subcircuit: where its name is defined a second time. */
  redefinedAt?: Place;
}

export const KEYWORD = /^\.\w+|^[^\s(,]*/;

/** In PSpice and LTspice a `$` may start a node's name. */
const COMMENT_MARKS: Record<Dialect, RegExp> = {
  ngspice: /"[^"]*"|;|(?<=^|[\s,])\$(?!\{?\w+\}?\/)|(?<=^|\s)\/\//g,
  hspice: /"[^"]*"|;|(?<=^|[\s,\d'])\$|(?<=^|\s)\/\//g,
  pspice: /"[^"]*"|;|(?<=^|\s)\$(?=\s|$)/g,
  ltspice: /"[^"]*"|;|(?<=^|\s)\$(?=\s|$)/g,
};

/** What a dropped block opens and closes with. PSpice's aliases only label its plots. */
const DROPPED_BLOCKS: Record<string, string | undefined> = {
  '.control': '.endc',
  '.aliases': '.endaliases',
};
const BENCH_IN_CONTROL = /^(ac|dc|tran|print|plot|save|meas)$/;

/**
 * Splits a file. A `.control` block is dropped, as are `*#` commands with the other comments. Its
 * analyses stay as dot lines, which are never run either but hint at how the circuit is used.
 */
export function splitStatements(text: string, file: string, dialect: Dialect): Statement[] {
  const statements: Statement[] = [];
  let dropped: Statement | undefined;
  let last: Statement | undefined;
  let continued = false;
  for (const [index, raw] of text.split('\n').entries()) {
    const line = cleanLine(raw, dialect);
    if (line === '') continue;
    const body = line.endsWith('\\') ? line.slice(0, line.endsWith('\\\\') ? -2 : -1).trim() : line;
    if (last && (continued || line[0] === '+')) last.text += ` ${body.replace(/^\+/, '')}`;
    else if (body !== '') {
      const keyword = KEYWORD.exec(body)![0].toLowerCase();
      last = { text: body, keyword, place: { file, line: index + 1 }, dialect };
      if (!dropped && keyword[0] === '.' && DROPPED_BLOCKS[keyword]) dropped = last;
      else if (!dropped) statements.push(last);
      else if (keyword === DROPPED_BLOCKS[dropped.keyword]) dropped = undefined;
      else if (BENCH_IN_CONTROL.test(keyword)) {
        statements.push({ ...last, text: `.${body}`, keyword: `.${keyword}` });
      }
    }
    continued = !dropped && body !== line;
  }
  if (!dropped) return statements;
  const message = `this ${dropped.keyword} has no ${DROPPED_BLOCKS[dropped.keyword]}`;
  return fail('unclosed-block', message, dropped.place);
}

function cleanLine(raw: string, dialect: Dialect): string {
  // Old vendor files end in the Ctrl-Z of DOS.
  const line = raw.replaceAll('\x1a', '').trim();
  if (line[0] === '*' || line[0] === '#') return '';
  if (!/[;$/]/.test(line)) return line;
  for (const mark of line.matchAll(COMMENT_MARKS[dialect])) {
    if (mark[0][0] !== '"') return line.slice(0, mark.index).trimEnd();
  }
  return line;
}
