import type { Test } from '../../schemas/program.js';
import { isTrusted, wrapToLimits } from '../evaluator/readings.js';
import { toResult } from './float32.js';
import { fieldsOf, type RecordWriter } from './record-writer.js';
import { PARAMETER_FLAG, RECORD, TEST_FLAG } from './records.js';

export const HEAD = 1;
/** As a head, it marks a summary of all sites. */
export const ALL = 255;

/** PTR's OPT_FLAG. Bit 1 is always set, and we give no specification limits. */
const PTR_OPTIONS = { always: 0x0e, noLow: 0x40, noHigh: 0x80 };
/** TSR's OPT_FLAG. Bits 3, 6 and 7 are always set, and we give no test time. */
const TSR_OPTIONS = { always: 0xcc, noResults: 0x33 };

/** Writes one test's PTRs, and the TSR that sums them up. */
export class TestLog {
  /** Every PTR repeats the name and the limits, as readers show absent ones as 0. */
  private readonly description: Uint8Array;
  private runs = 0;
  private failures = 0;
  private min = Infinity;
  private max = -Infinity;
  private sum = 0;
  private squares = 0;

  constructor(
    private readonly test: Test,
    private readonly diagnostic: boolean,
  ) {
    const { name, low, high, unit } = test;
    const { always, noLow, noHigh } = PTR_OPTIONS;
    const options = always | (low === null ? noLow : 0) | (high === null ? noHigh : 0);
    this.description = fieldsOf((fields) =>
      fields
        .text(name, '')
        .u1(options, 0, 0, 0)
        .r4(low ?? 0, high ?? 0)
        .text(unit),
    );
  }

  writeResult(out: RecordWriter, site: number, reading: number): void {
    const { test } = this;
    const value = wrapToLimits(reading, test);
    let flags: number = TEST_FLAG.invalid | TEST_FLAG.noVerdict;
    let side = 0;
    if (isTrusted(value)) {
      if (value > (test.high ?? Infinity)) side = PARAMETER_FLAG.aboveHigh;
      if (value < (test.low ?? -Infinity)) side = PARAMETER_FLAG.belowLow;
      flags = this.diagnostic ? TEST_FLAG.noVerdict : side === 0 ? 0 : TEST_FLAG.failed;
      this.count(value, flags === TEST_FLAG.failed);
    }
    this.runs++;
    out
      .record(RECORD.PTR)
      .u4(test.number)
      .u1(HEAD, site, flags, PARAMETER_FLAG.inclusiveLimits | side)
      .r4(isTrusted(value) ? toResult(value, test) : value)
      .raw(this.description);
  }

  writeSummary(out: RecordWriter): void {
    const hasResults = this.min <= this.max;
    out
      .record(RECORD.TSR)
      .u1(ALL, ALL)
      .letters('P')
      .u4(this.test.number, this.runs, this.failures, 0)
      .text(this.test.name, '', '')
      .u1(TSR_OPTIONS.always | (hasResults ? 0 : TSR_OPTIONS.noResults))
      .r4(0, hasResults ? this.min : 0, hasResults ? this.max : 0, this.sum, this.squares);
  }

  private count(value: number, hasFailed: boolean): void {
    if (hasFailed) this.failures++;
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
    this.sum += value;
    this.squares += value * value;
  }
}
