import type { TransistorFaultType, TransistorRule } from '../../../schemas/spec/faults.js';
import type { Site, SiteKind } from '../../circuit/site.js';
import { opensAt, selectSites, shortsBetween, type FaultKind } from '../fault-kind.js';

interface Family {
  /** A letter for each pin, in SPICE's order. */
  pins: string;
  usual: TransistorFaultType[];
  others: TransistorFaultType[];
}

const FIELD_EFFECT: TransistorFaultType[] = [
  'd-open',
  's-open',
  'gd-short',
  'gs-short',
  'ds-short',
];

const FAMILIES: Partial<Record<SiteKind, Family>> = {
  mos: {
    pins: 'dgsb',
    usual: FIELD_EFFECT,
    others: ['g-open', 'db-short', 'gb-short', 'sb-short'],
  },
  jfet: { pins: 'dgs', usual: FIELD_EFFECT, others: ['g-open'] },
  bjt: {
    pins: 'cbe',
    usual: ['c-open', 'b-open', 'e-open', 'bc-short', 'be-short', 'ce-short'],
    others: [],
  },
};

export const transistor: FaultKind<TransistorRule> = (rule, binding) => {
  const { values } = binding;
  const sites = selectSites(
    rule,
    binding,
    ({ kind }) => kind in FAMILIES,
    'this kind is for transistors',
  );
  const asked = values.items(rule, 'types');
  for (const { value, place } of sites.length > 0 ? asked : []) {
    if (sites.some((site) => pinsOf(site, value))) continue;
    values.refuse('no-match', `none of these transistors can have a ${value}`, place);
  }
  return sites.flatMap((site) => {
    const types = asked.length > 0 ? asked.map(({ value }) => value) : FAMILIES[site.kind]?.usual;
    return (types ?? []).flatMap((type) => {
      const id = `${site.name}:${type}`;
      const pins = pinsOf(site, type);
      if (!pins) return [];
      if (pins.length === 1) return opensAt(id, site, pins[0], rule.openResistance);
      return shortsBetween(
        { id, site },
        [site.pins[pins[0]].node, site.pins[pins[1]].node],
        rule.resistance,
      );
    });
  });
};

/** The pins that a type names, where the transistor has them. */
function pinsOf(site: Site, type: TransistorFaultType): number[] | undefined {
  const family = FAMILIES[site.kind];
  if (!family || ![...family.usual, ...family.others].includes(type)) return undefined;
  const pins = [...type.split('-')[0]].map((letter) => family.pins.indexOf(letter));
  return pins.every((pin) => pin < site.pins.length) ? pins : undefined;
}
