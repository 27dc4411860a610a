import { AtecError, error, fail } from '../runtime/problems.js';
import { lookUp } from '../runtime/station/demands.js';
import { suggestName } from '../runtime/text/suggest.js';
import type { Place } from '../schemas/problem.js';
import type { Program } from '../schemas/program.js';
import type { EmittedFiles, Target, TargetInput, TestKind } from './target.js';

const TARGETS: Record<string, Target> = {
  pyvisa: { load: () => import('./pyvisa/emit.js') },
  openhtf: { load: () => import('./openhtf/emit.js') },
  c: { load: () => import('./c/emit.js') },
  v93k: { load: () => import('./v93k/emit.js'), refuses: refuseTemperature },
  igxl: { load: () => import('./igxl/emit.js'), refuses: refuseTemperature },
  stil: { load: () => import('./stil/emit.js'), refuses: refuseAnalog },
  limits: { load: () => import('./limits/emit.js') },
};

export const TARGET_NAMES = Object.keys(TARGETS);

/** A built-in target's name, or any name with a folder of the user's templates. */
export interface TargetChoice {
  name: string;
  templates?: string;
  /** Where the user asked for it. */
  place?: Place;
}

/** Throws an `AtecError` that names each step which the target's tester cannot run. */
export async function emitTarget(choice: TargetChoice, input: TargetInput): Promise<EmittedFiles> {
  if (choice.templates !== undefined) {
    const { emitTemplates } = await import('./templates/emit.js');
    return emitTemplates(choice.templates, input, choice.place);
  }
  const target = lookUp(TARGETS, choice.name);
  if (!target) {
    const hint = suggestName(choice.name, TARGET_NAMES) ?? `There are ${TARGET_NAMES.join(', ')}.`;
    fail('unknown-target', `there is no target "${choice.name}"`, choice.place, hint);
  }
  refuseSteps(choice, input.program);
  return (await target.load()).emit(input);
}

/** Why a built-in target cannot carry such a test, as a whole message. It loads nothing. */
export function refusalOf(targetName: string, test: TestKind): string | undefined {
  const cause = lookUp(TARGETS, targetName)?.refuses?.(test);
  const what = `the measure "${test.measure}" of a ${test.stimulus} stimulus`;
  return cause && `the ${targetName} target cannot carry ${what}: ${cause}`;
}

function refuseSteps({ name, place }: TargetChoice, program: Program): void {
  const messages = program.steps.flatMap(({ id, stimulus, conditions, tests }) =>
    tests.flatMap(({ measure, signal }) => {
      const refusal = refusalOf(name, {
        stimulus: stimulus.kind,
        measure,
        signal: program.signals.find((known) => known.name === signal)?.kind,
        temperature: conditions?.temperature !== undefined,
      });
      return refusal ? [`in step "${id}", ${refusal}`] : [];
    }),
  );
  if (messages.length === 0) return;
  throw new AtecError([...new Set(messages)].map((text) => error('target-refuses', text, place)));
}

function refuseTemperature({ temperature }: TestKind): string | undefined {
  return temperature ? 'its temperature is set by the handler, once for the whole flow' : undefined;
}

function refuseAnalog(test: TestKind): string | undefined {
  if (test.stimulus !== 'prbs' || test.measure !== 'digitized') {
    return 'a digital tester has only the measure "digitized" of a prbs stimulus';
  }
  if (test.signal === 'current') return 'a comparator sees voltages, not currents';
  return refuseTemperature(test);
}
