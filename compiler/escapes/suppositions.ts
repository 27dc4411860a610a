import { describeStep } from '../../runtime/program/describe.js';
import { formatPercent, formatQuantity } from '../../runtime/text/format.js';
import type { Remedy } from '../../schemas/remedies.js';
import type { CandidateStep, CandidateTest } from '../candidates/candidate.js';
import { DEFAULT_LIMITS, type Project, type Tester } from '../project/project.js';
import { frequencyOf } from '../sensitivity/sweeps.js';
import type { Workbench } from '../workbench.js';
import { testsAtOtherTones } from './other-tones.js';
import type { Supposition } from './what-if.js';

/** A supposition, and the advice that it gives where one of its tests catches a fault. */
export interface Change extends Supposition {
  remedyBy(test: CandidateTest): Omit<Remedy, 'pod'>;
}

/** The milder comes first. */
const QUIETER = { cheap: [10, 100], costly: [10] };
const TIGHTER = { cheap: [2, 5], costly: [3] };

export function observing(project: Project, tests: CandidateTest[]): Change {
  return {
    project,
    tests,
    remedyBy: ({ signal, step: { plan } }) => ({
      kind: 'observe',
      advice: `observe ${signal} in "${plan.name}"`,
      stimulus: plan.name,
      signal,
    }),
  };
}

export function widening(work: Workbench, candidates: readonly CandidateStep[]): Change {
  const { project } = work;
  return {
    project,
    tests: testsAtOtherTones(work, candidates),
    remedyBy({ step, signal, measure }) {
      const [frequency, stimulus] = [frequencyOf(step), step.plan.name || undefined];
      const advice = stimulus
        ? `let "${stimulus}" use ${formatQuantity(frequency, 'Hz')}`
        : `add a stimulus (${describeStep(step.setting, project)}), and measure the ${measure} of ${signal}`;
      return { kind: 'frequency', advice, stimulus, signal, frequency };
    },
  };
}

/** The same tests on a better tester, on better parts, or with other limits: a list for each. */
export function refinements({ project, effort }: Workbench, tests: CandidateTest[]): Change[][] {
  const engine = effort.cheap ? 'cheap' : 'costly';
  const { tester, variation } = project;
  const quieter = (factor: number): Change => ({
    project: { ...project, tester: improved(tester, factor) },
    tests,
    remedyBy: () => ({
      kind: 'noise',
      advice: `cut ${errorsOf(tester).join(' and ')} by a factor of ${factor}`,
      factor,
    }),
  });
  const tighter = (factor: number): Change => ({
    project,
    tests,
    tighter: factor,
    remedyBy: () => ({
      kind: 'tolerances',
      advice: `tighten every tolerance by a factor of ${factor}`,
      factor,
    }),
  });
  const { budget } = DEFAULT_LIMITS;
  const fromSpread: Change = {
    project,
    tests: tests
      .filter(({ rule }) => rule.kind !== 'yieldLoss')
      .map((test) => ({ ...test, rule: DEFAULT_LIMITS })),
    remedyBy: () => ({
      kind: 'limits',
      advice: `set the limits by a yield loss of ${formatPercent(budget, 1)}`,
      budget,
    }),
  };
  return [
    [fromSpread],
    errorsOf(tester).length > 0 ? QUIETER[engine].map(quieter) : [],
    variation.knobs.length > 0 ? TIGHTER[engine].map(tighter) : [],
  ];
}

function errorsOf({ noise, accuracy, converter }: Tester): string[] {
  return [
    Object.values(noise).some(Boolean) && "the tester's noise",
    Object.values(accuracy).some(({ gain, offset }) => gain > 0 || offset > 0) &&
      'its systematic error',
    converter !== undefined && "its converter's step",
  ].filter((words) => words !== false);
}

function improved({ noise, accuracy, converter, ...rest }: Tester, factor: number): Tester {
  const divided = <K extends string>(errors: Record<K, number>): Record<K, number> =>
    Object.fromEntries(
      Object.entries<number>(errors).map(([key, error]) => [key, error / factor]),
    ) as Record<K, number>;
  return {
    ...rest,
    noise: divided(noise),
    accuracy: { voltage: divided(accuracy.voltage), current: divided(accuracy.current) },
    converter: converter && {
      ...converter,
      bits: converter.bits + Math.ceil(Math.log2(factor)),
      noise: converter.noise && converter.noise / factor,
    },
  };
}
