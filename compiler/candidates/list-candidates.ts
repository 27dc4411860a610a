import { fail } from '../../runtime/problems.js';
import type { Conditions, Setting } from '../../schemas/program.js';
import { GOOD } from '../bench/bench.js';
import { unitOf } from '../bench/binding.js';
import { measurement } from '../measurements/measurements.js';
import type { Project } from '../project/project.js';
import type { StimulusPlan } from '../project/stimulus-plan.js';
import { valueLabel } from '../stimuli/choices.js';
import { findSettlingTime } from '../stimuli/settling.js';
import { stimulusKind } from '../stimuli/stimulus-kinds.js';
import type { Workbench } from '../workbench.js';
import { acquisitionOf, type CandidateStep, type CandidateTest } from './candidate.js';

const MAX_CANDIDATE_TESTS = 20_000;

/** Every step that the spec allows, each with every test that it could carry. */
export async function listCandidates(work: Workbench): Promise<CandidateStep[]> {
  const steps: CandidateStep[] = [];
  const taken = new Set<string>();
  let testCount = 0;
  const searches = work.project.stimuli.flatMap((plan) =>
    plan.conditions.map((conditions) => stepsUnder(plan, conditions, work)),
  );
  for (const step of (await Promise.all(searches)).flat()) {
    step.id = unique(step.id, taken);
    step.tests = testsOf(step, await nominalTraces(step, work), work, taken);
    steps.push(step);
    testCount += step.tests.length;
    if (testCount > MAX_CANDIDATE_TESTS) {
      const message = `the stimuli give more than ${MAX_CANDIDATE_TESTS} candidate tests`;
      fail(
        'too-many-candidates',
        message,
        step.plan.place,
        'Give fewer values, conditions or signals.',
      );
    }
  }
  return steps;
}

async function stepsUnder(
  plan: StimulusPlan,
  under: Conditions,
  work: Workbench,
): Promise<CandidateStep[]> {
  const kind = stimulusKind(plan);
  const source = work.bench.source(plan.source);
  const conditions = Object.keys(under).length > 0 ? under : undefined;
  const settlingTime =
    plan.settle ?? (await findSettlingTime(plan, source.level, conditions, work));
  const settings = await kind.settings(plan, { ...work, conditions, settlingTime });
  const needsRest = plan.kind === 'sine' && plan.settle === undefined && movesBias(work.project);
  const written = !Object.entries(plan).some(
    ([key, value]) => key !== 'amplitude' && isRange(value),
  );

  return settings.map((found) => {
    const setting: Setting = { ...found, settle: plan.settle ?? found.settle };
    if (needsRest && settlingTime > 0) setting.rest = settlingTime;
    return { id: idOf(plan, setting, work), plan, setting, settlingTime, written, tests: [] };
  });
}

/** One more tone of a plan, at another setting. Its names differ from those of `others`. */
export function stepLike(
  model: CandidateStep,
  setting: Setting,
  others: readonly CandidateStep[],
  work: Workbench,
): CandidateStep {
  const taken = namesIn(others);
  const step = { ...model, setting, id: unique(idOf(model.plan, setting, work), taken) };
  step.tests = testsOf(step, [], work, taken);
  return step;
}

/** The names that some steps and their tests have taken, as `unique` wants them. */
export function namesIn(steps: readonly CandidateStep[]): Set<string> {
  const names = steps.flatMap(({ id, tests }) => [id, ...tests.map(({ name }) => name)]);
  return new Set(names.map((name) => name.toLowerCase()));
}

function idOf(plan: StimulusPlan, { stimulus, conditions = {} }: Setting, work: Workbench): string {
  const labels = stimulusKind(plan).labels(stimulus, plan, unitOf(work.bench.source(plan.source)));
  return identifier([plan.name, ...labels, ...conditionLabels(conditions, plan, work)]);
}

function isRange(value: unknown): boolean {
  return typeof value === 'object' && value !== null && 'from' in value;
}

/** Whether a step can find the part at another operating point than its own. */
function movesBias({ stimuli, sources }: Project): boolean {
  return stimuli.some((plan) => {
    if (plan.kind !== 'sine' || plan.conditions.length > 1) return true;
    const { level } = sources.find(({ name }) => name === plan.source)!;
    return !('values' in plan.offset) || plan.offset.values.some((offset) => offset !== level);
  });
}

/** Only the conditions that differ among the plan's own take part in a name. */
function conditionLabels(under: Conditions, plan: StimulusPlan, { bench }: Workbench): string[] {
  const varies = (pick: (conditions: Conditions) => number | undefined): boolean =>
    new Set(plan.conditions.map(pick)).size > 1;
  const labels = Object.entries(under.levels ?? {})
    .filter(([name]) => varies(({ levels }) => levels?.[name]))
    .map(([name, level]) => `${name}_${valueLabel(level, unitOf(bench.source(name)))}`);
  if (under.temperature !== undefined && varies(({ temperature }) => temperature)) {
    labels.push(valueLabel(under.temperature, 'C'));
  }
  return labels;
}

/** By signal, where some measurement of the step needs them. */
export async function nominalTraces(
  step: CandidateStep,
  { bench }: Workbench,
): Promise<Float64Array[]> {
  let traces: Float64Array[] = [];
  if (!step.plan.measure.some((name) => measurement(name).needsNominal)) return traces;
  await bench.observe(
    [acquisitionOf(step, 'steady')],
    GOOD,
    bench.exactly(),
    (_fault, _part, { signals }) => {
      [traces] = signals;
    },
  );
  return traces;
}

/** Their names differ from those in `taken`, and are added to it. */
export function testsOf(
  step: CandidateStep,
  nominals: Float64Array[],
  { project, bench }: Workbench,
  taken: Set<string>,
): CandidateTest[] {
  const { plan, setting } = step;
  const sourceUnit = unitOf(bench.source(plan.source));
  return plan.observe.flatMap((signal, index) => {
    const subject = {
      setting,
      plan,
      nominal: nominals[index],
      sourceUnit,
      signalUnit: unitOf(bench.signal(signal)),
    };
    return plan.measure.flatMap((measure) =>
      measurement(measure)
        .features(subject)
        .map((feature) => {
          const name = unique(identifier([step.id, measure, feature.label ?? '', signal]), taken);
          const rule = plan.limits[measure] ?? project.decision.limits;
          return { name, step, signal, measure, feature, rule };
        }),
    );
  });
}

/** Letters, digits and underscores: a name that every tester, language and spreadsheet takes. */
export function identifier(pieces: string[]): string {
  const words = pieces
    .join('_')
    .split(/[^A-Za-z0-9]+/)
    .filter(Boolean);
  return (/^[A-Za-z]/.test(words[0] ?? '') ? words : ['step', ...words]).join('_');
}

export function unique(name: string, taken: Set<string>): string {
  let free = name;
  for (let copy = 2; taken.has(free.toLowerCase()); copy++) free = `${name}_${copy}`;
  taken.add(free.toLowerCase());
  return free;
}
