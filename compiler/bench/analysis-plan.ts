import type { AcSweep, Analysis } from '../engines/engine.js';
import { rowLayout, valuesPerProbe } from '../engines/layout.js';

/** The analyses that answer a list of wanted ones, each wanted one once and sweeps joined. */
export interface AnalysisPlan {
  analyses: Analysis[];
  rowWidth: number;
  /** The index in `analyses` that answers a wanted analysis. */
  indexOf(wanted: Analysis): number;
  /** Where a probe's results of a wanted analysis begin in a row. */
  startOf(wanted: Analysis, probe: number): number;
}

/** Fewer tones than this stay apart, so that each has its own entry in the cache. */
const SHORTEST_SWEEP = 4;

/** `anySweep`: the engine gains from a sweep even where its frequencies form no regular grid. */
export function planAnalyses(
  wanted: Analysis[],
  probeCount: number,
  anySweep: boolean,
): AnalysisPlan {
  const analyses: Analysis[] = [];
  const homes = new Map<Analysis, { index: number; skip: number }>();

  for (const run of toneRuns(wanted, anySweep)) {
    if (run.length < SHORTEST_SWEEP) continue;
    run.forEach((tone, i) => homes.set(tone, { index: analyses.length, skip: 2 * i }));
    analyses.push({ ...run[0], frequencies: run.map((tone) => tone.frequencies[0]) });
  }
  const indices = new Map<string, number>();
  for (const analysis of wanted.filter((each) => !homes.has(each))) {
    const key = JSON.stringify(analysis);
    if (!indices.has(key)) indices.set(key, analyses.push(analysis) - 1);
    homes.set(analysis, { index: indices.get(key)!, skip: 0 });
  }

  const { offsets, width } = rowLayout(analyses, probeCount);
  return {
    analyses,
    rowWidth: width,
    indexOf: (analysis) => homes.get(analysis)!.index,
    startOf(analysis, probe) {
      const { index, skip } = homes.get(analysis)!;
      return offsets[index] + probe * valuesPerProbe(analyses[index]) + skip;
    },
  };
}

/** Single tones in the order given, grouped by bias, and broken where their ratio changes. */
function toneRuns(wanted: Analysis[], anySweep: boolean): AcSweep[][] {
  const runs: AcSweep[][] = [];
  const open = new Map<string, AcSweep[]>();
  for (const tone of wanted) {
    if (tone.kind !== 'ac' || tone.frequencies.length !== 1) continue;
    const key = JSON.stringify([tone.bias, tone.source]);
    const run = open.get(key);
    if (run && (anySweep || continuesGrid(run, tone))) {
      run.push(tone);
    } else {
      runs.push([tone]);
      open.set(key, runs[runs.length - 1]);
    }
  }
  return runs;
}

function continuesGrid(run: AcSweep[], next: AcSweep): boolean {
  const [last, before] = [run.at(-1), run.at(-2)].map((tone) => tone?.frequencies[0]);
  const ratio = next.frequencies[0] / last!;
  return before === undefined ? ratio > 1 : Math.abs((ratio * before) / last! - 1) < 1e-4;
}
