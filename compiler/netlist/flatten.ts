import { AtecError, fail } from '../../runtime/problems.js';
import { formatCount } from '../../runtime/text/format.js';
import { suggestName } from '../../runtime/text/suggest.js';
import { type Block, readPorts, type Subcircuit, warnIfRedefined } from './blocks.js';
import { applySettings, applyStartingVoltages } from './commands.js';
import type { Context } from './context.js';
import { Line } from './devices/line.js';
import { readDevice } from './devices/readers.js';
import type { Element } from './draft.js';
import { checkLimit } from './limits.js';
import { ModelShelf } from './models.js';
import { quote } from './problem-list.js';
import { Scope } from './scope.js';
import { Cursor } from './text/cursor.js';

/** Adds the branch that each `.if` takes to the scope's blocks. */
function takeBranches(scope: Scope, context: Context): void {
  const given = new Map(scope.values);
  // The list grows as it is walked, so a branch's own .if is reached too.
  for (const block of scope.blocks) {
    for (const branches of block.choices) {
      const taken = branches.find(({ condition: { text, statement } }) => {
        const setting = { scope, statement, owner: scope.path, subject: 'a condition' };
        return context.constant(text, setting) !== 0;
      });
      if (!taken) continue;
      scope.blocks.push(taken.body);
      if (taken.body.params.size === 0) continue;
      for (const name of scope.values.keys()) if (!given.has(name)) scope.values.delete(name);
    }
  }
}

/** Reads every device of a scope, and of the instances within it, into the draft. */
export class Flattener {
  private readonly models: ModelShelf;
  private readonly sizes = new Map<Block, number>();

  constructor(private readonly context: Context) {
    this.models = new ModelShelf(context);
  }

  flatten(scope: Scope): Element[] {
    const elements: Element[] = [];
    takeBranches(scope, this.context);
    const mistakes = scope.blocks.flatMap((block) => block.mistakes);
    if (mistakes.length > 0) throw new AtecError(mistakes);
    applySettings(scope, this.context);
    for (const statement of scope.blocks.flatMap((block) => block.devices)) {
      this.context.problems.attempt(() => {
        const line = new Line(statement, scope, this.context, this.models);
        this.context.draft.addElement(line.element);
        if (line.element.letter === 'X') this.readInstance(line);
        else readDevice(line);
        elements.push(line.element);
      });
    }
    this.context.problems.attempt(() => applyStartingVoltages(scope, this.context));
    return elements;
  }

  private readInstance(line: Line): void {
    const { scope, element, statement } = line;
    const { nodes, name } = readCall(line.cursor);
    const key = name?.toLowerCase() ?? line.refuse('bad-device', 'names no subcircuit');
    const home = scope.homeOf(key, 'subcircuits') ?? refuseSubcircuit(name!, line);
    const subcircuit = home.find('subcircuits', key)!;
    warnIfRedefined(subcircuit.name, subcircuit.statement, this.context.problems);
    const inner = new Scope(this.context.draft, subcircuit.body, element.name, scope, home, key);
    checkLimit('subcircuitDepth', inner.depth, statement.place);
    checkLimit('devices', this.leastSize(subcircuit, home, []), statement.place);
    connectPorts(line, subcircuit, nodes, inner);
    this.passParameters(line, subcircuit, inner);
    element.instance = { subcircuit, elements: this.flatten(inner) };
  }

  /** `m` makes copies, unless the subcircuit declares an `m` of its own. */
  private passParameters(line: Line, subcircuit: Subcircuit, inner: Scope): void {
    inner.multiplier = line.scope.multiplier;
    for (const field of line.cursor.fields(true)) {
      const name = field.name ?? line.refuseWord(field);
      const isDeclared = subcircuit.body.params.has(name);
      if (name === 'm' && !isDeclared) {
        inner.multiplier = line.parameters([field]).get('m') ?? 1;
        continue;
      }
      if (!isDeclared) {
        const cause = `sets ${quote(name)}, which subcircuit ${subcircuit.name} does not declare`;
        line.warn('undeclared-parameter', cause, suggestName(name, subcircuit.body.params.keys()));
      }
      inner.given.set(name, { text: field.text, statement: line.statement });
    }
    for (const [name, { text }] of inner.given) {
      if (!belongsToCaller(line, name, text, inner)) continue;
      const term = line.value(text, { subject: name });
      inner.values.set(name, this.context.hooks.parameter?.(inner.path, name, term) ?? term);
    }
  }

