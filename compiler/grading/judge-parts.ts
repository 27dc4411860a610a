import {
  createEvaluator,
  type Evaluator,
  isTrusted,
  MISSING,
  sealProgram,
} from '../../runtime/evaluator/evaluator.js';
import type { Program, Step } from '../../schemas/program.js';
import type { Bench } from '../bench/bench.js';
import {
  type PartVisitor,
  type ProgramTrial,
  runSteps,
  type TestedPart,
} from '../bench/program-run.js';
import { excursionMeter } from './excursions.js';
import type { ReadingTally } from './reading-tally.js';

export const PASSED = 0;
export const REJECTED = 1;
/** A simulation failed, and no other step rejects the part. */
export const UNDECIDED = 2;

/** What became of some parts with one fault, or with none. */
export interface Judged {
  outcomes: Uint8Array;
  /** Each part's worst excursion from the middle of a test's limits, where 1 is on the limit. */
  excursions: Float64Array;
  /** Why the first undecided part could not be simulated. */
  failure?: string;
}

export interface Judging {
  tally?: ReadingTally;
  /** Stands in for `runSteps`. */
  run?: (visit: PartVisitor) => Promise<void>;
}

/** Simulates parts under some of a program's steps, and has the shipped evaluator judge each. */
export async function judgeParts(
  bench: Bench,
  program: Program,
  trial: ProgramTrial,
  { tally, run }: Judging = {},
): Promise<Judged[]> {
  const { count } = trial.sample.parts;
  const evaluator = evaluatorOfSteps(program, trial.steps);
  const excursionOf = excursionMeter(trial.steps);
  const outcomeOf = ({ values, failure }: TestedPart): number => {
    if (failure === undefined) return evaluator.judge(values) === 'pass' ? PASSED : REJECTED;
    const isOverloaded = values.some((value) => value !== MISSING && !isTrusted(value));
    return isOverloaded || evaluator.resultOf('', values).failed.length > 0 ? REJECTED : UNDECIDED;
  };

  const judged = trial.faults.map((): Judged => ({
    outcomes: new Uint8Array(count),
    excursions: new Float64Array(count),
  }));
  const firstUndecided = trial.faults.map(() => Infinity);
  const addToTally = tally?.visitorOf(trial);
  const visit: PartVisitor = (fault, part, tested) => {
    addToTally?.(fault, part, tested);
    const outcome = outcomeOf(tested);
    judged[fault].outcomes[part] = outcome;
    judged[fault].excursions[part] = excursionOf(tested);
    if (outcome === UNDECIDED && part < firstUndecided[fault]) {
      [firstUndecided[fault], judged[fault].failure] = [part, tested.failure];
    }
  };
  await (run ? run(visit) : runSteps(bench, trial, visit));
  return judged;
}

/** Judges by some of a program's steps alone, and diagnoses nothing. */
export function evaluatorOfSteps(program: Program, steps: readonly Step[]): Evaluator {
  return createEvaluator(
    sealProgram({ ...program, steps: [...steps], dictionary: undefined, decomposition: undefined }),
  );
}

export function countOf(outcomes: Uint8Array, outcome: number): number {
  let count = 0;
  for (const each of outcomes) count += each === outcome ? 1 : 0;
  return count;
}

export function isAllRejected({ outcomes }: Judged): boolean {
  return outcomes.every((outcome) => outcome === REJECTED);
}

/** The steps that decide a verdict. */
export function decidingSteps(program: Program): Program['steps'] {
  return program.steps.filter((step) => !step.diagnostic);
}
