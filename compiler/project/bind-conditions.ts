import type { Place } from '../../schemas/problem.js';
import type { Conditions } from '../../schemas/program.js';
import type { ConditionsSpec } from '../../schemas/spec/stimuli.js';
import type { OneOrMore } from '../../schemas/spec/values.js';
import { unitOf } from '../bench/binding.js';
import { findSource } from './bind-sources.js';
import type { Binding } from './binding.js';

const MAX_COMBINATIONS = 4096;

/** Every combination that the holder's `conditions` allow; at least the empty one. */
export function bindConditions(
  binding: Binding,
  holder: { conditions?: OneOrMore<ConditionsSpec> },
): Conditions[] {
  const all = binding.values.items(holder, 'conditions').flatMap(({ value, place }) => {
    const temperatures = binding.values
      .items(value, 'temperature')
      .map((item) => ({ temperature: item.value }));
    return combine(binding, [temperatures, ...levelChoices(binding, value.levels)], place);
  });
  return combine(binding, [all], binding.values.placeOf(holder, 'conditions'));
}

/** For each source, its levels. */
export function levelChoices(
  binding: Binding,
  levels: ConditionsSpec['levels'] = {},
): Conditions[][] {
  return Object.keys(levels).map((name) => {
    const source = findSource(binding, {
      value: name,
      place: binding.values.placeOf(levels, name),
    });
    if (!source) return [];
    if (source.role === 'sense') source.role = 'supply';
    const numbers = binding.values.numbers(levels, name, unitOf(source));
    return numbers.map((level) => ({ levels: { [source.name]: level } }));
  });
}

/**
 * One from each list, in every distinct way, with a later one going over an earlier. The level of
 * `driven` is left out, because the stimulus sets it.
 */
export function combine(
  binding: Binding,
  lists: Conditions[][],
  place: Place,
  driven?: string,
): Conditions[] {
  let combined: Conditions[] = [{}];
  for (const list of lists.filter(({ length }) => length > 0)) {
    if (combined.length * list.length > MAX_COMBINATIONS) {
      const message = `these conditions have more than ${MAX_COMBINATIONS} combinations`;
      binding.values.refuse(
        'too-many-conditions',
        message,
        place,
        'List the ones that matter one by one.',
      );
      return [{}];
    }
    const merged = combined.flatMap((under) => list.map((over) => merge(under, over, driven)));
    combined = [...new Map(merged.map((one) => [JSON.stringify(one), one])).values()];
  }
  return combined;
}

function merge(under: Conditions, over: Conditions, driven?: string): Conditions {
  const temperature = over.temperature ?? under.temperature;
  const levels = Object.entries({ ...under.levels, ...over.levels }).filter(
    ([name]) => name !== driven,
  );
  return {
    ...(temperature !== undefined && { temperature }),
    ...(levels.length > 0 && { levels: Object.fromEntries(levels) }),
  };
}

/** A stimulus's or a performance's own conditions, over the spec's. */
export function ownConditions(
  binding: Binding,
  holder: { conditions?: OneOrMore<ConditionsSpec> },
  shared: Conditions[],
  driven?: string,
): Conditions[] {
  const own = bindConditions(binding, holder);
  const place = binding.values.placeOf(holder, 'conditions');
  if (driven !== undefined && own.some(({ levels = {} }) => Object.hasOwn(levels, driven))) {
    binding.values.refuse(
      'conflicting-keys',
      `${driven} is the source, so no condition can set its level`,
      place,
    );
  }
  return combine(binding, [shared, own], place, driven);
}
