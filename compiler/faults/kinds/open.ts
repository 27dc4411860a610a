import type { OpenRule } from '../../../schemas/spec/faults.js';
import { opensAt, type FaultKind } from '../fault-kind.js';
import { twoTerminalSites } from './two-terminal.js';

export const open: FaultKind<OpenRule> = (rule, binding) =>
  twoTerminalSites(rule, binding).flatMap((site) =>
    opensAt(`${site.name}:open`, site, 0, rule.resistance, rule.capacitance),
  );
