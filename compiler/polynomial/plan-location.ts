import {
  type CandidateStep,
  type CandidateTest,
  secondsOf,
  stepsOf,
} from '../candidates/candidate.js';
import type { DiagnosisPlan } from '../diagnosis/plan-diagnosis.js';
import { type DraftStep, type DraftTest, lowerTest } from '../program/draft.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { isUnstable } from '../screening/stability.js';
import { listDeviables } from '../sensitivity/deviations.js';
import { sumOf } from '../statistics/summary.js';
import type { Workbench } from '../workbench.js';
import { buildLocator, type FittedCurve } from './build-locator.js';

/** Every failing part runs the sweeps that locate, so no more are added than make this many. */
const MOST_SWEEPS = 8;

/**
 * Lets a diagnosing program locate a deviation of any size. That takes all the coefficients of a
 * curve from one capture, at each frequency, so the steps and tests that are missing are added.
 */
export async function planLocation(
  work: Workbench,
  table: DetectionTable,
  plan: DiagnosisPlan,
): Promise<DiagnosisPlan> {
  const steps = plan.draft.steps.map((step) => ({ ...step, tests: [...step.tests] }));
  const sweeps = sweepsFor(steps, table);
  if (sweeps.length === 0 || listDeviables(work).length === 0) return plan;

  const curves = sweeps.flatMap((sweep) =>
    curvesOf(sweep, table).map((tests): FittedCurve => {
      return { tests, names: namesIn(steps, tests, table) };
    }),
  );
  const locator = await buildLocator(work, curves);
  const secondsIn = (drafted: DraftStep[]): number =>
    sumOf(
      drafted.map(({ step, tests }) => secondsOf(step.setting, tests.length, work.project.tester)),
    );
  const added = secondsIn(steps) - secondsIn(plan.draft.steps);
  const fidelities = [false, ...table.poles.map(isUnstable)].map((is) => (is ? 'timed' : 'steady'));
  return {
    ...plan,
    draft: { ...plan.draft, steps, dictionary: { ...plan.draft.dictionary!, locator } },
    gap: plan.gap + added,
    optimal: plan.optimal && added === 0,
    fidelities: new Map([
      ...steps.map(({ step }) => [step.id, fidelities] as const),
      ...plan.fidelities,
    ]),
  };
}

/** Those that the program has, and then others. */
function sweepsFor(steps: DraftStep[], table: DetectionTable): CandidateStep[] {
  const sweeps = stepsOf([...table.columns.keys()]).filter(
    (step) => step.plan.kind === 'sweep' && curvesOf(step, table).length > 0,
  );
  const used = sweeps.filter(({ setting }) => steps.some(({ step }) => step.setting === setting));
  const others = sweeps.filter((sweep) => !used.includes(sweep));
  const kept = [...used, ...others.slice(0, Math.max(0, MOST_SWEEPS - used.length))];
  return sweeps.filter((sweep) => kept.includes(sweep));
}

/** The coefficients of each signal whose tests are all fit for use. */
function curvesOf(sweep: CandidateStep, { columns }: DetectionTable): CandidateTest[][] {
  return sweep.plan.observe
    .map((signal) => sweep.tests.filter((test) => test.signal === signal))
    .filter((tests) => tests.length > 0 && tests.every((test) => columns.has(test)));
}

/** The names of a curve's coefficients in the program, to which it adds those that are missing. */
function namesIn(steps: DraftStep[], curve: CandidateTest[], table: DetectionTable): string[] {
  const sweep = curve[0].step;
  const own = steps.filter(({ step }) => step.setting === sweep.setting);
  const has = (step: DraftStep | undefined, name: string): boolean =>
    step?.tests.some((test) => test.name === name) ?? false;
  const deciding = own.find(({ diagnostic }) => !diagnostic);
  if (curve.every(({ name }) => has(deciding, name))) return curve.map(({ name }) => name);

  let home = own.find(({ diagnostic }) => diagnostic);
  if (!home) {
    const id = deciding ? `${sweep.id}_again` : sweep.id;
    steps.push((home = { step: { ...sweep, id }, diagnostic: true, tests: [] }));
  }
  const tests = curve.map((test): DraftTest => {
    const name = has(deciding, test.name) ? `${test.name}_again` : test.name;
    const { spread, band } = table.columns.get(test)!;
    const lowered = lowerTest({ test: { ...test, name, step: home.step }, spread, band });
    return { ...lowered, low: null, high: null };
  });
  const names = tests.map(({ name }) => name);
  home.tests = [...home.tests.filter(({ name }) => !names.includes(name)), ...tests];
  return names;
}
