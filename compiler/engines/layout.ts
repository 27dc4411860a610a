import type { Analysis, Failure } from './engine.js';

/** How many values an analysis gives for one probe. */
export function valuesPerProbe(analysis: Analysis): number {
  switch (analysis.kind) {
    case 'op':
      return 1;
    case 'ac':
      return 2 * analysis.frequencies.length;
    case 'noise':
      return analysis.frequencies.length;
    case 'transient':
      return analysis.count;
    case 'poles':
      return 2;
  }
}

export interface RowLayout {
  /** Where each analysis starts in a row. */
  offsets: number[];
  width: number;
}

export function rowLayout(analyses: readonly Analysis[], probeCount: number): RowLayout {
  const offsets: number[] = [];
  let width = 0;
  for (const analysis of analyses) {
    offsets.push(width);
    width += valuesPerProbe(analysis) * (analysis.kind === 'poles' ? 1 : probeCount);
  }
  return { offsets, width };
}

/** The simulations in one row: one for each stimulus setting, so one for each frequency. */
export function simulationsPerRow(analyses: readonly Analysis[]): number {
  return analyses.reduce(
    (sum, analysis) => sum + ('frequencies' in analysis ? analysis.frequencies.length : 1),
    0,
  );
}

/** Sorts failures as their values lie in a result. */
export function inRowOrder(a: Failure, b: Failure): number {
  return a.fault - b.fault || a.part - b.part || a.analysis - b.analysis;
}
