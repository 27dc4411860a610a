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

/** In PSpice and LTspice a `$` may start a node's name. */
const COMMENT_MARKS: Record<Dialect, RegExp> = {
  ngspice: /"[^"]*"|;|(?<=^|[\s,])\$(?!\{?\w+\}?\/)|(?<=^|\s)\/\//g,
  hspice: /"[^"]*"|;|(?<=^|[\s,\d'])\$|(?<=^|\s)\/\//g,
  pspice: /"[^"]*"|;|(?<=^|\s)\$(?=\s|$)/g,
  ltspice: /"[^"]*"|;|(?<=^|\s)\$(?=\s|$)/g,
};

/** Splits a file. `.control` blocks are dropped, as are `*#` commands with the other comments. */
export function splitStatements(text: string, file: string, dialect: Dialect): Statement[] {
  const statements: Statement[] = [];
  let control: Place | undefined;
  let continued = false;
  for (const [index, raw] of text.split('\n').entries()) {
    const line = cleanLine(raw, dialect);
    if (line === '') continue;
    if (control) {
      if (/^\.endc\b/i.test(line)) control = undefined;
      continue;
    }
    const body = line.endsWith('\\') ? line.replace(/\\\\?$/, '') : line;
    const last = statements.at(-1);
    if (last && (continued || line[0] === '+')) last.text += ` ${body.replace(/^\+/, '')}`;
    else if (/^\.control\b/i.test(line)) control = { file, line: index + 1 };
    else {
      const keyword = /^\.\w+|^[^\s(,]*/.exec(body)![0].toLowerCase();
      statements.push({ text: body, keyword, place: { file, line: index + 1 }, dialect });
    }
    continued = body !== line;
  }
  if (control) fail('unclosed-control', 'this .control has no .endc', control, 'Add .endc.');
  return statements;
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
