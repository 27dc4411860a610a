import type { Spec } from '../../schemas/spec/spec.js';
import { bindNodeVoltages } from '../project/bind-signals.js';
import type { Binding } from '../project/binding.js';
import type { DcPlan, StimulusPlan } from '../project/stimulus-plan.js';

export interface DcDictionaryPlan {
  /** The signals that no stimulus observes by itself. */
  testNodes: string[];
  resolution: number;
}

/** A K-map's vectors have logic limits, and stay out of the dictionary. */
export function feedsDictionary(plan: StimulusPlan): plan is DcPlan {
  return plan.kind === 'dc' && !plan.logic;
}

/** Has each `dc` stimulus observe every test node, until the dictionary has chosen among them. */
export function bindDcDictionary(
  binding: Binding,
  spec: Partial<Spec>,
  stimuli: StimulusPlan[],
): DcDictionaryPlan | undefined {
  const { values } = binding;
  const { dcDictionary } = spec;
  if (!dcDictionary) return undefined;
  const place = values.placeOf(spec, 'dcDictionary');
  if (!Object.values(spec.stimuli ?? {}).some((each) => each.kind === 'dc' && !each.logic)) {
    values.refuse('missing-key', 'a DC dictionary needs a dc stimulus without "logic"', place);
  }
  if (!spec.faults?.length) values.refuse('missing-key', 'a DC dictionary needs "faults"', place);

  const observed = new Set(stimuli.flatMap(({ observe }) => observe));
  const nodes = binding.names.nodes.select(values.items(dcDictionary, 'testNodes'), {
    test: (node) => node !== 0,
    need: 'ground is no test node',
  });
  const signals = bindNodeVoltages(binding, nodes);
  for (const plan of stimuli.filter(feedsDictionary)) {
    plan.observe = [...new Set([...plan.observe, ...signals])];
  }
  return {
    testNodes: signals.filter((signal) => !observed.has(signal)),
    resolution: dcDictionary.resolution ?? 0,
  };
}
