import type { Setting, Stimulus } from '../../schemas/program.js';
import type { ReadingErrors } from '../bench/reading-errors.js';
import type { Analysis, Bias } from '../engines/engine.js';
import type { StimulusPlan } from '../project/stimulus-plan.js';
import type { Workbench } from '../workbench.js';

/**
 * `steady` may take a shortcut to the settled response, such as a small-signal analysis. `timed`
 * applies the real stimulus, and reads the response when the tester does.
 */
export type Fidelity = 'steady' | 'timed';

export type SettingOf<S extends Stimulus> = Setting & { stimulus: S };

/** All that the pipeline knows about one kind of stimulus. */
export interface StimulusKind<
  P extends StimulusPlan = StimulusPlan,
  S extends Stimulus = Stimulus,
> {
  /** The settings to choose from, under one of the plan's conditions. */
  settings(plan: P, search: Search): Promise<SettingOf<S>[]>;
  /** What tells a setting from the plan's others, as pieces of a step's id: `['1875Hz']`. */
  labels(stimulus: S, plan: P, unit: string): string[];
  /** Where a plan's settings differ in size, a larger size is tried only while that gains coverage. */
  size?(stimulus: S): number;
  /** Tester seconds from the start of the stimulus to its last reading. */
  duration(setting: SettingOf<S>): number;
  recipe(setting: SettingOf<S>, drive: Drive): Recipe;
  /** What the tester reads, given the true trace. Both have the same length. */
  observe(
    setting: SettingOf<S>,
    trace: Float64Array,
    errors: ReadingErrors,
    out: Float64Array,
  ): void;
  /**
   * Only for a kind whose `steady` recipe is a shortcut that `timed` must confirm: the settling
   * times to try, in ascending order, the last being long enough to stand for ever.
   */
  settlingTimes?(setting: SettingOf<S>, settlingTime: number, cheap: boolean): number[];
}

export interface Search extends Workbench {
  conditions: Setting['conditions'];
  /** Seconds in which the good circuit's observed signals settle after a step of the source. */
  settlingTime: number;
}

/** A setting's place in the circuit. */
export interface Drive {
  /** The conditions, without the stimulus source's own level. */
  bias: Bias;
  source: number;
  fidelity: Fidelity;
  measures: readonly string[];
  /** Where given, only so many of a capture's samples are needed. */
  until?: number;
}

/** How to get one signal's trace, the true response without the tester's errors. */
export interface Recipe {
  analyses: Analysis[];
  width: number;
  /** The signal's results of analysis `i` begin at `values[row + starts[i]]`. */
  extract(values: Float64Array, row: number, starts: Int32Array, trace: Float64Array): void;
}

export function biasAt({ bias, source }: Pick<Drive, 'bias' | 'source'>, level: number): Bias {
  return { ...bias, levels: [...bias.levels, { source, level }] };
}
