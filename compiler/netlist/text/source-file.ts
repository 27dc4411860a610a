import { fail } from '../../../runtime/problems.js';
import type { Dialect } from '../netlist.js';
import { type ProblemList, quote } from '../problem-list.js';
import { detectDialect, refuseForeignText } from './dialect.js';
import { splitStatements, type Statement } from './statements.js';

export interface SourceFile {
  path: string;
  title: string;
  dialect: Dialect;
  /** Those outside any section. */
  statements: Statement[];
  /** By name, in lower case. */
  sections: Map<string, Statement[]>;
}

const OBEYED_ON_LINE_ONE = /^\s*\.(inc|include|lib|param|subckt|model|options?|global|control)\b/i;
const HARMLESS_AFTER_END = /^\.(end|ac|dc|tran|print|plot|save|meas)$/;
const LOOKS_LIKE_A_DEVICE = /^[rclvi]\S*\s+\S+\s+\S+\s+((dc|ac)\s+)?[-+]?[\d.{]\S*(\s+ac\s.*)?$/i;

/** The netlist itself has no `inherited` dialect, and only its first line is a title. */
export function splitSourceFile(
  text: string,
  path: string,
  named: Dialect | undefined,
  inherited: Dialect | undefined,
  problems: ProblemList,
): SourceFile {
  refuseForeignText(text, path);
  const dialect = named ?? detectDialect(text) ?? inherited ?? 'ngspice';
  const firstLine = text.split('\n', 1)[0];
  const hasTitle = inherited === undefined && !OBEYED_ON_LINE_ONE.test(firstLine);
  const title = hasTitle ? firstLine.trim() : '';
  if (LOOKS_LIKE_A_DEVICE.test(title)) {
    const message = `line 1 is the title, so ${quote(title)} is no part of the circuit`;
    const hint = 'If it is a device, put a title above it.';
    problems.warn('title-like-device', message, { file: path, line: 1 }, hint);
  }
  const all = splitStatements(hasTitle ? text.slice(firstLine.length) : text, path, dialect);
  const kept = inherited === undefined ? handleEnd(all, problems) : all;
  return { path, title: title.replace(/^(\.title\b|\*+)\s*/i, ''), dialect, ...bySection(kept) };
}

/** ngspice reads on past `.end`; the others stop there, and HSPICE's first run stops at `.alter`. */
function handleEnd(statements: Statement[], problems: ProblemList): Statement[] {
  const end = statements.findIndex(({ keyword }) => keyword === '.end' || keyword === '.alter');
  const next = statements.slice(end + 1).find(({ keyword }) => !HARMLESS_AFTER_END.test(keyword));
  if (end < 0 || !next) return statements;
  const { keyword, dialect } = statements[end];
  const readsOn = keyword === '.end' && dialect === 'ngspice';
  const fate = readsOn ? 'part of the circuit, as in ngspice' : 'left out';
  problems.warn('after-end', `the lines after ${keyword} are ${fate}`, next.place);
  return readsOn ? statements : statements.slice(0, end);
}

/** `.lib name` opens a section if an `.endl` comes before the next such line; else it is a file. */
function bySection(all: Statement[]): Pick<SourceFile, 'statements' | 'sections'> {
  const statements: Statement[] = [];
  const sections = new Map<string, Statement[]>();
  const openings: number[] = [];
  for (const statement of all) {
    if (statement.keyword !== '.endl') {
      if (opensSection(statement)) openings.push(statements.length);
      statements.push(statement);
      continue;
    }
    const start = openings.pop() ?? fail('stray-end', 'this .endl closes no .lib', statement.place);
    const [opening, ...body] = statements.splice(start);
    const name = argumentsOf(opening)[0].toLowerCase();
    if (!sections.has(name)) sections.set(name, body);
  }
  return { statements, sections };
}

function opensSection(statement: Statement): boolean {
  if (statement.keyword !== '.lib') return false;
  const words = argumentsOf(statement);
  return words.length === 1 && !/[/\\]|\.[a-z]+$/i.test(words[0]);
}

/** The words after the keyword, without their quotes. */
export function argumentsOf({ text, keyword }: Statement): string[] {
  const words = text.slice(keyword.length).matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g);
  return [...words].map((word) => word[1] ?? word[2] ?? word[3]);
}
