import {
  type CandidateStep,
  type CandidateTest,
  secondsOf,
  stepsOf,
} from '../candidates/candidate.js';
import type { Tester } from '../project/project.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { normalCdf } from '../statistics/normal.js';

/**
 * Next comes the step that rejects most of the faulty parts that are left, for each second, so a
 * bad part fails early. A change of temperature is far slower than any step, so steps at one
 * temperature stay together.
 */
export function orderSteps(
  table: DetectionTable,
  tests: readonly CandidateTest[],
  tester: Tester,
): CandidateStep[] {
  const left = table.faults.map(({ weight }) => weight);
  let waiting = stepsOf(tests).map((step) => {
    const columns = tests
      .filter((test) => test.step === step)
      .map((test) => table.columns.get(test)!);
    const rejects = left.map((_, fault) =>
      normalCdf(Math.max(...columns.map(({ margins }) => margins[fault]))),
    );
    return { step, rejects, seconds: secondsOf(step.setting, columns.length, tester) };
  });

  const order: CandidateStep[] = [];
  while (waiting.length > 0) {
    const temperature = order.at(-1)?.setting.conditions?.temperature;
    const alike = waiting.filter(
      ({ step }) => step.setting.conditions?.temperature === temperature,
    );
    const pool = alike.length > 0 ? alike : waiting;
    const rates = pool.map(
      ({ rejects, seconds }) =>
        rejects.reduce((sum, share, fault) => sum + share * left[fault], 0) /
        (seconds || Number.EPSILON),
    );
    const next = pool[rates.indexOf(Math.max(...rates))];
    next.rejects.forEach((share, fault) => (left[fault] *= 1 - share));
    order.push(next.step);
    waiting = waiting.filter((each) => each !== next);
  }
  return order;
}
