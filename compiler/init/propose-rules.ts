import type { Site } from '../circuit/site.js';
import { groupBy } from '../lists.js';
import type { Netlist } from '../netlist/netlist.js';
import { hasParameter, isPassive } from '../project/site-parameters.js';
import { patternMatcher } from '../spec/patterns.js';
import { thermalNodes } from './thermal-nodes.js';
import { oneOrList } from './yaml-text.js';

const PART_TOLERANCES = { resistor: '1%', capacitor: '2%', inductor: '2%' };
const MODEL_TOLERANCES = [
  { types: /^(nmos|pmos|vdmos|njf|pjf)$/, parameter: 'vto', by: '30mV' },
  { types: /^(nmos|pmos)$/, parameter: 'vth0', by: '30mV' },
  { types: /^(npn|pnp)$/, parameter: 'bf', by: '20%' },
];
/** Past so many patterns, one that crosses levels is easier to read. */
const MANY_PATTERNS = 6;
/** Keeps a first compile in SPICE short. */
const MOST_FAULTS = 150;

const isTransistor = ({ kind }: Site): boolean => ['mos', 'bjt', 'jfet'].includes(kind);
const isTwoTerminal = (site: Site): boolean => isPassive(site) || site.kind === 'diode';
const parentOf = (name: string): string => name.slice(0, name.lastIndexOf('.') + 1);

/** The lines under `tolerances`. */
export function proposeTolerances(netlist: Netlist): string[] {
  const own = ownSites(netlist);
  const parts = Object.entries(PART_TOLERANCES).flatMap(([kind, by]) => {
    const on = patternsFor(
      own.filter((site) => site.kind === kind),
      netlist.sites,
    );
    return on ? `  - { on: ${on}, by: ${by} }` : [];
  });
  const inUse = own.flatMap(({ devices }) =>
    devices.flatMap((device) => netlist.circuit.devices[device].model ?? []),
  );
  const models = [...new Set(inUse)].map((model) => netlist.circuit.models[model]);
  const spreads = MODEL_TOLERANCES.flatMap(({ types, parameter, by }) => {
    const fitting = models.filter(
      (model) => types.test(model.type) && parameter in model.parameters,
    );
    const names = netlist.modelNames.filter((name) =>
      fitting.some((model) => `.${model.name}.`.includes(`.${name}.`)),
    );
    return names.length > 0
      ? `  - { model: ${oneOrList(names)}, parameter: ${parameter}, by: ${by} }`
      : [];
  });
  // A model that works out its own threshold has none to vary.
  const sized = own.filter(
    (site) => site.kind === 'mos' && hasParameter(netlist.circuit, site, 'w'),
  );
  const widths = spreads.length === 0 && patternsFor(sized, netlist.sites);
  return [...parts, ...(widths ? [`  - { on: ${widths}, parameter: w, by: 2% }`] : spreads)];
}

/** The `faults` section, and `sampling` where they are many. */
export function proposeFaults(netlist: Netlist, isLinear: boolean): string[] {
  const own = ownSites(netlist);
  const on = (fits: (site: Site) => boolean): string | undefined =>
    patternsFor(own.filter(fits), netlist.sites.filter(fits));
  const [transistors, passives, parts] = [isTransistor, isPassive, isTwoTerminal].map(on);
  const count = roughFaultCount(netlist);
  return [
    'faults:',
    transistors && `  - { kind: transistor, on: ${transistors} }`,
    parts && `  - { kind: open, on: ${parts} }`,
    parts && `  - { kind: short, on: ${parts} }`,
    passives &&
      `  ${transistors ? '# ' : ''}- { kind: deviation, on: ${passives}, by: [-20%, +20%] }`,
    `  ${count > 0 ? '# ' : ''}- { kind: bridge }`,
    !isLinear &&
      count > 2 * MOST_FAULTS &&
      `sampling: { faults: ${MOST_FAULTS} } # A quick first look. Remove it to simulate them all.`,
  ].filter((line) => typeof line === 'string');
}

export function roughFaultCount(netlist: Netlist): number {
  const own = ownSites(netlist);
  return 6 * own.filter(isTransistor).length + 2 * own.filter(isTwoTerminal).length;
}

/** The parts of the design: not those of a macromodel, which has controlled sources. */
function ownSites({ sites, circuit }: Netlist): Site[] {
  const isControlled = ({ devices }: Site): boolean =>
    devices.some((device) => 'EFGHB'.includes(circuit.devices[device].kind));
  const models = new Set(
    sites
      .filter((site) => site.kind !== 'resistor' && !isTransistor(site) && isControlled(site))
      .map(({ name }) => parentOf(name)),
  );
  const thermal = thermalNodes(circuit);
  const own = sites
    .filter(({ name }) => parentOf(name) === '' || !models.has(parentOf(name)))
    .filter(({ pins }) => !pins.slice(0, 2).some(({ node }) => thermal.has(node)));
  return own.some((site) => isTransistor(site) || isTwoTerminal(site)) ? own : sites;
}

/** Few patterns that match all of `wanted`, and nothing else of `among`. */
function patternsFor(wanted: Site[], among: Site[]): string | undefined {
  if (wanted.length === 0) return undefined;
  const isWanted = new Set(wanted);
  const unwanted = among.filter((site) => !isWanted.has(site));
  const groups = groupBy(wanted, (site) => `${parentOf(site.name)}${stemOf(site)}*`);
  const patterns = [...groups].flatMap(([pattern, sites]) => {
    const choices = [
      ...(groups.size > MANY_PATTERNS ? [`**.${stemOf(sites[0])}*`] : []),
      ...(sites.length > 1 ? [pattern] : []),
    ];
    const isExact = (choice: string): boolean => {
      const matches = patternMatcher(choice);
      return !unwanted.some(({ name }) => matches(name));
    };
    return choices.find(isExact) ?? sites.map(({ name }) => name);
  });
  return oneOrList([...new Set(patterns)]);
}

/** The letter that names the kind of part, after the X of a wrapped one. */
function stemOf({ name }: Site): string {
  return /^(x[a-z]|.)/i.exec(name.slice(parentOf(name).length))?.[0].toUpperCase() ?? '';
}