  /** Counted on the definitions, so that a billion devices are refused before the first is made. */
  private leastSize({ body, statement }: Subcircuit, home: Scope, open: Block[]): number {
    const known = this.sizes.get(body);
    if (known !== undefined) return known;
    if (open.includes(body)) {
      fail('subcircuit-cycle', 'this subcircuit contains itself', statement.place);
    }
    checkLimit('subcircuitDepth', open.length, statement.place);
    let size = body.devices.length;
    for (const device of body.devices.filter(({ keyword }) => keyword[0] === 'x')) {
      const key = readCall(new Cursor(device)).name?.toLowerCase() ?? '';
      const called =
        body.subcircuits.get(key) ?? home.homeOf(key, 'subcircuits')?.find('subcircuits', key);
      if (called) size += this.leastSize(called, home, [...open, body]);
    }
    this.sizes.set(body, size);
    return size;
  }
}

/** The subcircuit's name is the last word before the parameters; CDL puts a `/` before it. */
function readCall(cursor: Cursor): { nodes: string[]; name?: string } {
  const nodes = readPorts(cursor);
  const name = nodes.pop();
  if (nodes.at(-1) === '/') nodes.pop();
  return { nodes, name };
}

/**
 * ngspice works out an instance's parameters inside it, which xschem's `ad='w/nf'` relies on.
 * The other simulators look at the caller's first.
 */
function belongsToCaller(line: Line, own: string, text: string, inner: Scope): boolean {
  const names = text.toLowerCase().match(/\b[a-z_]\w*/g) ?? [];
  const inside = names.filter((name) => name !== own && inner.definitionOf(name));
  if (line.statement.dialect !== 'ngspice') return inside.every((name) => line.scope.sees(name));
  const hidden = inside.find((name) => !inner.given.has(name) && line.scope.sees(name));
  if (hidden === undefined) return false;
  const cause = `sets ${own} from the subcircuit's own ${hidden}, as ngspice does, not the caller's`;
  line.warn('hidden-parameter', cause, 'Rename one of the two, or name the dialect.');
  return false;
}

function connectPorts(line: Line, subcircuit: Subcircuit, nodes: string[], inner: Scope): void {
  const { name, ports } = subcircuit;
  if (nodes.length !== ports.length) {
    const cause = `has ${formatCount(nodes.length, 'node')}, but subcircuit ${name} has`;
    line.refuse('wrong-ports', `${cause} ${ports.length}`, `Its ports: ${ports.join(' ')}`);
  }
  for (const [index, wire] of line.connect(nodes).entries()) {
    const port = ports[index].toLowerCase();
    if (inner.ports.has(port)) {
      line.warn('repeated-port', `calls ${name}, which lists ${port} twice; the first one holds`);
      continue;
    }
    const isShadowed = inner.isGlobal(port) && wire.node !== line.context.draft.findNode(port);
    // Only a port named gnd keeps its wire, since vendors' models mean it to.
    if (!isShadowed || port === 'gnd') inner.ports.set(port, wire);
    if (!isShadowed) continue;
    const fate = port === 'gnd' ? 'stays so here, but ngspice alone grounds it' : 'the global wins';
    const cause = `wires port ${port} of ${name} to ${nodes[index]}: ${fate}`;
    line.warn('global-port', cause, 'Rename the port.');
  }
}

function refuseSubcircuit(name: string, { scope, statement }: Line): never {
  const hint =
    suggestName(name, scope.namesOf('subcircuits')) ??
    'Add an .include or a .lib line for the file that has it.';
  return fail('unknown-subcircuit', `there is no subcircuit ${quote(name)}`, statement.place, hint);
}
