import { fail } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';
import { readBlocks } from './blocks.js';
import { Context } from './context.js';
import { Draft, type Element } from './draft.js';
import type { Hooks } from './expression/evaluate.js';
import { Flattener } from './flatten.js';
import type { Netlist } from './netlist.js';
import { ProblemList, quote } from './problem-list.js';
import { Scope } from './scope.js';
import { type Listing, readListing } from './text/includes.js';

export interface Elaboration {
  listing: Listing;
  context: Context;
  top: Scope;
  elements: Element[];
}

/** From files to flat devices. `sections` picks other sections for the listing's library calls. */
export function elaborate(
  origin: Netlist['origin'],
  hooks: Hooks = {},
  sections?: Map<number, string>,
): Elaboration {
  const problems = new ProblemList();
  const listing = readListing(origin, problems, sections);
  const body = readBlocks(listing.statements, problems);
  const draft = new Draft();
  const context = new Context(draft, problems, hooks);
  const top = new Scope(draft, body);
  for (const [name, value] of Object.entries(origin.options.params ?? {})) {
    const key = name.toLowerCase();
    if (!body.params.has(key)) {
      const message = `the netlist has no .param ${quote(name)}`;
      fail(
        'unknown-parameter',
        message,
        origin.options.wantedAt,
        suggestName(name, body.params.keys()),
      );
    }
    top.values.set(key, hooks.parameter?.('', key, value) ?? value);
  }
  const elements = new Flattener(context).flatten(top);
  problems.throwErrors();
  draft.resolveReferences(problems);
  checkNodes(context, origin.path);
  problems.throwErrors();
  return { listing, context, top, elements };
}

function checkNodes({ draft, problems }: Context, file: string): void {
  if (draft.devices.length === 0) {
    const hint = 'If it only defines a subcircuit, add an instance of it with its supplies.';
    fail('empty-netlist', 'the netlist has no devices', { file }, hint);
  }
  const wired = new Uint8Array(draft.nodes.length);
  for (const { kind, nodes } of draft.devices) {
    // The controlling pins of a source or a switch carry no current.
    for (const node of 'EGS'.includes(kind) ? nodes.slice(0, 2) : nodes) wired[node] = 1;
  }
  if (!wired[0]) {
    const hint = 'Name the reference node 0 or gnd.';
    fail('no-ground', 'nothing in the netlist is connected to ground', { file }, hint);
  }
  for (const [node, place] of draft.sensed) {
    problems.attempt(() => {
      if (wired[node]) return;
      const { name } = draft.nodes[node];
      const known = draft.nodes.filter((_, index) => wired[index]).map((other) => other.name);
      const message = `nothing is connected to node ${quote(name)}, which this line reads`;
      fail('unknown-node', message, place, suggestName(name, known));
    });
  }
}
