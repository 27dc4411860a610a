import type { Formula } from '../../schemas/program.js';
import type { CandidateTest } from '../candidates/candidate.js';
import type { Column } from '../screening/detection-table.js';
import type { Workbench } from '../workbench.js';
import type { Scatter } from './readings.js';

/** One number that may help to tell faults apart. */
export interface Clue {
  test: CandidateTest;
  /** For one that is computed from a capture. */
  formula?: Formula;
  /** The program reads it anyway, to decide the verdict. */
  deciding: boolean;
  /** The least sigma that it is ever given, whatever the simulated parts show. */
  resolution: number;
}

/** How far a simulator and a bench can be trusted to agree: a share of a reading, or radians. */
const AGREEMENT = { cheap: 1e-4, costly: 1e-3 };
/** Good parts whose sigma is no more than this share of their reading do not vary at all. */
const NO_SPREAD = 2e-6;

/** Where nothing varies, only the limits say what a difference is: two readings that far apart. */
export function resolutionOf({ spread, band }: Column): number {
  const varies = spread.sigma[0] > NO_SPREAD * Math.abs(spread.mean[0]) + 1e-14;
  return varies ? 0 : band.reach[0] / 4;
}

export function withLeastSigma(
  { mean, sigma }: Scatter,
  clue: Clue,
  { effort }: Workbench,
): Scatter {
  const { wrap } = clue.test.feature;
  const size = wrap === undefined ? Math.abs(mean) : wrap / (2 * Math.PI);
  const agreement = size * (effort.cheap ? AGREEMENT.cheap : AGREEMENT.costly);
  return { mean, sigma: Math.max(sigma, agreement, clue.resolution, 1e-15) };
}
