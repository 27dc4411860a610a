import { drivenSources, isDiagnosing } from '../../runtime/station/demands.js';
import type { Step, Test } from '../../schemas/program.js';
import { CaptureTable } from '../c/captures.js';
import type { TargetInput } from '../target.js';
import { describeStep } from '../text/describe.js';
import { identifiers, plainText } from '../text/literals.js';
import { Pins } from './pins.js';
import { routineOf, type Routine } from './routine.js';

/** A row of a tester's limits table. */
export interface Limit extends Pick<Test, 'number' | 'low' | 'high' | 'bin'> {
  /** An identifier. */
  name: string;
  unit: string;
  pin: string;
  /** The user's own name for it, as plain text. */
  remark: string;
}

export interface Suite extends Routine {
  /** An identifier. */
  name: string;
  description: string;
  step: Step;
  /** Counts the step's values that cannot be trusted, and sends the part to the error bin. */
  guard: Limit;
  /** With each one's index among the program's tests. A diagnostic test has no limits here. */
  limits: (Limit & { index: number; test: Test })[];
}

/** A program as production testers see it. */
export interface Flow {
  /** The go/no-go steps come first, as the others run only on a part that has failed. */
  suites: Suite[];
  /** Whether a part that fails goes on through every suite. */
  diagnoses: boolean;
  pins: Pins;
  /** The pins to let go of at the end, inputs first. */
  drivenPins: string[];
  table: CaptureTable;
}

export function flowOf({ program, station }: TargetInput): Flow {
  const pins = new Pins(program, station);
  const table = new CaptureTable(program);
  const tests = program.steps.flatMap((step) => step.tests);
  const suiteName = identifiers([], 40);
  const testName = identifiers(['trusted'], 56);
  const digits = Math.max(6, ...tests.map(({ number }) => String(number).length));

  const suites = program.steps.map((step, position): Suite => {
    const limitOf = ({ low, high }: Pick<Test, 'low' | 'high'>): Pick<Test, 'low' | 'high'> =>
      step.diagnostic ? { low: null, high: null } : { low, high };
    return {
      name: `step_${suiteName(step.id)}`,
      description: plainText(describeStep(program, step)),
      step,
      ...routineOf(program, step, pins, table),
      guard: {
        name: 'trusted',
        number: 10 ** digits + position,
        ...limitOf({ low: 0, high: 0 }),
        bin: program.bins.error,
        unit: '',
        pin: '',
        remark: 'readings that are missing or overloaded',
      },
      limits: step.tests.map((test) => ({
        name: testName(test.name),
        number: test.number,
        ...limitOf(test),
        bin: test.bin,
        unit: plainText(test.unit),
        pin: pins.ofSignal(test.signal).name,
        remark: `${plainText(test.measure)} of ${plainText(test.signal)}: ${plainText(test.name)}`,
        index: tests.indexOf(test),
        test,
      })),
    };
  });
  const isLast = ({ step }: Suite): number => Number(step.diagnostic ?? false);
  return {
    suites: suites.sort((a, b) => isLast(a) - isLast(b)),
    diagnoses: isDiagnosing(program),
    pins,
    drivenPins: drivenSources(program)
      .sort((a, b) => Number(a.role === 'supply') - Number(b.role === 'supply'))
      .map(({ name }) => pins.ofSource(name).name),
    table,
  };
}
