import type { DotFormula } from '../../schemas/program.js';
import type { CandidateStep } from '../candidates/candidate.js';
import type { Draft, DraftTest } from '../program/draft.js';
import type { Training } from './train-rules.js';

export function stepIdsOf({ formula }: DraftTest): string[] {
  return (formula as DotFormula).terms.map(({ step }) => step);
}

/** The steps that only the rules need come after the others at their temperature. */
export function withTestPoints(
  order: readonly CandidateStep[],
  points: readonly CandidateStep[],
): CandidateStep[] {
  const steps = [...order];
  for (const point of points.filter((each) => !order.includes(each))) {
    const isAlike = ({ setting }: CandidateStep): boolean =>
      setting.conditions?.temperature === point.setting.conditions?.temperature;
    steps.splice(steps.findLastIndex(isAlike) + 1 || steps.length, 0, point);
  }
  return steps;
}

/** Puts each rule into the last step that it reads, and drops a step that no test reads. */
export function addRules(draft: Draft, { rules, presence }: Training): Draft {
  const needsPresence = presence && draft.steps.every(({ tests }) => tests.length === 0);
  const added = [...(needsPresence ? [presence] : []), ...rules.map(({ test }) => test)];
  const read = new Set(added.flatMap(stepIdsOf));
  const steps = draft.steps
    .filter(({ step, tests }) => tests.length > 0 || read.has(step.id))
    .map((each) => {
      const own = added.filter((test) => stepIdsOf(test).at(-1) === each.step.id);
      return { ...each, tests: [...each.tests, ...own] };
    });
  return { ...draft, steps };
}
