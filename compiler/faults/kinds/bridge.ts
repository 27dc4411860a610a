import type { BridgeRule } from '../../../schemas/spec/faults.js';
import type { Binding } from '../../project/binding.js';
import { isPassive } from '../../project/site-parameters.js';
import { checkFaultCount, shortsBetween, type FaultKind } from '../fault-kind.js';
import { selectNodes } from './nodes.js';

export const bridge: FaultKind<BridgeRule> = (rule, binding) => {
  const { values, circuit } = binding;
  const nodes = selectNodes(rule, binding);
  checkFaultCount((nodes.length * (nodes.length - 1)) / 2, values.placeOf(rule));
  const joined = rule.nodes === undefined ? joinedPairs(binding) : new Set();
  return nodes.flatMap((first, index) =>
    nodes.slice(index + 1).flatMap((second) => {
      const identity = pairKey(first, second);
      if (joined.has(identity)) return [];
      const names = [circuit.nodes[first].name, circuit.nodes[second].name];
      const subject = { id: `bridge:${names.join(':')}`, identity, nodes: names };
      return shortsBetween(subject, [first, second], rule.resistance);
    }),
  );
};

/** A bridge across a two-terminal part is that part's short. */
function joinedPairs({ sites }: Binding): Set<string> {
  const parts = sites.filter((site) => site.pins.length === 2 || isPassive(site));
  return new Set(parts.map(({ pins }) => pairKey(pins[0].node, pins[1].node)));
}

function pairKey(a: number, b: number): string {
  return `bridge ${Math.min(a, b)} ${Math.max(a, b)}`;
}
