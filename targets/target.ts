import type { Program, Stimulus } from '../schemas/program.js';
import type { Station } from '../schemas/station.js';

/** The files of a target, by their path inside its folder. */
export type EmittedFiles = Record<string, string>;

export interface TargetInput {
  program: Program;
  station?: Station;
}

/** What a tester must do for one test. */
export interface TestKind {
  stimulus: Stimulus['kind'];
  measure: string;
  /** The kind of the signal that is observed. */
  signal?: 'voltage' | 'current';
  /** Whether the step sets a temperature. */
  temperature?: boolean;
}

export interface Target {
  /** Loaded only when it is asked for. */
  load(): Promise<{ emit(input: TargetInput): EmittedFiles }>;
  /** Why the target's tester cannot run such a test. */
  refuses?(test: TestKind): string | undefined;
}
