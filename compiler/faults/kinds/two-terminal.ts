import type { OneOrMore } from '../../../schemas/spec/values.js';
import type { Site } from '../../circuit/site.js';
import type { Binding } from '../../project/binding.js';
import { isPassive } from '../../project/site-parameters.js';
import { selectSites } from '../fault-kind.js';

/** The parts that can be open or shorted as a whole. */
export function twoTerminalSites(rule: { on: OneOrMore<string> }, binding: Binding): Site[] {
  const need = 'this kind is for resistors, capacitors, inductors and diodes';
  return selectSites(rule, binding, (site) => isPassive(site) || site.kind === 'diode', need);
}
