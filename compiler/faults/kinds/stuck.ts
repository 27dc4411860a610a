import type { StuckRule } from '../../../schemas/spec/faults.js';
import type { Binding } from '../../project/binding.js';
import { shortsBetween, type FaultKind } from '../fault-kind.js';
import { selectNodes } from './nodes.js';

export const stuck: FaultKind<StuckRule> = (rule, binding) => {
  const states = [rule.at ?? [0, 1]].flat();
  const rails = findRails(rule, states.includes(1), binding);
  if (!rails) return [];
  return selectNodes(rule, binding, [0, ...rails]).flatMap((node) => {
    const { name } = binding.circuit.nodes[node];
    return states.flatMap((state) =>
      shortsBetween(
        { id: `stuck:${name}:${state}`, nodes: [name] },
        [node, rails[state]],
        rule.resistance,
      ),
    );
  });
};

/** The nodes of the low and the high rail. */
function findRails(rule: StuckRule, needsHigh: boolean, binding: Binding): number[] | undefined {
  const { values, names } = binding;
  const byLevel = [...supplyLevels(binding)].sort((a, b) => a[1] - b[1]).map(([node]) => node);
  const [low, high] = (['low', 'high'] as const).map((key) => {
    const [named] = values.items(rule.rails ?? {}, key);
    return named ? names.nodes.find(named) : byLevel.at(key === 'low' ? 0 : -1);
  });
  if (low === undefined || high === undefined) return undefined;
  if (low !== high || !needsHigh) return [low, high];
  const hint = 'Name their nodes: rails: { low: 0, high: vdd }.';
  return values.refuse(
    'no-rails',
    'a stuck node needs two rails, and the supplies give only one',
    values.placeOf(rule),
    hint,
  );
}

/** Ground, and each node that supplies hold at another level, also where they are stacked. */
function supplyLevels({ sources, circuit }: Binding): Map<number, number> {
  const supplies = sources.filter(
    ({ kind, role, level }) => kind === 'voltage' && role === 'supply' && level !== 0,
  );
  const levels = new Map([[0, 0]]);
  for (const [node, volts] of levels) {
    for (const { device, level } of supplies) {
      const [plus, minus] = circuit.devices[device].nodes;
      if (minus === node && !levels.has(plus)) levels.set(plus, volts + level);
      if (plus === node && !levels.has(minus)) levels.set(minus, volts - level);
    }
  }
  return levels;
}
