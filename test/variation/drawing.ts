import { buildVariation } from '../../compiler/variation/build-variation.js';
import { partsInBox } from '../../compiler/variation/parts.js';

export const PLACE = { file: 'spec.yaml', line: 4 };

/** Rules as a spec has them, such as `{ on: 'R1', by: '5%' }`, bound to a netlist. */
export function vary(netlist, rules, process) {
  const bound = rules.map(
    ({ on, model, param, parameter = 'value', by, distribution = 'normal' }) => {
      const site = netlist.sites.findIndex(({ name }) => name === on);
      const named = model ? { kind: 'model', model, parameter } : { kind: 'param', name: param };
      const target = on ? { kind: 'site', site, parameter } : named;
      const relative = typeof by === 'string';
      return {
        target,
        by: relative ? parseFloat(by) / 100 : by,
        relative,
        distribution,
        place: PLACE,
      };
    },
  );
  return buildVariation(netlist, bound, process && { ...process, place: PLACE });
}

export function knobNames({ knobs, circuit }) {
  return knobs.map(({ device, model, parameter }) => {
    const { name } = circuit.devices[device] ?? circuit.models[model];
    return parameter === 'value' ? name : `${name}:${parameter}`;
  });
}

/** The knobs of one part in the tolerance box, by name, to 12 digits. */
export function knobsAt(variation, positions) {
  const { values } = partsInBox(variation, positions, 1);
  return Object.fromEntries(
    knobNames(variation).map((name, k) => [name, Number(values[k].toPrecision(12))]),
  );
}

/** One knob's value in each part. */
export function column(variation, { values, count }, name) {
  const knob = knobNames(variation).indexOf(name);
  return Array.from({ length: count }, (_, part) => values[part * variation.knobs.length + knob]);
}
