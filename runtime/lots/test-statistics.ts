import type { Histogram, TestSummary } from '../../schemas/lot.js';
import type { Test } from '../../schemas/program.js';
import { findDrift } from './drift.js';
import { addToHistogram, emptyHistogram } from './histogram.js';

const SAMPLE_SIZE = 2048;

/** One test's readings over a lot, in fixed memory. */
export class TestStatistics {
  /** The parts that failed this test, and those of them that failed no earlier one. */
  failures = 0;
  firstFailures = 0;
  private count = 0;
  private mean = 0;
  private squaredDeviations = 0;
  private min = Infinity;
  private max = -Infinity;
  private readonly histogram: Histogram;
  /** An even sample of the whole lot, drawn by a fixed sequence. */
  private readonly sample = new Float64Array(SAMPLE_SIZE);
  private draw = 1;

  constructor(
    readonly test: Test,
    readonly diagnostic: boolean,
  ) {
    this.histogram = emptyHistogram(test);
  }

  add(value: number): void {
    const deviation = value - this.mean;
    this.mean += deviation / ++this.count;
    this.squaredDeviations += deviation * (value - this.mean);
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    addToHistogram(this.histogram, value);
    this.draw = (Math.imul(this.draw, 1664525) + 1013904223) | 0;
    const slot =
      this.count <= SAMPLE_SIZE ? this.count - 1 : ((this.draw >>> 0) / 2 ** 32) * this.count;
    if (slot < SAMPLE_SIZE) this.sample[Math.floor(slot)] = value;
  }

  summarize(): TestSummary {
    const { test, diagnostic, count, mean, histogram } = this;
    const { number, name, unit, low, high } = test;
    const sigma = count > 1 ? Math.sqrt(this.squaredDeviations / (count - 1)) : NaN;
    const margin = Math.min(mean - (low ?? -Infinity), (high ?? Infinity) - mean);
    // Only failed parts reach a diagnostic step, so it says nothing of the process.
    const drift = diagnostic ? undefined : findDrift(test, this.sample.subarray(0, count));
    return {
      number,
      name,
      unit,
      low,
      high,
      diagnostic,
      count,
      mean: count > 0 ? mean : null,
      sigma: finiteOrNull(sigma),
      min: finiteOrNull(this.min),
      max: finiteOrNull(this.max),
      cpk: diagnostic ? null : finiteOrNull(margin / (3 * sigma)),
      histogram,
      ...(drift && { drift }),
    };
  }
}

function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}
