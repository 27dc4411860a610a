import { fail } from '../../runtime/problems.js';
import type { Context } from './context.js';
import { nominalOf } from './expression/term.js';
import { quote } from './problem-list.js';
import type { Scope } from './scope.js';
import { Cursor } from './text/cursor.js';
import type { Statement } from './text/statements.js';

/** The options that change results. The rest only steer a simulator's output or effort. */
const NUMERIC_OPTIONS = new Set(
  (
    'reltol abstol vntol chgtol trtol gmin pivtol pivrel itl1 itl2 itl4 maxord temp tnom scale ' +
    'rshunt cshunt rseries defl defw defad defas wnflag'
  ).split(' '),
);

/** Analyses, output and notes: the spec says what is run, so these change nothing. */
const BENCH_COMMANDS = new Set(
  (
    'end title op ac dc tran noise tf sens pz disto four fft sp pss net print plot probe probe64 ' +
    'save meas measure width watch graph backanno protect prot unprotect unprot csparam wave ' +
    'savebias autoconverge biaschk lprint'
  )
    .split(' ')
    .map((name) => `.${name}`),
);
const SWEEPS = /^\.(step|mc|wcase|data|enddata|loadbias|distribution)$/;

/** A number on a dot line. */
export function numberOn(
  statement: Statement,
  text: string,
  scope: Scope,
  context: Context,
): number {
  const setting = { scope, statement, owner: scope.path, subject: statement.keyword };
  return nominalOf(context.fixed(text, setting));
}

/** Applies the dot lines that must be known before any device is read. */
export function applySettings(scope: Scope, context: Context): void {
  for (const statement of scope.blocks.flatMap((block) => block.commands)) {
    const { keyword, place } = statement;
    context.problems.attempt(() => {
      if (/^\.opt(ions?)?$/.test(keyword)) applyOptions(statement, scope, context);
      else if (keyword === '.temp') applyTemperature(statement, scope, context);
      else if (keyword === '.global') {
        for (const name of new Cursor(statement).names())
          context.draft.globals.add(name.toLowerCase());
      } else if (SWEEPS.test(keyword)) {
        const hint = 'Give tolerances and conditions in the spec.';
        context.problems.warn('ignored-command', `${keyword} is not run`, place, hint);
      } else if (!BENCH_COMMANDS.has(keyword) && keyword !== '.ic' && keyword !== '.nodeset') {
        const hint = 'If the circuit does not depend on it, make it a comment with *.';
        fail('unsupported', `${quote(keyword)} is not a statement that can be read`, place, hint);
      }
    });
  }
}

function applyOptions(statement: Statement, scope: Scope, context: Context): void {
  const { options } = context.draft;
  for (const { name = '', text } of new Cursor(statement).fields()) {
    if (name === 'method' && /^(gear|trap)/i.test(text))
      options.method = text.slice(0, 4).toLowerCase();
    else if (name === 'scalm' && numberOn(statement, text, scope, context) !== 1) {
      fail('unsupported', 'option scalm cannot be simulated', statement.place, 'Scale the models.');
    } else if (NUMERIC_OPTIONS.has(name)) {
      options[name] = context.constant(text, { scope, statement, owner: '', subject: name });
    }
  }
}

function applyTemperature(statement: Statement, scope: Scope, context: Context): void {
  const [first, second] = new Cursor(statement).fields().filter(({ text }) => text !== '=');
  if (!first) fail('bad-command', '.temp gives no temperature', statement.place);
  const temp = context.constant(first.text, { scope, statement, owner: '', subject: 'temp' });
  context.draft.options.temp = temp;
  if (!second) return;
  const hint = 'List the temperatures under a stimulus in the spec.';
  context.problems.warn('ignored-command', `only ${temp} C is used`, statement.place, hint);
}

/** Applies `.ic` and `.nodeset`, once the scope's nodes exist. */
export function applyStartingVoltages(scope: Scope, context: Context): void {
  const { draft, problems } = context;
  for (const statement of scope.blocks.flatMap((block) => block.commands)) {
    const { keyword, place } = statement;
    if (keyword !== '.ic' && keyword !== '.nodeset') continue;
    const list = keyword === '.ic' ? draft.initialConditions : draft.nodesets;
    const cursor = new Cursor(statement);
    while (!cursor.done) {
      const name = cursor.take(/v\s*\(\s*([^\s,=]+?)\s*\)\s*(=|\s)/iy)?.[1];
      const node = name === undefined ? undefined : scope.findNode(name);
      if (node === undefined) {
        const cause =
          name === undefined ? 'only v(node)=value is read' : `there is no node ${quote(name)}`;
        problems.warn('ignored-command', `a part of this ${keyword} is left out: ${cause}`, place);
        if (name === undefined && !cursor.take(/[^=]*=/y)) break;
      }
      const text = cursor.expression(false);
      if (node) list.push({ node, volts: numberOn(statement, text, scope, context) });
    }
  }
}
