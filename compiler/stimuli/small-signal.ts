import { rowLayout } from '../engines/layout.js';
import type { AcSweep } from '../engines/engine.js';
import type { PlanBase } from '../project/stimulus-plan.js';
import { biasAt, type Search } from './stimulus-kind.js';

export interface Complex {
  re: number;
  im: number;
}

/** The nominal circuit's response to the plan's source, by DC level, signal and frequency. */
export async function smallSignalResponses(
  plan: Pick<PlanBase, 'source' | 'observe'>,
  levels: number[],
  frequencies: number[],
  { bench, conditions }: Pick<Search, 'bench' | 'conditions'>,
): Promise<Complex[][][]> {
  const drive = bench.drive(plan.source, conditions);
  const analyses = levels.map((level): AcSweep => ({
    kind: 'ac',
    bias: biasAt(drive, level),
    source: drive.source,
    frequencies,
  }));
  const { values } = await bench.runNominal(analyses, plan.observe);
  return rowLayout(analyses, plan.observe.length).offsets.map((offset) =>
    plan.observe.map((_name, signal) =>
      frequencies.map((_frequency, i) => {
        const at = offset + 2 * (signal * frequencies.length + i);
        return { re: values[at], im: values[at + 1] };
      }),
    ),
  );
}
