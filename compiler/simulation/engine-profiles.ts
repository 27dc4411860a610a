import type { EngineName } from '../../schemas/coverage.js';
import type { Analysis } from '../engines/engine.js';
import { valuesPerProbe } from '../engines/layout.js';
import type { Axis } from './region.js';

/** What suits an engine. Only speed depends on it, never a result. */
export interface EngineProfile {
  /** The order in which work that is too large is cut. What comes last stays together longest. */
  cutOrder: [Axis, Axis, Axis];
  /** The work that a part needs however many faults it has, counted in faults. */
  partOverhead: number;
  /** A part's faults are not cut into groups smaller than this. */
  fewestFaults: number;
  /** A batch is long enough to hide its overhead, and short enough to lose little to a kill. */
  batchSeconds: { least: number; most: number };
  /** A rough time for one fault and part. The pace of the batches so far corrects it. */
  guessSeconds(analysis: Analysis, probeCount: number): number;
  /** More than this in one campaign would take days, and is taken for a mistake. */
  mostSimulations: number;
}

const LINEAR: EngineProfile = {
  cutOrder: ['parts', 'faults', 'analyses'],
  partOverhead: 16,
  fewestFaults: 64,
  batchSeconds: { least: 0.05, most: 0.25 },
  guessSeconds: (analysis, probeCount) =>
    analysis.kind === 'poles' ? 1e-4 : 1e-7 * valuesPerProbe(analysis) * Math.max(1, probeCount),
  mostSimulations: 1e11,
};

const SPICE: EngineProfile = {
  cutOrder: ['faults', 'parts', 'analyses'],
  partOverhead: 0,
  fewestFaults: 1,
  batchSeconds: { least: 0.1, most: 1 },
  guessSeconds: (analysis) =>
    (analysis.kind === 'transient' ? 1e-2 : 1e-3) + 2e-5 * valuesPerProbe(analysis),
  mostSimulations: 1e9,
};

export const ENGINE_PROFILES: Record<EngineName, EngineProfile> = {
  linear: LINEAR,
  ngspice: SPICE,
  embedded: SPICE,
};
