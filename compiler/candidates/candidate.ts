import type { Setting } from '../../schemas/program.js';
import type { Acquisition } from '../bench/bench.js';
import type { Feature } from '../measurements/measurement.js';
import type { LimitRule, Tester } from '../project/project.js';
import type { StimulusPlan } from '../project/stimulus-plan.js';
import type { Fidelity } from '../stimuli/stimulus-kind.js';
import { stimulusKind } from '../stimuli/stimulus-kinds.js';

/** A step that the program might have. */
export interface CandidateStep {
  id: string;
  plan: StimulusPlan;
  /** Its `settle` is an estimate until the step is confirmed. */
  setting: Setting;
  /** How long the good circuit takes to settle after a step of this source. */
  settlingTime: number;
  /** Whether the spec fixes this setting, rather than a range from which we took it. */
  written: boolean;
  tests: CandidateTest[];
}

export interface CandidateTest {
  name: string;
  step: CandidateStep;
  signal: string;
  measure: string;
  feature: Feature;
  rule: LimitRule;
  /** The program must have it, whatever the goal. */
  ordered?: boolean;
}

export function acquisitionOf(step: CandidateStep, fidelity: Fidelity): Acquisition {
  const { observe: signals, measure: measures } = step.plan;
  return { id: step.id, setting: step.setting, signals, measures, fidelity };
}

/** The steps of some tests, each once, in the tests' order. */
export function stepsOf(tests: readonly CandidateTest[]): CandidateStep[] {
  return [...new Set(tests.map((test) => test.step))];
}

/** The size of a step's stimulus, such as a pattern's length; 0 for a kind that has none. */
export function sizeOf({ plan, setting }: CandidateStep): number {
  return stimulusKind(plan).size?.(setting.stimulus) ?? 0;
}

/** Tester seconds for a setting with so many readings. */
export function secondsOf(setting: Setting, readings: number, { timing }: Tester): number {
  const { stimulus, rest = 0 } = setting;
  const duration = stimulusKind(stimulus).duration(setting);
  const levels = stimulus.kind === 'sweep' ? stimulus.levels.length : 0;
  return timing.step + rest + duration + (levels + readings) * timing.reading;
}
