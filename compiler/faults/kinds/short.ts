import type { ShortRule } from '../../../schemas/spec/faults.js';
import { shortsBetween, type FaultKind } from '../fault-kind.js';
import { twoTerminalSites } from './two-terminal.js';

export const short: FaultKind<ShortRule> = (rule, binding) =>
  twoTerminalSites(rule, binding).flatMap((site) => {
    const [plus, minus] = site.pins;
    return shortsBetween(
      { id: `${site.name}:short`, site },
      [plus.node, minus.node],
      rule.resistance,
    );
  });
