import { fail, warning } from '../../runtime/problems.js';
import { whyStationCannot } from '../../runtime/station/limits.js';
import { readStation } from '../station/read-station.js';
import type { Workbench } from '../workbench.js';
import type { CandidateStep, CandidateTest } from './candidate.js';

/** Why one of the spec's targets cannot carry a test. */
export type TargetRefusal = (test: CandidateTest) => string | undefined;

/**
 * The steps with just those tests that the station and the targets can run. It is an error where
 * that leaves a stimulus nothing, or takes away a test that the spec orders.
 */
export function feasibleSteps(
  work: Workbench,
  steps: readonly CandidateStep[],
  refusal: TargetRefusal,
): CandidateStep[] {
  const { project, warn } = work;
  const station = project.station && readStation(project.station.path, project);
  for (const plan of project.stimuli) {
    const own = steps.filter((step) => step.plan === plan);
    const causes: string[] = [];
    for (const step of own) {
      step.tests = step.tests.filter((test) => {
        const cause =
          whyStationCannot(station, step.setting, test.signal, test.measure) ?? refusal(test);
        if (cause && isOrdered(test, work))
          fail('cannot-run', `${test.name} cannot run: ${cause}`, plan.place);
        if (cause) causes.push(cause);
        return !cause;
      });
    }
    if (causes.length === 0) continue;
    if (own.every(({ tests }) => tests.length === 0)) {
      fail('cannot-run', `no test of "${plan.name}" can run: ${causes[0]}`, plan.place);
    }
    warn(
      warning(
        'candidates-dropped',
        `"${plan.name}" loses ${causes.length} of its candidate tests: ${causes[0]}`,
        plan.place,
      ),
    );
  }
  return steps.filter(({ tests }) => tests.length > 0);
}

/** Whether the spec orders a test, rather than offers it. */
export function isOrdered(test: CandidateTest, { project }: Workbench): boolean {
  return test.ordered ?? (project.decision.goal === 'grade' && test.step.written);
}
