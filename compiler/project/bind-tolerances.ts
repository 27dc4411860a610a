import type { ProcessSpec, ToleranceSpec } from '../../schemas/spec/variation.js';
import type { Netlist } from '../netlist/netlist.js';
import { NameIndex } from '../spec/name-index.js';
import type { SpecValues } from '../spec/spec-values.js';
import type { ProcessSpread, ToleranceRule, ToleranceTarget } from '../variation/variation.js';
import type { Binding } from './binding.js';
import { hasParameter, parameterUnit } from './site-parameters.js';

/** One rule for each number that varies. A later rule of the spec replaces an earlier one. */
export function bindTolerances(
  binding: Binding,
  netlist: Netlist,
  specs: ToleranceSpec[],
): ToleranceRule[] {
  const { values } = binding;
  const indexes = {
    on: binding.names.sites,
    model: new NameIndex(values, 'model in use', netlist.modelNames, () => true),
    param: new NameIndex(values, 'top-level .param', netlist.params),
  };
  const rules = new Map<string, ToleranceRule>();
  for (const spec of specs) {
    const key = values.oneKeyOf(spec, ['on', 'model', 'param'], 'a tolerance');
    if (!key) continue;
    for (const target of findTargets(binding, spec, key, indexes[key])) {
      const spread = readSpread(binding, spec, target);
      if (!spread) break;
      const { distribution = 'normal' } = spec;
      rules.set(JSON.stringify(target), {
        target,
        ...spread,
        distribution,
        place: values.placeOf(spec),
      });
    }
  }
  return [...rules.values()].filter(({ by }) => by > 0);
}

function findTargets(
  { values, circuit, sites }: Binding,
  spec: ToleranceSpec,
  key: 'on' | 'model' | 'param',
  index: NameIndex,
): ToleranceTarget[] {
  const parameter = spec.parameter?.toLowerCase() ?? 'value';
  const has = (site: number): boolean => hasParameter(circuit, sites[site], parameter);
  const fit = { test: has, need: 'none has a value of its own: name a "parameter"' };
  const left = new Set(index.select(values.items(spec, 'except')));
  const found = index
    .select(values.items(spec, key), key === 'on' && parameter === 'value' ? fit : undefined)
    .filter((item) => !left.has(item));
  if (key === 'on') {
    // A parameter that no part spells out may still have a default.
    return (found.some(has) ? found.filter(has) : found).map((site) => ({
      kind: 'site',
      site,
      parameter,
    }));
  }
  if (key === 'model' && spec.parameter === undefined) {
    values.refuse(
      'missing-key',
      'a tolerance on a model needs the key "parameter"',
      values.placeOf(spec),
    );
    return [];
  }
  if (key === 'model')
    return found.map((item) => ({ kind: 'model', model: index.names[item], parameter }));
  if (spec.parameter !== undefined) values.oneKeyOf(spec, ['param', 'parameter'], 'a tolerance');
  return found.map((item) => ({ kind: 'param', name: index.names[item] }));
}

function readSpread(
  { values, circuit, sites }: Binding,
  spec: ToleranceSpec,
  target: ToleranceTarget,
): { by: number; relative: boolean } | undefined {
  const [item] = values.items(spec, 'by');
  const device =
    target.kind === 'site' ? circuit.devices[sites[target.site].devices[0]] : undefined;
  const unit = target.kind === 'param' ? undefined : parameterUnit(target.parameter, device);
  const amount = values.quantity(item, unit === undefined ? undefined : ['%', unit]);
  if (!amount) return undefined;
  const relative = amount.unit === '%';
  if (device && unit && amount.value !== 0 && /^[±\d.]+$/.test(String(item.value))) {
    const message = `"${item.value}" is ambiguous: it may be a share or an amount`;
    return values.refuse('ambiguous-number', message, item.place, `Add % or ${unit}.`);
  }
  if (amount.value < 0 || (relative && amount.value >= 1)) {
    return values.refuse('out-of-range', 'a tolerance is at least 0, and below 100%', item.place);
  }
  return { by: amount.value, relative };
}

export function bindProcess(values: SpecValues, spec?: ProcessSpec): ProcessSpread | undefined {
  if (!spec) return undefined;
  const { corners, statistics } = spec;
  return {
    ...(corners && { corners }),
    ...(statistics && {
      statistics: { global: statistics !== 'mismatch', mismatch: statistics !== 'global' },
    }),
    place: values.placeOf(spec),
  };
}
