import type { LotSummary, PartResult } from '../../schemas/lot.js';
import type { Program } from '../../schemas/program.js';
import { MISSING } from '../evaluator/readings.js';
import type { LoggedPart } from '../lots/lot-reader.js';
import type { ResultWriter } from '../lots/result-files.js';
import { fail } from '../problems.js';
import { RecordWriter } from './record-writer.js';
import { NO_COORDINATE, PART_FLAG, RECORD, VERSION } from './records.js';
import { ALL, HEAD, TestLog } from './test-log.js';

const LITTLE_ENDIAN_CPU = 2;
const UNKNOWN_U2 = 0xffff;
const UNKNOWN_U4 = 0xffffffff;
/** Times are 0, which is "unknown", so that the same lot gives the same bytes. */
const NO_TIME = 0;
const DEFAULT_SITE = 1;
const MOST = { site: 254, bin: 32767, 'test number': 0xffffffff };
const FLAGS_OF = {
  pass: 0,
  fail: PART_FLAG.failed,
  error: PART_FLAG.failed | PART_FLAG.abnormalEnd,
};

/** Writes a lot's results as STDF V4. */
export class StdfWriter implements ResultWriter {
  private readonly out = new RecordWriter();
  private readonly tests: TestLog[];
  private wafer?: { id: string; parts: number };

  constructor(
    private readonly program: Program,
    lotId: string,
  ) {
    this.tests = program.steps.flatMap((step) =>
      step.tests.map((test) => {
        checkFits('test number', test.number);
        return new TestLog(test, step.diagnostic === true);
      }),
    );
    this.out.record(RECORD.FAR).u1(LITTLE_ENDIAN_CPU, VERSION);
    this.out
      .record(RECORD.MIR)
      .u4(NO_TIME, NO_TIME)
      .u1(HEAD)
      .letters('   ')
      .u2(UNKNOWN_U2)
      .letters(' ')
      // LOT_ID, PART_TYP, NODE_NAM, TSTR_TYP, JOB_NAM and JOB_REV
      .text(lotId, program.name, 'atec', 'atec', program.name, program.checksum);
  }

  add({ part, verdict, bin, retest }: PartResult, logged: LoggedPart): void {
    const { out } = this;
    const { values, die, site = DEFAULT_SITE } = logged;
    checkFits('site', site);
    checkFits('bin', bin);
    this.enterWafer(logged.wafer);
    if (this.wafer) this.wafer.parts++;
    out.record(RECORD.PIR).u1(HEAD, site);
    let executed = 0;
    for (let index = 0; index < values.length; index++) {
      if (values[index] === MISSING) continue;
      this.tests[index].writeResult(out, site, values[index]);
      executed++;
    }
    const retestFlag = die ? PART_FLAG.retestByPlace : PART_FLAG.retestById;
    out
      .record(RECORD.PRR)
      .u1(HEAD, site, FLAGS_OF[verdict] | (retest ? retestFlag : 0))
      .u2(executed, bin, bin, die?.x ?? NO_COORDINATE, die?.y ?? NO_COORDINATE)
      .u4(NO_TIME)
      .text(part);
  }

  finish({ bins, parts, retests, errors, passed }: LotSummary): void {
    const { out } = this;
    this.enterWafer(undefined);
    for (const test of this.tests) test.writeSummary(out);
    for (const kind of [RECORD.HBR, RECORD.SBR]) {
      for (const { bin, verdict, parts: count } of bins) {
        out.record(kind).u1(ALL, ALL).u2(bin).u4(count);
        out.letters(verdict === 'pass' ? 'P' : 'F').text(binName(this.program, bin));
      }
    }
    out.record(RECORD.PCR).u1(ALL, ALL).u4(parts, retests, errors, passed, UNKNOWN_U4);
    out.record(RECORD.MRR).u4(NO_TIME);
  }

  take(): Uint8Array {
    return this.out.take();
  }

  private enterWafer(id: string | undefined): void {
    const { out, wafer } = this;
    if (id === wafer?.id) return;
    if (wafer) {
      out.record(RECORD.WRR).u1(HEAD, ALL).u4(NO_TIME, wafer.parts);
      out.u4(UNKNOWN_U4, UNKNOWN_U4, UNKNOWN_U4, UNKNOWN_U4).text(wafer.id);
    }
    this.wafer = id === undefined ? undefined : { id, parts: 0 };
    if (id !== undefined) out.record(RECORD.WIR).u1(HEAD, ALL).u4(NO_TIME).text(id);
  }
}

function binName({ bins, steps }: Program, bin: number): string {
  if (bin === bins.pass) return 'pass';
  if (bin === bins.error) return 'error';
  const tests = steps.flatMap((step) => (step.diagnostic ? [] : step.tests));
  return tests.flatMap((test) => (test.bin === bin ? [test.name] : [])).join(', ');
}

function checkFits(field: keyof typeof MOST, value: number): void {
  if (value <= MOST[field]) return;
  fail('stdf-range', `STDF cannot hold ${field} ${value}: the highest is ${MOST[field]}`);
}
