import { fail } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Context } from './context.js';
import { quote } from './problem-list.js';

const SUPPLY = /\.([ad]?v(dd|ss|cc|ee|pwr|gnd)[^.]*|[^.]+!)$/i;

/** Refuses a circuit without a ground, and a formula that reads a node that is not there. */
export function checkNodes({ draft, problems }: Context, file: string): void {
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
  warnOfLocalSupplies({ draft, problems });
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

/** A subcircuit that uses `vdd` without a port or `.global` has a node of its own, and no power. */
function warnOfLocalSupplies({ draft, problems }: Pick<Context, 'draft' | 'problems'>): void {
  const suspects = new Map<number, string>();
  draft.nodes.forEach(({ name, depth }, node) => {
    const supply = depth > 0 ? SUPPLY.exec(name)?.[1] : undefined;
    if (supply !== undefined && draft.findNode(supply) !== undefined) suspects.set(node, supply);
  });
  for (const { kind, nodes } of draft.devices) {
    if ('VEHB'.includes(kind)) nodes.slice(0, 2).forEach((node) => suspects.delete(node));
  }
  for (const { nodes, place } of draft.devices) {
    for (const node of nodes.filter((candidate) => suspects.has(candidate))) {
      const supply = suspects.get(node);
      const message = `${supply} here is the subcircuit's own node, not the top level's`;
      problems.warn(
        'local-supply',
        message,
        place,
        `Add it to the ports, or add .global ${supply}.`,
      );
      suspects.delete(node);
    }
  }
}
