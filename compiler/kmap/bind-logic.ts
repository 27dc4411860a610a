import type { LogicSpec } from '../../schemas/spec/dc-methods.js';
import type { Binding } from '../project/binding.js';
import type { DcSpec } from '../../schemas/spec/stimuli.js';
import type { DcPlan, LogicPlan } from '../project/stimulus-plan.js';

const MOST_INPUTS = 8;

/** The plan with its logic inputs, outputs and levels, where the stimulus has `logic`. */
export function withLogic(binding: Binding, spec: DcSpec, plan: DcPlan): DcPlan {
  if (!spec.logic) return plan;
  const { values, signals } = binding;
  const outputs = plan.observe.filter((name) =>
    signals.some((signal) => signal.name === name && signal.kind === 'voltage'),
  );
  if (outputs.length === 0 && plan.observe.length > 0) {
    const message = 'a logic output is a voltage, and this stimulus observes none';
    values.refuse('bad-signal', message, values.placeOf(spec, 'observe'));
  } else if (spec.limits && outputs.length === plan.observe.length) {
    const message = '"logic" sets the limits of every signal here, so "limits" has no use';
    values.refuse('conflicting-keys', message, values.placeOf(spec, 'limits'));
  }
  const inputs = inputsOf(binding, spec, plan);
  return { ...plan, logic: { inputs, outputs, ...outputLevels(binding, spec.logic) } };
}

function inputsOf(binding: Binding, spec: DcSpec, plan: DcPlan): LogicPlan['inputs'] {
  const { values, names, sources } = binding;
  const place = values.placeOf(spec, spec.levels ? 'levels' : 'level');
  const listed = Object.keys(spec.levels ?? {}).flatMap(
    (name) => sources[names.sources.lookUp(name) ?? -1]?.name ?? [],
  );
  const choices = [...new Set([plan.source, ...listed])].map((source) => {
    const levels =
      source === plan.source
        ? 'values' in plan.level && plan.level.values
        : plan.conditions.flatMap(({ levels = {} }) => levels[source] ?? []);
    return { source, levels: levels && [...new Set(levels)].sort((a, b) => a - b) };
  });
  const inputs = choices.flatMap(({ source, levels }) => {
    if (levels && levels.length < 2) return [];
    if (levels && levels.length === 2) return { source, low: levels[0], high: levels[1] };
    const message = `a logic input has two levels, and ${source} has ${levels ? levels.length : 'a range'}`;
    values.refuse('out-of-range', message, place, 'List its low and its high level.');
    return { source, low: NaN, high: NaN };
  });
  if (inputs.length === 0 || inputs.length > MOST_INPUTS) {
    const message = `a K-map has 1 to ${MOST_INPUTS} inputs, and this stimulus has ${inputs.length}`;
    values.refuse('out-of-range', message, place, 'An input is a source with two levels.');
  }
  return inputs;
}

function outputLevels({ values }: Binding, logic: LogicSpec): Pick<LogicPlan, 'low' | 'high'> {
  const { threshold, low = threshold, high = threshold } = logic;
  if (threshold !== undefined && (logic.low ?? logic.high) !== undefined) {
    const message = 'logic takes "threshold", or "low" and "high", but not both';
    values.refuse('conflicting-keys', message, values.placeOf(logic, 'threshold'));
  } else if (low === undefined || high === undefined) {
    const message = 'logic needs "threshold", or both "low" and "high"';
    values.refuse('missing-key', message, values.placeOf(logic));
  }
  values.checkRising(logic, ['low', 'high'], logic.low, logic.high);
  return { low: low ?? NaN, high: high ?? NaN };
}
