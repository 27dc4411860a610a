import { fail } from '../../../runtime/problems.js';
import { KEYWORD, type Statement } from './statements.js';

/** A bare word, or `name=text` with the name in lower case. */
export interface Field {
  name?: string;
  text: string;
}

const SEPARATORS = /[\s,()]*/y;
const SPACES = /\s*/y;
const NAME_AND_EQUALS = /([^\s,(){}'"=]+)\s*=(?!=)\s*/y;
const OPERATORS = '+-*/^%<>=!&|?:';

/** Reads a statement from left to right. What a bracket means depends on what is asked for. */
export class Cursor {
  private at: number;
  private readonly text: string;

  /** It starts after the keyword. */
  constructor(private readonly statement: Statement) {
    this.text = statement.text;
    this.at = KEYWORD.exec(this.text)![0].length;
  }

  get keywordAsSpelled(): string {
    return KEYWORD.exec(this.text)![0];
  }

  get done(): boolean {
    this.match(SEPARATORS);
    return this.at >= this.text.length;
  }

  /** Takes what a sticky pattern matches next, separators aside. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    const start = this.at;
    const found = this.done ? undefined : this.match(pattern);
    if (!found) this.at = start;
    return found;
  }

  /** A node's or a model's name, which may hold brackets, as `Net-(R1-Pad1)` does. */
  name(): string | undefined {
    return this.done || this.seesAssignment() ? undefined : this.scan(true) || undefined;
  }

  /** One word, or one expression in braces, though the next follows it without a space. */
  bracketed(): string {
    return this.take(/\{[^{}]*\}/y)?.[0] ?? (this.done ? '' : this.scan(true));
  }

  /** The words of a list in brackets, such as the `(0 0, 1 1m)` after `table=`. */
  wordsOf(list: string): string[] {
    if (list[0] !== '(') return [list];
    return new Cursor({ ...this.statement, text: list }).fields().map(({ text }) => text);
  }

  /** Every name up to the first `name=`. */
  names(): string[] {
    const names: string[] = [];
    for (let name = this.name(); name !== undefined; name = this.name()) names.push(name);
    return names;
  }

  /** The rest of the line. Where it is `loose`, `a=1 -2` is one expression, not a list. */
  fields(loose = false): Field[] {
    const fields: Field[] = [];
    while (!this.done) {
      const name = this.match(NAME_AND_EQUALS)?.[1].toLowerCase();
      if (name === undefined) fields.push({ text: this.scan(false) || this.text[this.at++] });
      else fields.push({ name, text: this.expression(loose) });
    }
    return fields;
  }

  /** An expression, with or without braces, which goes on past a space next to an operator. */
  expression(loose: boolean): string {
    this.match(SPACES);
    const start = this.at;
    for (;;) {
      const before = this.at;
      this.scan(true, '');
      const end = this.at;
      this.match(SPACES);
      if (end > before && this.goesOn(this.text[end - 1], loose)) continue;
      this.at = end;
      return this.text.slice(start, end).trim();
    }
  }

  private goesOn(last: string, loose: boolean): boolean {
    const next = this.text[this.at];
    if (next === undefined || next === ',' || next === ')') return false;
    if (OPERATORS.includes(last) && last !== '%') return true;
    if (next === '(') return loose;
    if (next !== '+' && next !== '-') return OPERATORS.includes(next);
    return loose || /\s/.test(this.text[this.at + 1] ?? '');
  }

  private seesAssignment(): boolean {
    NAME_AND_EQUALS.lastIndex = this.at;
    return NAME_AND_EQUALS.test(this.text);
  }

  private match(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text) ?? undefined;
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** Up to a separator outside braces and quotes and, if they `nest`, round brackets. */
  private scan(nest: boolean, stop = '='): string {
    const { text } = this;
    const start = this.at;
    let depth = 0;
    for (; this.at < text.length; this.at++) {
      const char = text[this.at];
      if (char === '{' || (char === '(' && (nest || depth > 0))) depth++;
      else if (depth > 0) depth -= char === '}' || char === ')' ? 1 : 0;
      else if ((char === "'" || char === '"') && (stop === '' || this.at === start)) {
        this.at = text.indexOf(char, this.at + 1);
        if (this.at < 0) this.refuseUnclosed('quote');
      } else if (char === stop || /[\s,()]/.test(char)) break;
    }
    if (depth > 0) this.refuseUnclosed('bracket');
    return text.slice(start, this.at);
  }

  private refuseUnclosed(what: string): never {
    return fail('unclosed-bracket', `a ${what} on this line is never closed`, this.statement.place);
  }
}
