import { knobValuesOf } from '../../circuit/circuit.js';
import type { Batch, BatchResult } from '../engine.js';
import { rowLayout } from '../layout.js';
import { Unsolvable } from './network/network.js';
import { SpareMemory } from './spare-memory.js';

/** A batch's result before any analysis has run. */
export function emptyResult(
  { faults, parts, analyses, probes }: Batch,
  memory = new SpareMemory(),
): BatchResult {
  const { width } = rowLayout(analyses, probes.length);
  const values = memory.take(faults.length * parts.count * width);
  // A steady state writes each of its values, and clearing them first would add a tenth to its time.
  if (analyses.some(({ kind }) => kind !== 'op' && kind !== 'ac')) values.fill(0);
  return { values, failures: [] };
}

/** The columns of a batch's result that one analysis fills. */
export class Results {
  readonly values: Float64Array;
  private readonly rowWidth: number;
  private readonly offset: number;
  private readonly width: number;
  private readonly reasons = new Map<number, string>();

  constructor(
    readonly batch: Batch,
    private readonly analysis: number,
    private readonly whole: BatchResult,
  ) {
    const { offsets, width } = rowLayout(batch.analyses, batch.probes.length);
    this.values = whole.values;
    this.rowWidth = width;
    this.offset = offsets[analysis];
    this.width = (offsets[analysis + 1] ?? width) - this.offset;
  }

  /** Where the analysis begins for a fault and part. */
  place(fault: number, part: number): number {
    return this.run(fault, part) * this.rowWidth + this.offset;
  }

  knobValues(part: number): Float64Array {
    return knobValuesOf(this.batch.parts, part);
  }

  takeSquareRoots(): void {
    const { values } = this;
    for (let at = this.offset; at < values.length; at += this.rowWidth) {
      for (let i = at; i < at + this.width; i++) values[i] = Math.sqrt(values[i]);
    }
  }

  /** Keeps the first reason for each run. Anything but `Unsolvable` is a bug, and is thrown on. */
  fail(fault: number, part: number, error: unknown): void {
    if (!(error instanceof Unsolvable)) throw error;
    if (!this.hasFailed(fault, part)) this.reasons.set(this.run(fault, part), error.message);
  }

  hasFailed(fault: number, part: number): boolean {
    return this.reasons.has(this.run(fault, part));
  }

  /** Blanks the runs that failed, and lists them in the batch's result. */
  finish(): void {
    const { count } = this.batch.parts;
    for (const [run, reason] of this.reasons) {
      const [fault, part] = [Math.floor(run / count), run % count];
      this.values.fill(NaN, this.place(fault, part), this.place(fault, part) + this.width);
      this.whole.failures.push({ fault, part, analysis: this.analysis, reason });
    }
  }

  private run(fault: number, part: number): number {
    return fault * this.batch.parts.count + part;
  }
}
