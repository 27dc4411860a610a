import type { BridgeRule, StuckRule } from '../../../schemas/spec/faults.js';
import type { Binding } from '../../project/binding.js';
import { isWildcard } from '../../spec/patterns.js';

/** The nodes that a rule names, or else the top-level ones. Only its own name gives a `spared` node. */
export function selectNodes(
  rule: BridgeRule | StuckRule,
  { values, names, circuit }: Binding,
  spared = [0],
): number[] {
  if (rule.on !== undefined && rule.nodes !== undefined)
    values.oneKeyOf(rule, ['on', 'nodes'], 'a rule');
  const patterns = [...values.items(rule, 'nodes'), ...values.items(rule, 'on')];
  const named = new Set(
    patterns
      .filter(({ value }) => !isWildcard(value))
      .map(({ value }) => names.nodes.lookUp(value)),
  );
  const nodes =
    patterns.length > 0
      ? names.nodes.select(patterns)
      : [...circuit.nodes.keys()].filter((node) => circuit.nodes[node].depth === 0);
  return nodes.filter((node) => named.has(node) || !spared.includes(node));
}
