import type { DotFormula } from '../../schemas/program.js';
import type { CandidateStep } from '../candidates/candidate.js';
import type { Draft, DraftStep, DraftTest } from '../program/draft.js';
import type { TrainedRule } from './train-rules.js';

export function stepIdsOf({ formula }: DraftTest): string[] {
  return (formula as DotFormula).terms.map(({ step }) => step);
}

/**
 * Adds the steps that only the rules need, after the others at their temperature, and puts each
 * rule into the last step that it reads.
 */
export function addRules(
  draft: Draft,
  points: readonly CandidateStep[],
  rules: readonly TrainedRule[],
): Draft {
  const steps = draft.steps.map((each) => ({ ...each, tests: [...each.tests] }));
  const needed = new Set(rules.flatMap(({ test }) => stepIdsOf(test)));
  for (const step of points) {
    if (!needed.has(step.id) || steps.some((each) => each.step === step)) continue;
    const isAlike = (other: DraftStep): boolean =>
      other.step.setting.conditions?.temperature === step.setting.conditions?.temperature;
    steps.splice(steps.findLastIndex(isAlike) + 1 || steps.length, 0, { step, tests: [] });
  }
  for (const { test } of rules) {
    steps.findLast(({ step }) => stepIdsOf(test).includes(step.id))!.tests.push(test);
  }
  return { ...draft, steps };
}
