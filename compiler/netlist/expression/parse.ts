import { fail } from '../../../runtime/problems.js';
import { checkLimit } from '../limits.js';
import { type ProblemList, quote } from '../problem-list.js';
import type { Statement } from '../text/statements.js';
import { NUMBER, parseNumber, valueOfNumber } from './number.js';

/** Names are in lower case, except a probe's. Operators are calls, as is `?:`, under `if`. */
export type Expression =
  | number
  | { kind: 'name'; name: string }
  | { kind: 'call'; name: string; args: Expression[] }
  | { kind: 'probe'; of: 'v' | 'i'; names: string[] };

const PRECEDENCE: Record<string, number> = {
  '||': 1,
  '&&': 2,
  '==': 3,
  '!=': 3,
  '<': 4,
  '<=': 4,
  '>': 4,
  '>=': 4,
  '+': 5,
  '-': 5,
  '*': 6,
  '/': 6,
  '%': 6,
  '\\': 6,
  '**': 8,
  '^': 8,
};
const UNARY = 7;
const SPELLINGS: Record<string, string> = { '|': '||', '&': '&&', '<>': '!=', '=': '==' };
const CLOSERS: Record<string, string | undefined> = { '(': ')', '{': '}', "'": "'", '"': '"' };

const OPERATOR = /\*\*|\|\|?|&&?|[=!<>]=|<>|[-+*/%\\^<>=]/y;
const NAME = /[\p{L}_][\p{L}\d_.#$]*/uy;
const PROBE = /([vi])\s*\(((?:[^()]|\([^()]*\)){1,1000})\)/iy;
const SPACES = /\s*/y;

export function parseExpression(text: string, at: Statement, problems: ProblemList): Expression {
  return parseNumber(text, at, problems) ?? new Parser(text, at, problems).whole();
}

function call(name: string, ...args: Expression[]): Expression {
  return { kind: 'call', name, args };
}

class Parser {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly statement: Statement,
    private readonly problems: ProblemList,
  ) {}

  whole(): Expression {
    const expression = this.choice();
    if (this.peek() !== undefined) this.refuse('an operator');
    return expression;
  }

  private choice(): Expression {
    const condition = this.binary(0);
    if (!this.accept('?')) return condition;
    checkLimit('expressionDepth', ++this.depth, this.statement.place);
    const ifTrue = this.choice();
    this.expect(':');
    const ifFalse = this.choice();
    this.depth--;
    return call('if', condition, ifTrue, ifFalse);
  }

  /** Powers too group from the left, as they do in ngspice. */
  private binary(above: number): Expression {
    let left = this.operand(above);
    for (;;) {
      const start = this.at;
      const spelled = this.match(OPERATOR)?.[0] ?? '';
      const operator = SPELLINGS[spelled] ?? spelled;
      if (!(PRECEDENCE[operator] > above)) {
        this.at = start;
        return left;
      }
      left = call(operator, left, this.binary(PRECEDENCE[operator]));
    }
  }

  private operand(above: number): Expression {
    checkLimit('expressionDepth', ++this.depth, this.statement.place);
    const operand = this.signed(above) ?? this.bracketed() ?? this.atom();
    this.depth--;
    return operand;
  }

  private signed(above: number): Expression | undefined {
    const tightest = Math.max(above, UNARY);
    if (this.accept('+')) return this.binary(tightest);
    if (this.accept('!') || this.accept('~')) return call('!', this.binary(tightest));
    if (!this.accept('-')) return undefined;
    const startsWithNumber = /[\d.]/.test(this.peek() ?? '');
    const operand = this.binary(tightest);
    if (above > 0 && startsWithNumber && typeof operand !== 'number') {
      const message = `simulators differ on the minus before a power in ${quote(this.text)}`;
      fail('ambiguous-power', message, this.statement.place, 'Write (-a)**b or -(a**b).');
    }
    return call('negate', operand);
  }

  private bracketed(): Expression | undefined {
    const closer = CLOSERS[this.peek() ?? ''];
    if (closer === undefined) return undefined;
    this.at++;
    const inner = this.choice();
    this.expect(closer);
    return inner;
  }

  private atom(): Expression {
    const number = this.match(NUMBER);
    if (number) return valueOfNumber(number, this.statement, this.problems, true);
    const probe = this.match(PROBE);
    if (probe) {
      const names = probe[2]
        .replace(/["{}]/g, '')
        .trim()
        .split(/[\s,]+/);
      return { kind: 'probe', of: probe[1].toLowerCase() === 'v' ? 'v' : 'i', names };
    }
    const name = this.match(NAME)?.[0].toLowerCase() ?? this.refuse('a number or a name');
    if (!this.accept('(')) return { kind: 'name', name };
    const args: Expression[] = [];
    while (!this.accept(')')) {
      if (args.length > 0) this.expect(',');
      args.push(this.choice());
    }
    return { kind: 'call', name, args };
  }

  private peek(): string | undefined {
    SPACES.lastIndex = this.at;
    this.at += SPACES.exec(this.text)![0].length;
    return this.text[this.at];
  }

  private match(pattern: RegExp): RegExpExecArray | undefined {
    this.peek();
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text) ?? undefined;
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private accept(char: string): boolean {
    const found = this.peek() === char;
    if (found) this.at++;
    return found;
  }

  private expect(char: string): void {
    if (!this.accept(char)) this.refuse(`"${char}"`);
  }

  private refuse(expected: string): never {
    const rest = this.text.slice(this.at);
    const where = rest === '' ? 'at the end of' : `at ${quote(rest)} in`;
    const message = `expected ${expected} ${where} ${quote(this.text)}`;
    return fail('bad-expression', message, this.statement.place);
  }
}
