import type { EngineName } from '../../schemas/coverage.js';
import type { Analysis } from '../engines/engine.js';
import { simulationsPerRow, valuesPerProbe } from '../engines/layout.js';

type Side = 'faults' | 'parts';

/** What suits an engine. Only speed depends on it, never a result. */
export interface EngineProfile {
  /** The order in which work that is too large is cut. Analyses are parted only after both. */
  cutOrder: [Side, Side];
  /** The engine's set-up would outweigh the work in a batch that is shorter on either side. */
  fewest(analyses: readonly Analysis[]): Record<Side, number>;
  /** A batch is long enough to hide its overhead, and short enough to lose little to a kill. */
  batchSeconds: { least: number; most: number };
  /** A rough time for one part with so many faults. The pace of the batches so far corrects it. */
  guessSeconds(analysis: Analysis, probeCount: number, faultCount: number): number;
  /** More than this in one campaign would take days, and is taken for a mistake. */
  mostSimulations: number;
}

/** The linear engine prepares each fault once for a batch, at the cost of some hundred points. */
const POINTS_FOR_EACH_FAULT = 1024;

/** The factorisation that all the faults of a part share, counted in faults. */
const SHARED_WORK = 16;

const LINEAR: EngineProfile = {
  cutOrder: ['parts', 'faults'],
  fewest: fewestForLinear,
  batchSeconds: { least: 0.1, most: 0.4 },
  guessSeconds: guessForLinear,
  mostSimulations: 1e11,
};

const SPICE: EngineProfile = {
  cutOrder: ['faults', 'parts'],
  fewest: () => ({ faults: 1, parts: 1 }),
  batchSeconds: { least: 0.05, most: 0.5 },
  guessSeconds: guessForSpice,
  mostSimulations: 1e9,
};

export const ENGINE_PROFILES: Record<EngineName, EngineProfile> = {
  linear: LINEAR,
  ngspice: SPICE,
  embedded: SPICE,
};

function fewestForLinear(analyses: readonly Analysis[]): Record<Side, number> {
  if (analyses.some(({ kind }) => kind === 'transient')) return { faults: 1, parts: 8 };
  if (analyses.some(({ kind }) => kind === 'poles')) return { faults: 64, parts: 1 };
  const pointsInPart = simulationsPerRow(analyses) / analyses.length || 1;
  return { faults: 128, parts: Math.ceil(POINTS_FOR_EACH_FAULT / pointsInPart) };
}

function guessForLinear(analysis: Analysis, probeCount: number, faultCount: number): number {
  const values = 1e-7 * valuesPerProbe(analysis) * Math.max(1, probeCount);
  if (analysis.kind === 'op' || analysis.kind === 'ac') return (faultCount + SHARED_WORK) * values;
  return faultCount * (1e-4 + values);
}

function guessForSpice(analysis: Analysis, _probeCount: number, faultCount: number): number {
  if (analysis.kind !== 'transient') return faultCount * (1e-3 + 2e-5 * valuesPerProbe(analysis));
  const { start, interval, count } = analysis;
  return faultCount * (5e-3 + 5e-5 * (count + (interval > 0 ? start / interval : 0)));
}
