import { formatCount, formatPercent, formatQuantity } from '../../runtime/text/format.js';
import type { Assumptions } from '../../schemas/report.js';
import type { Edit } from '../circuit/edit.js';
import type { Fault, LimitRule, Project, Tester } from '../project/project.js';

/** The spec's models with every default filled in, for a reader who has only the report. */
export function assumptionsOf({
  faults,
  variation,
  tester,
  decision,
  stimuli,
}: Project): Assumptions {
  const own = stimuli
    .filter(({ limits }) => Object.keys(limits).length > 0)
    .map(({ name }) => name);
  const exceptions = own.length > 0 ? `; with limits of their own: ${own.join(', ')}` : '';
  return {
    faultModels: faultModelsOf(faults),
    variation:
      variation.knobs.length === 0
        ? 'none: all good parts are the nominal one'
        : `${formatCount(variation.variables.length, 'independent random variable')}, on ${formatCount(variation.knobs.length, 'value')} of the circuit`,
    tester: describeTester(tester),
    limits: describeRule(decision.limits) + exceptions,
  };
}

function faultModelsOf(faults: readonly Fault[]): Assumptions['faultModels'] {
  const models = new Map<string, Assumptions['faultModels'][number]>();
  for (const { kind, edits, excluded } of faults) {
    if (excluded !== undefined) continue;
    const model = [...new Set(edits.map(describeEdit))].join('; ');
    const key = `${kind} ${model}`;
    models.set(key, { kind, model, faults: (models.get(key)?.faults ?? 0) + 1 });
  }
  return [...models.values()];
}

function describeEdit(edit: Edit): string {
  if (edit.kind === 'scale')
    return 'a value is scaled as its id says, and still varies within its tolerance';
  const ohms = formatQuantity(edit.resistance, 'ohm');
  return edit.kind === 'connect'
    ? `${ohms} between two nodes`
    : `${ohms} in series with a pin, and ${formatQuantity(edit.capacitance, 'F')} across it`;
}

function describeTester({ noise, accuracy, converter, sourceResistance, timing }: Tester): string {
  const errors = (
    [
      ['voltage', 'V'],
      ['current', 'A'],
    ] as const
  ).map(([kind, unit]) => {
    const { gain, offset } = accuracy[kind];
    const bias =
      gain > 0 || offset > 0
        ? `, accuracy ${formatPercent(gain)} + ${formatQuantity(offset, unit)}`
        : '';
    return `${kind} noise ${formatQuantity(noise[kind], unit)}${bias}`;
  });
  return [
    ...errors,
    noise.jitter > 0 && `jitter ${formatQuantity(noise.jitter, 's')}`,
    converter &&
      `${converter.bits} bits from ${formatQuantity(converter.from, 'V')} to ${formatQuantity(converter.to, 'V')}`,
    `source resistance ${formatQuantity(sourceResistance, 'ohm')}`,
    `${formatQuantity(timing.step, 's')} for each step and ${formatQuantity(timing.reading, 's')} for each reading`,
  ]
    .filter(Boolean)
    .join('; ');
}

function describeRule(rule: LimitRule): string {
  switch (rule.kind) {
    case 'yieldLoss':
      return `a yield loss of at most ${formatPercent(rule.budget)} for the whole program`;
    case 'sigma':
      return `${rule.sigmas} sigma of the good parts`;
    case 'within':
      return `within ${rule.relative ? formatPercent(rule.amount) : rule.amount} of the nominal reading`;
    case 'corners':
      return 'the worst corners of the tolerances';
    case 'fixed':
      return 'as the spec writes them';
  }
}
