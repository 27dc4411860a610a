import type { LimitsSpec } from '../../schemas/spec/limits.js';
import type { Quantity } from '../../schemas/spec/values.js';
import type { SpecValues } from '../spec/spec-values.js';
import type { LimitRule } from './project.js';

const RULE_KEYS = ['yieldLoss', 'sigma', 'within', 'corners', 'low', 'high'] as const;

/** The units in which a limit on a measurement may be written. */
export function limitUnits(measure: string, signalUnit: string, sourceUnit: string): string[] {
  if (measure === 'gain') {
    return [
      `${signalUnit}/${sourceUnit}`,
      ...(signalUnit === 'V' && sourceUnit === 'A' ? ['ohm'] : []),
      'dB',
    ];
  }
  if (measure === 'phase') return ['deg'];
  if (measure === 'slope') return [`${signalUnit}/s`];
  return /correlation|polynomial/.test(measure) ? [''] : [signalUnit];
}

export function hasRule(limits: LimitsSpec | 'corners'): boolean {
  return limits === 'corners' || RULE_KEYS.some((key) => limits[key] !== undefined);
}

/** Without `units`, an amount may be in any. */
export function bindLimits(
  values: SpecValues,
  limits: LimitsSpec | 'corners',
  units?: string[],
): LimitRule | undefined {
  if (limits === 'corners') return { kind: 'corners' };
  const keys = RULE_KEYS.filter((key) => key !== 'high' || limits.low === undefined);
  const key = values.oneKeyOf(limits, keys, 'a limit rule');
  if (key === undefined) return undefined;
  if (limits.yieldLoss !== undefined) return { kind: 'yieldLoss', budget: limits.yieldLoss };
  if (limits.sigma !== undefined) return { kind: 'sigma', sigmas: limits.sigma };
  if (key === 'corners') return { kind: 'corners' };
  if (key === 'within') return bindWithin(values, limits, units);
  const low = readLimit(values, limits, 'low', units) ?? null;
  const high = readLimit(values, limits, 'high', units) ?? null;
  values.checkRising(limits, ['low', 'high'], low, high);
  return { kind: 'fixed', low, high };
}

function bindWithin(
  values: SpecValues,
  limits: LimitsSpec,
  units?: string[],
): LimitRule | undefined {
  const [item] = values.items(limits, 'within');
  // A band in decibels is not the same on both sides.
  const amount = values.quantity(item, units && ['%', ...units.filter((unit) => unit !== 'dB')]);
  if (!amount) return undefined;
  if (amount.value <= 0)
    return values.refuse('out-of-range', '"within" must be above 0', item.place);
  return { kind: 'within', amount: amount.value, relative: amount.unit === '%' };
}

/** A limit in base units: decibels become a ratio. */
export function readLimit<K extends string>(
  values: SpecValues,
  holder: Partial<Record<K, Quantity>>,
  key: K,
  units?: string[],
): number | undefined {
  const value = values.number(holder, key, units);
  return value !== undefined && /db$/i.test(String(holder[key])) ? 10 ** (value / 20) : value;
}
