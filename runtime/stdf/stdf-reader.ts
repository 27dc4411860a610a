import { MISSING } from '../evaluator/readings.js';
import { checksumError, CUT_OFF, isChecksum, quoteSome } from '../lots/lot-reader.js';
import type { LotContext, Reader } from '../lots/lot-reader.js';
import { fail, warning } from '../problems.js';
import { formatCount } from '../text/format.js';
import { readRecords, type Fields } from './record-reader.js';
import { NO_COORDINATE, PART_FLAG, RECORD, VERSION } from './records.js';
import { TestResults, type OpenPart } from './test-results.js';

/** SETUP_T to CMOD_COD. */
const MIR_BYTES_BEFORE_LOT = 15;
const RETEST = PART_FLAG.retestById | PART_FLAG.retestByPlace;

/** Whether the bytes begin with a FAR record, in either byte order. */
export function isStdf(head: Uint8Array): boolean {
  const hasLengthTwo = head[0] + head[1] === 2 && head[0] !== 1;
  return hasLengthTwo && ((head[2] << 8) | head[3]) === RECORD.FAR;
}

/** Reads the parts of an STDF V4 datalog. Their limits and bins in the log are not used. */
export function createStdfReader(context: LotContext): Reader<Uint8Array> {
  const lot = new StdfLot(context);
  const records = readRecords(context.file, (kind, fields) => lot.read(kind, fields));
  return {
    push: (chunk) => records.push(chunk),
    end() {
      lot.abandonOpenParts();
      records.end();
      lot.end();
    },
  };
}

class StdfLot {
  private readonly results: TestResults;
  /** By head, in the high byte, and site. Sites run side by side, so their records interleave. */
  private readonly open = new Map<number, OpenPart>();
  private readonly wafers = new Map<number, string>();
  private parts = 0;
  private overruled = 0;
  private hasEnded = false;

  constructor(private readonly context: LotContext) {
    this.results = new TestResults(context);
  }

  read(kind: number, fields: Fields): void {
    if (kind === RECORD.PTR) this.results.read(fields, this.partOn);
    else if (kind === RECORD.PIR) this.startPart(fields.u1(), fields.u1());
    else if (kind === RECORD.PRR) this.finishPart(fields);
    else if (kind === RECORD.WIR) this.startWafer(fields);
    else if (kind === RECORD.FAR) this.checkVersion(fields);
    else if (kind === RECORD.MIR) this.checkProgram(fields);
    else if (kind === RECORD.MRR) this.hasEnded = true;
  }

  abandonOpenParts(): void {
    for (const key of [...this.open.keys()]) this.abandon(key);
  }

  end(): void {
    const { evaluator, file } = this.context;
    if (this.parts > 0 && !this.results.hasMatched) {
      const names = quoteSome(evaluator.tests.map((test) => test.name));
      const message = `none of the ${formatCount(this.parts, 'part')} has a test of this program`;
      this.context.onWarning(warning('lot-no-tests', message, { file }, `Its tests: ${names}.`));
    }
    if (this.overruled > 0) {
      const message = `the tester failed ${formatCount(this.overruled, 'part')} that this program passes`;
      const hint = 'The tester had other limits, or tests that this program does not have.';
      this.context.onWarning(warning('lot-tester-disagrees', message, { file }, hint));
    }
    if (!this.hasEnded) fail(CUT_OFF, 'the STDF file is cut off: it has no MRR record', { file });
  }

  private checkVersion(fields: Fields): void {
    const [cpu, version] = [fields.u1(), fields.u1()];
    const place = { file: this.context.file };
    if (version !== VERSION) fail('lot-format', `this is STDF V${version}, not V4`, place);
    if (cpu === 0) fail('lot-format', 'this STDF file holds VAX numbers, not IEEE ones', place);
    this.hasEnded = false;
  }

  private checkProgram(fields: Fields): void {
    fields.skip(MIR_BYTES_BEFORE_LOT);
    // LOT_ID, PART_TYP, NODE_NAM, TSTR_TYP and JOB_NAM
    for (let skipped = 0; skipped < 5; skipped++) fields.text();
    const revision = fields.text();
    const { evaluator, file } = this.context;
    if (isChecksum(revision)) checksumError(revision, evaluator.program, { file });
  }

  private startWafer(fields: Fields): void {
    const head = fields.u1();
    // SITE_GRP and START_T
    fields.skip(5);
    this.wafers.set(head, fields.text());
  }

  private startPart(head: number, site: number): void {
    this.abandon((head << 8) | site);
    this.partOn(head, site);
  }

  private readonly partOn = (head: number, site: number): OpenPart => {
    const key = (head << 8) | site;
    let part = this.open.get(key);
    if (!part) {
      part = { values: new Float64Array(this.context.evaluator.tests.length).fill(MISSING) };
      this.open.set(key, part);
    }
    return part;
  };

  private finishPart(fields: Fields): void {
    const [head, site, flags] = [fields.u1(), fields.u1(), fields.u1()];
    // NUM_TEST
    fields.skip(2);
    const testerBin = fields.u2();
    // SOFT_BIN
    fields.skip(2);
    const [x, y] = [fields.i2(NO_COORDINATE), fields.i2(NO_COORDINATE)];
    // TEST_T
    fields.skip(4);
    const id = fields.text().trim();
    const { values, causes } = this.partOn(head, site);
    this.open.delete((head << 8) | site);
    this.parts++;
    const isAbnormal = (flags & PART_FLAG.abnormalEnd) !== 0;
    const hasFailed = (flags & (PART_FLAG.failed | PART_FLAG.noVerdict)) === PART_FLAG.failed;
    if (hasFailed && !isAbnormal && this.context.evaluator.judge(values) === 'pass') {
      this.overruled++;
    }
    this.context.onPart({
      part: id || `part ${this.parts}`,
      values,
      causes,
      errors: isAbnormal ? ['the tester logged that its test ended abnormally'] : undefined,
      site,
      testerBin,
      wafer: this.wafers.get(head) || undefined,
      die: x === NO_COORDINATE || y === NO_COORDINATE ? undefined : { x, y },
      isNew: (flags & RETEST) === 0,
    });
  }

  private abandon(key: number): void {
    const part = this.open.get(key);
    if (!part) return;
    this.open.delete(key);
    const errors = ['its test never finished: it has no PRR record'];
    this.context.onPart({ ...part, part: `part ${++this.parts}`, errors, isNew: true });
  }
}
