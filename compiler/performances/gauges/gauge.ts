import type { Analysis, Bias } from '../../engines/engine.js';
import type { PerformancePlan } from '../../project/project.js';
import { biasAt } from '../../stimuli/stimulus-kind.js';

/** Measures one performance under one condition, as a perfect and patient laboratory would. */
export interface Gauge {
  analyses: Analysis[];
  /** Takes the observed signal's results of each analysis. */
  read(results: Float64Array[]): Reading;
}

export interface Reading {
  value: number;
  /** Why the value is only a bound, as where a -3 dB point lies outside the band. */
  cutOff?: string;
}

/** What a gauge is built from. */
export interface Setup {
  plan: PerformancePlan;
  /** The condition, without the source's own level. */
  bias: Bias;
  /** The source's device; -1 for a performance that has none. */
  source: number;
  /** The nominal part's results, by which a gauge finds its grid. */
  tryNominal(analyses: Analysis[]): Promise<Float64Array[]>;
}

export type GaugeMaker = (setup: Setup) => Promise<Gauge>;

/** The condition, with the source at the performance's level if it gives one. */
export function biasOf({ plan: { level }, bias, source }: Setup): Bias {
  return level === undefined ? bias : biasAt({ bias, source }, level);
}
