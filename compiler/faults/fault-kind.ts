import { fail } from '../../runtime/problems.js';
import { formatQuantity, formatWhole } from '../../runtime/text/format.js';
import type { Place } from '../../schemas/problem.js';
import type { OneOrMore } from '../../schemas/spec/values.js';
import type { Edit } from '../circuit/edit.js';
import type { Site } from '../circuit/site.js';
import type { Binding } from '../project/binding.js';

const MAX_FAULTS = 1_000_000;
const SHORT_OHMS = 1;
const OPEN_OHMS = 100e6;
const OPEN_FARADS = 1e-15;

/** A fault as one rule gives it, before exceptions, weights and the other rules are heard. */
export interface Defect {
  id: string;
  /** Tells apart defects with one id, and joins their ids where there are several. */
  variant?: string;
  /** The same for two ids that name one defect, as a bridge read from either end. */
  identity?: string;
  /** The part at fault, or else the names of the nodes. */
  site?: Site;
  nodes?: string[];
  edits: Edit[];
  excluded?: string;
}

export type FaultKind<Rule> = (rule: Rule, binding: Binding) => Defect[];

type Subject = Omit<Defect, 'edits'>;

/** The defect that joins two nodes, once for each resistance. */
export function shortsBetween(
  subject: Subject,
  nodes: [number, number],
  resistances: OneOrMore<number> = SHORT_OHMS,
): Defect[] {
  return [resistances].flat().map((resistance) => ({
    ...subject,
    variant: ohms(resistance),
    edits: [{ kind: 'connect', nodes, resistance }],
    ...(nodes[0] === nodes[1] && { excluded: 'it joins a node to itself' }),
  }));
}

/** The defect that cuts one pin of a part, once for each resistance. */
export function opensAt(
  id: string,
  site: Site,
  pin: number,
  resistances: OneOrMore<number> = OPEN_OHMS,
  capacitance = OPEN_FARADS,
): Defect[] {
  const { node, terminals } = site.pins[pin];
  const isIdle = site.pins.every((other) => other.node === node);
  const excluded =
    terminals.length === 0
      ? 'nothing is connected to that pin'
      : isIdle && 'all pins of the part are on one node';
  return [resistances].flat().map((resistance) => ({
    id,
    site,
    variant: ohms(resistance),
    edits: [{ kind: 'cut', terminals, resistance, capacitance }],
    ...(excluded && { excluded }),
  }));
}

/** The parts that a rule names, of those that `fits` accepts. */
export function selectSites(
  rule: { on: OneOrMore<string> },
  { values, names, sites }: Binding,
  fits: (site: Site) => boolean,
  need: string,
): Site[] {
  const fit = { test: (index: number) => fits(sites[index]), need };
  return names.sites.select(values.items(rule, 'on'), fit).map((index) => sites[index]);
}

export function checkFaultCount(count: number, place: Place): void {
  if (count <= MAX_FAULTS) return;
  const message = `the rules give more than ${formatWhole(MAX_FAULTS)} faults`;
  fail('too-many-faults', message, place, 'Narrow the patterns, or name the nodes to bridge.');
}

function ohms(resistance: number): string {
  return formatQuantity(resistance, 'ohm', 12).replace(' ', '');
}
