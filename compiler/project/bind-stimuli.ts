import type { Conditions } from '../../schemas/program.js';
import type { LimitsSpec, StimulusLimits } from '../../schemas/spec/limits.js';
import type { Spec } from '../../schemas/spec/spec.js';
import type { DcSpec, StimulusSpec } from '../../schemas/spec/stimuli.js';
import { unitOf } from '../bench/binding.js';
import { withLogic } from '../kmap/bind-logic.js';
import { combine, levelChoices, ownConditions } from './bind-conditions.js';
import { bindLimits, hasRule, limitUnits } from './bind-limits.js';
import { bindSignal } from './bind-signals.js';
import { takeOverSource } from './bind-sources.js';
import type { Binding } from './binding.js';
import type { BoundSignal, BoundSource, Tester } from './project.js';
import { STIMULUS_KINDS } from './stimulus-kinds.js';
import type { DcPlan, StimulusPlan } from './stimulus-plan.js';

export function bindStimuli(
  binding: Binding,
  spec: Partial<Spec>,
  shared: Conditions[],
  tester: Tester,
): StimulusPlan[] {
  const { values } = binding;
  return Object.entries(spec.stimuli ?? {}).flatMap(([name, stimulus]) => {
    const signals = values
      .items(stimulus, 'observe')
      .flatMap((signal) => bindSignal(binding, signal) ?? []);
    const source = bindSource(binding, stimulus);
    if (!source) return [];
    const kind = STIMULUS_KINDS[stimulus.kind];
    const measure = [...new Set([stimulus.measure ?? kind.measure].flat())];
    const plan = {
      name,
      source: source.name,
      observe: [...new Set(signals.map((signal) => signal.name))],
      measure,
      conditions: ownConditions(binding, stimulus, shared, source.name),
      limits: ownLimits(binding, stimulus, spec.decision?.limits, { measure, signals, source }),
      ...(stimulus.settle !== undefined && { settle: stimulus.settle }),
      ...(stimulus.bin !== undefined && { bin: stimulus.bin }),
      place: values.placeOf(stimulus),
      ...kind.bind(stimulus as never, {
        values,
        unit: unitOf(source),
        level: source.level,
        tester,
      }),
    };
    if (stimulus.kind !== 'dc' || plan.kind !== 'dc') return [plan];
    return [withLogic(binding, stimulus, withLevels(binding, stimulus, plan))];
  });
}

/** A `dc` stimulus that has only `levels` drives the first of them. */
function bindSource(binding: Binding, stimulus: StimulusSpec): BoundSource | undefined {
  const { values } = binding;
  if (stimulus.source !== undefined)
    return takeOverSource(binding, values.items(stimulus, 'source')[0]);
  const { levels = {}, level } = stimulus as DcSpec;
  const [first] = Object.keys(levels);
  if (first === undefined || level !== undefined) {
    return values.refuse(
      'missing-key',
      'this stimulus needs the key "source"',
      values.placeOf(stimulus),
    );
  }
  return takeOverSource(binding, { value: first, place: values.placeOf(levels, first) });
}

/** The source's own entry of `levels` is the plan's level, and the others are conditions. */
function withLevels(binding: Binding, { levels, level }: DcSpec, plan: DcPlan): DcPlan {
  if (!levels) return plan;
  const place = binding.values.placeOf(levels);
  const choices = levelChoices(binding, levels);
  for (const name of Object.keys(levels)) {
    takeOverSource(binding, { value: name, place: binding.values.placeOf(levels, name) });
  }
  const own = choices.flat().flatMap((choice) => choice.levels?.[plan.source] ?? []);
  if (own.length > 0 && level !== undefined) {
    binding.values.refuse(
      'conflicting-keys',
      `both "level" and "levels" set ${plan.source}`,
      place,
    );
  }
  const conditions = combine(binding, [plan.conditions, ...choices], place, plan.source);
  return { ...plan, conditions, level: own.length > 0 ? { values: own } : plan.level };
}

/** Also checks the unit of the decision's limits, wherever those apply. */
function ownLimits(
  { values }: Binding,
  { limits = {} }: StimulusSpec,
  decided: LimitsSpec | 'corners' | undefined,
  { measure, signals, source }: { measure: string[]; signals: BoundSignal[]; source: BoundSource },
): StimulusPlan['limits'] {
  const byMeasure = limits === 'corners' ? [] : measureRules(limits);
  for (const [name, rule] of byMeasure.filter(([name]) => !measure.includes(name))) {
    const message = `this stimulus does not measure ${name}`;
    values.refuse(
      'unused-limits',
      message,
      values.placeOf(rule),
      `It measures ${measure.join(', ')}.`,
    );
  }
  const bound: StimulusPlan['limits'] = {};
  for (const name of measure) {
    const own = new Map(byMeasure).get(name) ?? (hasRule(limits) ? limits : undefined);
    const written = own ?? decided;
    for (const signal of written ? signals : []) {
      const rule =
        written && bindLimits(values, written, limitUnits(name, unitOf(signal), unitOf(source)));
      if (own) bound[name] = rule;
    }
  }
  return bound;
}

function measureRules(limits: StimulusLimits): [string, LimitsSpec][] {
  return Object.entries(limits).filter(([, rule]) => rule instanceof Object);
}
