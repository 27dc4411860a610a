import type { Conditions } from '../../schemas/program.js';
import type { PerformanceKind, PerformanceSpec } from '../../schemas/spec/performances.js';
import { unitOf } from '../bench/binding.js';
import type { SpecValues } from '../spec/spec-values.js';
import { ownConditions } from './bind-conditions.js';
import { limitUnits, readLimit } from './bind-limits.js';
import { bindSignal } from './bind-signals.js';
import { takeOverSource } from './bind-sources.js';
import type { Binding } from './binding.js';
import type { PerformancePlan } from './project.js';

type Key = keyof PerformanceSpec;

interface KindRules {
  needs: Key[];
  /** Those of `OPTIONS` that it can use, beside the ones it needs. */
  takes?: Key[];
  units(signal: string, source: string): string[];
}

const OPTIONS: Key[] = ['between', 'frequency', 'step', 'duration', 'within'];

const KINDS: Record<PerformanceKind, KindRules> = {
  'peak-frequency': { needs: ['source', 'between'], units: () => ['Hz'] },
  q: { needs: ['source', 'between'], units: () => [''] },
  bandwidth: { needs: ['source', 'between'], units: () => ['Hz'] },
  gain: {
    needs: ['source'],
    takes: ['between', 'frequency'],
    units: (signal, source) => limitUnits('gain', signal, source),
  },
  offset: { needs: [], units: (signal) => [signal] },
  'supply-current': { needs: [], units: () => ['A'] },
  'slew-rate': {
    needs: ['source', 'step'],
    takes: ['duration'],
    units: (signal) => [`${signal}/s`],
  },
  'settling-time': { needs: ['source', 'step'], takes: ['duration', 'within'], units: () => ['s'] },
};

export function bindPerformances(
  binding: Binding,
  specs: Record<string, PerformanceSpec>,
  shared: Conditions[],
): PerformancePlan[] {
  const { values } = binding;
  return Object.entries(specs).flatMap(([name, spec]) => {
    checkKeys(values, spec);
    const [source] = values.items(spec, 'source').map((item) => takeOverSource(binding, item));
    const signal = bindSignal(binding, values.items(spec, 'observe')[0]);
    if (!signal || (!source && spec.source !== undefined)) return [];
    if (spec.kind === 'supply-current' && signal.kind !== 'current') {
      values.refuse(
        'bad-signal',
        'a supply current is observed as i(source)',
        values.placeOf(spec, 'observe'),
      );
    }
    const unit = unitOf(source ?? signal);
    const units = KINDS[spec.kind].units(unitOf(signal), unit);
    const [min, max] = [
      readLimit(values, spec, 'min', units),
      readLimit(values, spec, 'max', units),
    ];
    values.checkRising(spec, ['min', 'max'], min, max);
    const { kind, between, frequency, duration, within, observations, minImprovement = 0.2 } = spec;
    return {
      ...{ name, kind, source: source?.name, observe: signal.name, min, max },
      ...{ between, frequency, duration, within, observations, minImprovement },
      level: values.number(spec, 'level', unit),
      step: spec.step && readStep(values, spec.step, unit),
      conditions: ownConditions(binding, spec, shared, source?.name),
      losses: { faultLossWeight: 1, ...spec.losses },
      place: values.placeOf(spec),
    };
  });
}

function checkKeys(values: SpecValues, spec: PerformanceSpec): void {
  const { needs, takes = [] } = KINDS[spec.kind];
  const place = values.placeOf(spec);
  const what = `a performance of the kind ${spec.kind}`;
  for (const key of spec.level === undefined ? needs : [...needs, 'source' as const]) {
    if (spec[key] === undefined)
      values.refuse('missing-key', `${what} needs the key "${key}"`, place);
  }
  for (const key of OPTIONS.filter((key) => key in spec && ![...needs, ...takes].includes(key))) {
    values.refuse('unknown-key', `${what} has no use for "${key}"`, values.placeOf(spec, key));
  }
  if (spec.min === undefined && spec.max === undefined) {
    values.refuse('missing-key', 'a performance needs "min", "max" or both', place);
  }
  if (spec.between && spec.between[0] >= spec.between[1]) {
    values.refuse(
      'wrong-order',
      'a band must go from low to high',
      values.placeOf(spec, 'between'),
    );
  }
  if (spec.losses?.maxFaultLoss && spec.losses.maxYieldLoss) {
    values.oneKeyOf(spec.losses, ['maxFaultLoss', 'maxYieldLoss'], '"losses"');
  }
}

function readStep(
  values: SpecValues,
  step: NonNullable<PerformanceSpec['step']>,
  unit: string,
): PerformancePlan['step'] {
  const [from = NaN, to = NaN] = [
    values.number(step, 'from', unit),
    values.number(step, 'to', unit),
  ];
  if (from === to)
    values.refuse('out-of-range', 'a step must change the level', values.placeOf(step));
  return { from, to };
}
