import type { InputFiles } from '../project/input-files.js';
import { elaborate } from './elaborate.js';
import { readHints } from './hints.js';
import type { Netlist, NetlistOptions } from './netlist.js';
import { settleCircuit } from './settle.js';
import { findSites } from './sites.js';

/** Reads a SPICE netlist with all that it includes, flattens it and works out every parameter. */
export function readNetlist(
  path: string,
  inputs: InputFiles,
  options: NetlistOptions = {},
): Netlist {
  const origin = { path, inputs, options, files: new Map() };
  const modelNames = new Set<string>();
  const { listing, context, top, elements } = elaborate(origin, {
    model: (name) => modelNames.add(name),
  });
  const circuit = settleCircuit(listing.title, context.draft);
  return {
    circuit,
    ...findSites(elements, circuit, origin),
    dialect: listing.dialect,
    modelNames: [...modelNames],
    params: [...new Set(top.namesOf('params'))],
    hints: readHints(top, context),
    warnings: context.problems.warnings,
    origin,
  };
}
