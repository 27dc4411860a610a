import { fail } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';
import { readBlocks } from './blocks.js';
import { checkNodes } from './check-nodes.js';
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
  const draft = new Draft(listing.dialect);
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
