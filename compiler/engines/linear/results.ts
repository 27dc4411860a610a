import type { Batch, Failure } from '../engine.js';
import { valuesPerProbe } from '../layout.js';
import { Unsolvable } from './network/network.js';

/** The columns of a batch's results that one analysis fills. */
export class Results {
  private readonly reasons = new Map<number, string>();

  constructor(
    readonly batch: Batch,
    readonly values: Float64Array,
    readonly rowWidth: number,
    private readonly offset: number,
  ) {}

  /** Where the analysis begins for a fault and part. */
  place(fault: number, part: number): number {
    return (fault * this.batch.parts.count + part) * this.rowWidth + this.offset;
  }

  knobValues(part: number): Float64Array {
    const { knobs, parts } = this.batch;
    return parts.values.subarray(part * knobs.length, (part + 1) * knobs.length);
  }

  /** Keeps the first reason for each run. Anything but `Unsolvable` is a bug, and is thrown on. */
  fail(fault: number, part: number, error: unknown): void {
    if (!(error instanceof Unsolvable)) throw error;
    const run = fault * this.batch.parts.count + part;
    if (!this.reasons.has(run)) this.reasons.set(run, error.message);
  }

  /** Blanks the runs that failed, and lists them. */
  finish(analysis: number): Failure[] {
    const { analyses, probes, parts } = this.batch;
    const { kind } = analyses[analysis];
    const width = valuesPerProbe(analyses[analysis]) * (kind === 'poles' ? 1 : probes.length);
    return [...this.reasons].map(([run, reason]) => {
      const [fault, part] = [Math.floor(run / parts.count), run % parts.count];
      this.values.fill(NaN, this.place(fault, part), this.place(fault, part) + width);
      return { fault, part, analysis, reason };
    });
  }
}
