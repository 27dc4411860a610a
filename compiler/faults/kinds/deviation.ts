import { roundToDigits } from '../../../runtime/text/format.js';
import type { DeviationRule } from '../../../schemas/spec/faults.js';
import { writtenValue } from '../../circuit/circuit.js';
import type { Site } from '../../circuit/site.js';
import type { Binding } from '../../project/binding.js';
import { hasParameter, parameterUnit } from '../../project/site-parameters.js';
import type { SpecValues } from '../../spec/spec-values.js';
import { selectSites, type FaultKind } from '../fault-kind.js';

interface Change {
  label: string;
  factor: number;
}

export const deviation: FaultKind<DeviationRule> = (rule, binding) => {
  const { values, circuit, names } = binding;
  const parameter = rule.parameter?.toLowerCase() ?? 'value';
  // A top-level source is the tester's, and no part of what is tested.
  const fits = (site: Site): boolean =>
    hasParameter(circuit, site, parameter) && names.sources.lookUp(site.name) === undefined;
  const need =
    parameter === 'value'
      ? 'none is a part with a value: name a "parameter"'
      : `the netlist gives none a "${parameter}"`;
  const sites = selectSites(rule, binding, fits, need);
  if (rule.by === undefined) values.oneKeyOf(rule, ['by', 'to'], 'a deviation');
  const shares = changesBy(values, rule);
  const prefix = parameter === 'value' ? '' : `${parameter}:`;
  return sites.flatMap((site) => {
    const devices = site.devices.filter(
      (device) => parameter === 'value' || parameter in circuit.devices[device].parameters,
    );
    const nominal = devices.length === 1 ? nominalOf(binding, devices[0], parameter) : undefined;
    const changes = [...shares, ...changesTo(binding, rule, site, { parameter, nominal })];
    return changes.map(({ label, factor }) => ({
      id: `${site.name}:${prefix}${label}`,
      site,
      edits: devices.map((device) => ({ kind: 'scale' as const, device, parameter, factor })),
      ...((factor === 1 || nominal === 0) && { excluded: 'it leaves the value as it is' }),
    }));
  });
};

function nominalOf({ circuit }: Binding, index: number, parameter: string): number | undefined {
  return writtenValue(circuit.devices[index], parameter);
}

function changesBy(values: SpecValues, rule: DeviationRule): Change[] {
  return values.items(rule, 'by').flatMap((item) => {
    const share = values.quantity(item);
    if (!share) return [];
    const shares = share.plusMinus ? [-share.value, share.value] : [share.value];
    if (share.unit !== '%') {
      const hint = 'Write a percentage, such as -20%, or give a value with "to".';
      return (
        values.refuse('wrong-unit', `"${item.value}" is no percentage`, item.place, hint) ?? []
      );
    }
    if (shares[0] <= -1) {
      const hint = 'For a part that is gone, use an open or a short.';
      return (
        values.refuse('out-of-range', 'a deviation must be above -100%', item.place, hint) ?? []
      );
    }
    return shares.map((change) => ({
      label: `${change < 0 ? '' : '+'}${roundToDigits(change * 100, 12)}%`,
      factor: roundToDigits(1 + change, 15),
    }));
  });
}

function changesTo(
  { values, circuit }: Binding,
  rule: DeviationRule,
  site: Site,
  { parameter, nominal }: { parameter: string; nominal?: number },
): Change[] {
  const unit = parameterUnit(parameter, circuit.devices[site.devices[0]]);
  return values.items(rule, 'to').flatMap(({ value, place }) => {
    const wanted = values.quantity({ value, place }, unit);
    if (!wanted) return [];
    if (!nominal) {
      const message = `${site.name} has no single value, other than 0, to change`;
      return values.refuse('no-value', message, place, 'Use "by", with a percentage.') ?? [];
    }
    const factor = roundToDigits(wanted.value / nominal, 15);
    if (factor <= 0 || wanted.plusMinus || wanted.unit === '%') {
      const message = `"${value}" is no value for ${site.name}: expected one of the same sign, and not 0`;
      return values.refuse('out-of-range', message, place) ?? [];
    }
    return { label: plainSpelling(String(value)), factor };
  });
}

/** As it was typed, but fit for a command line. */
function plainSpelling(text: string): string {
  return text
    .replace(/\s/g, '')
    .replace(/Â?[\u00b5\u03bc]/, 'u')
    .replace(/[\u03a9\u2126]/, 'ohm');
}
