import { MISSING } from '../../runtime/evaluator/evaluator.js';
import { isStatic } from '../../runtime/station/demands.js';
import type { PartReadings } from '../../schemas/lot.js';
import type { Program, Setting, Step } from '../../schemas/program.js';
import { inputsOf, type TestedPart } from '../bench/program-run.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';

/** The real stimulus throughout. Only an unstable circuit does not rest at its operating point. */
export function realStimulus(unstable = false): (setting: Setting) => Fidelity {
  return ({ stimulus }) => (isStatic(stimulus) && !unstable ? 'steady' : 'timed');
}

/** What a tester would log: a reading for each plain test, and the captures of the others. */
export function loggedReadings(
  program: Program,
  steps: readonly Step[],
  part: string,
  tested: TestedPart,
): PartReadings {
  const readings: NonNullable<PartReadings['readings']> = {};
  const captures: NonNullable<PartReadings['captures']> = {};
  let index = 0;
  for (const step of steps) {
    for (const test of step.tests) {
      const value = tested.values[index++];
      if (value === MISSING || !test.formula) {
        readings[test.name] = value === MISSING ? null : value;
        continue;
      }
      for (const input of inputsOf(step, test)) {
        captures[input.step] = {
          ...captures[input.step],
          [input.signal]: Array.from(tested.captureOf(input.step, input.signal)),
        };
      }
    }
  }
  return {
    part,
    checksum: program.checksum,
    readings,
    ...(Object.keys(captures).length > 0 && { captures }),
  };
}
