import type { Problem } from '../../schemas/problem.js';
import type { Spec } from '../../schemas/spec/spec.js';
import { checkYaml, type PlaceOf } from './read-yaml.js';

/** Sections whose entries stand each by itself. */
const COLLECTIONS = new Set<unknown>(['tolerances', 'faults', 'stimuli', 'performances']);
const BROKEN = Symbol('broken');

type Holder = Record<string | number, unknown>;

/**
 * The spec without its broken entries and sections, so that the rest can still be checked against
 * the netlist. With no error among `problems`, it is whole.
 */
export function readSpec(
  text: string,
  file: string,
): { spec: Partial<Spec>; placeOf: PlaceOf; problems: Problem[] } {
  const { value, refused, placeOf, problems } = checkYaml(text, file, 'spec');
  const spec = (value instanceof Object && !Array.isArray(value) ? value : {}) as Holder;
  for (const [section, entry] of refused) {
    if (entry === undefined || !COLLECTIONS.has(section)) delete spec[section];
    else if (spec[section]) (spec[section] as Holder)[entry] = BROKEN;
  }
  for (const [section, entries] of Object.entries(spec)) {
    if (!COLLECTIONS.has(section)) continue;
    if (Array.isArray(entries)) spec[section] = entries.filter((entry) => entry !== BROKEN);
    else dropBroken(entries as Holder);
  }
  return { spec, placeOf, problems };
}

function dropBroken(entries: Holder): void {
  for (const [name, entry] of Object.entries(entries)) if (entry === BROKEN) delete entries[name];
}
