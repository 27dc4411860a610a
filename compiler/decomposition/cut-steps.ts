import { roundToDigits } from '../../runtime/text/format.js';
import type { CandidateStep } from '../candidates/candidate.js';
import { testsOf } from '../candidates/list-candidates.js';
import { evenly } from '../lists.js';
import { findSettlingTime } from '../stimuli/settling.js';
import type { Workbench } from '../workbench.js';

/** How many of the stimuli's settings are tried. */
const MOST_SETTINGS = { cheap: 16, costly: 4 };
/** A fault may slow the circuit, and a voltage that still moves would upset a good cut. */
const PATIENCE = 2;

/** Steps that read every accessible node, at settings that the stimuli offer. */
export async function listCutSteps(
  work: Workbench,
  candidates: readonly CandidateStep[],
): Promise<CandidateStep[]> {
  const { project, bench, effort } = work;
  const { cuts, stimuli } = project.decomposition!;
  const names = candidates.flatMap(({ tests }) => tests.map(({ name }) => name.toLowerCase()));
  const taken = new Set(names);
  const most = effort.cheap ? MOST_SETTINGS.cheap : MOST_SETTINGS.costly;
  const models = stimuli.flatMap((name) =>
    evenly(
      candidates.filter(({ plan }) => plan.name === name),
      Math.ceil(most / stimuli.length),
    ),
  );

  const settlingTimes = new Map<string, number>();
  const steps: CandidateStep[] = [];
  for (const model of models) {
    const { conditions, rest } = model.setting;
    const plan = {
      ...model.plan,
      observe: cuts.map(({ signal }) => signal),
      measure: model.plan.kind === 'sine' ? ['gain', 'phase'] : ['dc'],
    };
    const key = JSON.stringify([plan.source, conditions]);
    const { level } = bench.source(plan.source);
    const settlingTime =
      plan.settle ??
      settlingTimes.get(key) ??
      (await findSettlingTime(plan, level, conditions, work));
    if (plan.settle === undefined) settlingTimes.set(key, settlingTime);
    const settle = plan.settle ?? roundToDigits(PATIENCE * settlingTime, 3);
    const setting = { ...model.setting, settle, rest: rest && Math.max(rest, settlingTime) };
    const step = { ...model, id: `${model.id}_cuts`, plan, setting };
    step.tests = testsOf(step, [], work, taken);
    steps.push(step);
  }
  return steps;
}
