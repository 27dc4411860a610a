import { fail, formatPlace } from '../../runtime/problems.js';
import type { Problem } from '../../schemas/problem.js';
import { checkLimit, isRecoverable } from './limits.js';
import { type ProblemList, quote } from './problem-list.js';
import { Cursor } from './text/cursor.js';
import type { Statement } from './text/statements.js';

/** The top level, a subcircuit's body or a branch of an `.if`. Keys are in lower case. */
export interface Block {
  params: Map<string, Definition>;
  functions: Map<string, Definition & { args: string[] }>;
  /** A bin, such as `nch.3`, stands under its own name and among the `bins` of `nch`. */
  models: Map<string, Statement>;
  bins: Map<string, Statement[]>;
  subcircuits: Map<string, Subcircuit>;
  devices: Statement[];
  /** Each `.if`, as its branches. */
  choices: Branch[][];
  /** Every other dot statement. */
  commands: Statement[];
  /** They count only if the block is used, since a library holds much that is not. */
  mistakes: Problem[];
}

/** It is parsed only when it is used. */
export interface Definition {
  text: string;
  statement: Statement;
}

export interface Subcircuit {
  name: string;
  ports: string[];
  body: Block;
  statement: Statement;
}

export interface Branch {
  condition: Definition;
  body: Block;
}

interface Opening {
  statement: Statement;
  body: Block;
  branches?: Branch[];
}

const ASSIGNED_NAME = /([^\s,(){}'"=]+)(?:\s*\(([^()]*)\))?\s*=?/y;

/** Sorts statements into nested blocks, and works nothing out. */
export function readBlocks(statements: Statement[], problems: ProblemList): Block {
  const top = emptyBlock();
  const open: Opening[] = [];
  for (const statement of statements) {
    const block = open.at(-1)?.body ?? top;
    if (!changeNesting(statement, block, open)) {
      keepMistakes(block, () => addStatement(statement, block, problems));
    }
    checkLimit('subcircuitDepth', open.length, statement.place);
  }
  const unclosed = open.pop();
  if (unclosed) {
    const [opener, closer] = unclosed.branches ? ['.if', '.endif'] : ['.subckt', '.ends'];
    fail('unclosed-block', `this ${opener} has no ${closer}`, unclosed.statement.place);
  }
  return top;
}

function keepMistakes(block: Block, step: () => void): void {
  try {
    step();
  } catch (cause) {
    if (!isRecoverable(cause)) throw cause;
    block.mistakes.push(...cause.problems);
  }
}

function emptyBlock(): Block {
  return {
    params: new Map(),
    functions: new Map(),
    models: new Map(),
    bins: new Map(),
    subcircuits: new Map(),
    devices: [],
    choices: [],
    commands: [],
    mistakes: [],
  };
}

function changeNesting(statement: Statement, block: Block, open: Opening[]): boolean {
  const { keyword, place } = statement;
  const close = (isChoice: boolean): Opening => {
    const opening = open.pop();
    if (opening && (opening.branches !== undefined) === isChoice) return opening;
    return fail('stray-end', `this ${keyword} has no ${isChoice ? '.if' : '.subckt'}`, place);
  };
  const branch = (branches: Branch[]): void => {
    const text = keyword === '.else' ? '1' : statement.text.slice(keyword.length).trim();
    const body = emptyBlock();
    branches.push({ condition: { text, statement }, body });
    open.push({ statement, body, branches });
  };
  if (keyword === '.subckt' || keyword === '.macro') {
    open.push({ statement, body: addSubcircuit(statement, block) });
  } else if (keyword === '.ends' || keyword === '.eom') close(false);
  else if (keyword === '.if') branch(block.choices[block.choices.push([]) - 1]);
  else if (keyword === '.elseif' || keyword === '.else') branch(close(true).branches!);
  else if (keyword === '.endif') close(true);
  else return false;
  return true;
}

function addSubcircuit(statement: Statement, block: Block): Block {
  const cursor = new Cursor(statement);
  const name = cursor.take(/[^\s(,]+/y)?.[0];
  if (!name) fail('bad-subcircuit', 'this .subckt has no name', statement.place);
  const ports = readPorts(cursor);
  const body = emptyBlock();
  keepMistakes(body, () => addDefinitions(cursor, statement, body));
  const earlier = block.subcircuits.get(name.toLowerCase())?.statement;
  if (!earlier) block.subcircuits.set(name.toLowerCase(), { name, ports, body, statement });
  else if (earlier !== statement) earlier.redefinedAt ??= statement.place;
  return body;
}

/** The names on a `.subckt` or an `X` line, up to its parameters. */
export function readPorts(cursor: Cursor): string[] {
  const names: string[] = [];
  while (!cursor.take(/params?\s*:/iy)) {
    const name = cursor.name();
    if (name === undefined) break;
    names.push(name);
  }
  return names;
}

function addStatement(statement: Statement, block: Block, problems: ProblemList): void {
  const { keyword } = statement;
  if (keyword[0] !== '.') block.devices.push(statement);
  else if (keyword === '.model') addModel(statement, block);
  else if (/^\.(params?|parameters?|func)$/.test(keyword)) {
    const added = addDefinitions(new Cursor(statement), statement, block);
    const spaced = added.find((text) => /^[^{'"(\s]+\s+\S/.test(text));
    if (spaced === undefined || added.length < 2 || statement.dialect !== 'ngspice') return;
    const message = `all of ${quote(spaced)} is used, though ngspice may stop at its first space`;
    problems.warn('unquoted-expression', message, statement.place, 'Put it in braces.');
  } else block.commands.push(statement);
}

/** The last definition of a name holds, even for the uses above it. Gives the texts it added. */
function addDefinitions(cursor: Cursor, statement: Statement, block: Block): string[] {
  const added: string[] = [];
  while (!cursor.done) {
    const [, name, args] = cursor.take(ASSIGNED_NAME) ?? [];
    const text = name === undefined ? '' : cursor.expression(true);
    // LTspice and .func leave the = out.
    if (text === '' || (text.includes('=') && !/[{('"]|[=!<>]=/.test(text))) {
      const message = `expected name=value ${name ? `at ${quote(name)}` : 'on this line'}`;
      fail('bad-parameter', message, statement.place);
    }
    const key = name!.toLowerCase();
    const names = args?.toLowerCase().match(/[^\s,]+/g) ?? [];
    if (args === undefined) block.params.set(key, { text, statement });
    else block.functions.set(key, { text, statement, args: names });
    added.push(text);
  }
  return added;
}

/** The first model of a name holds, as in ngspice. */
function addModel(statement: Statement, block: Block): void {
  const name = modelNameOf(statement).toLowerCase();
  const earlier = block.models.get(name);
  if (earlier) {
    if (earlier.text !== statement.text) earlier.redefinedAt ??= statement.place;
    return;
  }
  block.models.set(name, statement);
  const family = /^(.+)\.\d+$/.exec(name)?.[1];
  if (family === undefined) return;
  if (!block.bins.has(family)) block.bins.set(family, []);
  block.bins.get(family)!.push(statement);
}

export function modelNameOf({ text, place }: Statement): string {
  return /^\S+\s+([^\s(]+)/.exec(text)?.[1] ?? fail('bad-model', 'this .model has no name', place);
}

export function warnIfRedefined(name: string, first: Statement, problems: ProblemList): void {
  if (!first.redefinedAt) return;
  const message = `${quote(name)} is defined again; the one at ${formatPlace(first.place)} holds`;
  problems.warn('defined-twice', message, first.redefinedAt);
}
