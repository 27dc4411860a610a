import type { Test } from '../../schemas/program.js';
import { CLASH, type Causes } from '../evaluator/part-values.js';
import { isTrusted, MISSING } from '../evaluator/readings.js';
import { indexTests } from '../evaluator/test-index.js';
import { readUnit } from '../lots/logged-units.js';
import { quote, type LotContext } from '../lots/lot-reader.js';
import { warning } from '../problems.js';
import { fromResult } from './float32.js';
import type { Fields } from './record-reader.js';
import { toAscii } from './record-writer.js';
import { PARAMETER_FLAG, TEST_FLAG } from './records.js';

/** OPT_FLAG, three scales and two limits. */
const BYTES_BEFORE_UNITS = 12;
const MAX_KNOWN_TESTS = 100_000;

/** The flags by which the format says that a result must not be used. PARM_FLG is the high byte. */
const DOUBTS: [flag: number, cause: string][] = [
  [TEST_FLAG.invalid, 'an invalid result'],
  [TEST_FLAG.alarm, 'an alarm'],
  [TEST_FLAG.unreliable, 'an unreliable result'],
  [TEST_FLAG.timeout, 'a time-out'],
  [TEST_FLAG.aborted, 'an aborted test'],
  [PARAMETER_FLAG.scaleError << 8, 'a scale error'],
  [PARAMETER_FLAG.driftError << 8, 'a drift error'],
  [PARAMETER_FLAG.oscillation << 8, 'an oscillation'],
];
const ANY_DOUBT = DOUBTS.reduce((flags, [flag]) => flags | flag, 0);

/** A part that is on a site now. */
export interface OpenPart {
  values: Float64Array;
  causes?: Causes;
}

/** What the PTRs of a test number have said so far: later ones may leave it out. */
interface LoggedTest {
  name: string;
  unit: string;
  /** The program's test, if it has one like it. */
  index: number | undefined;
  scale: number;
  wrongUnit?: string;
}

/** Reads PTRs into the parts that they belong to. */
export class TestResults {
  /** Whether any PTR was for one of the program's tests. */
  hasMatched = false;
  private readonly logged = new Map<number, LoggedTest>();
  private readonly indexOf: (key: string) => number | undefined;

  constructor(private readonly context: LotContext) {
    this.indexOf = indexTests(context.evaluator.tests);
  }

  read(fields: Fields, partOn: (head: number, site: number) => OpenPart): void {
    const number = fields.u4();
    const head = fields.u1();
    const site = fields.u1();
    const flags = fields.u1() | (fields.u1() << 8);
    const result = fields.r4();
    const { index, scale, wrongUnit } = this.identify(number, fields);
    if (index === undefined) return;
    this.hasMatched = true;
    if (flags & TEST_FLAG.notExecuted) return;

    const part = partOn(head, site);
    const value = toValue(result, scale, flags, this.context.evaluator.tests[index]);
    const clashes = part.values[index] !== MISSING && part.values[index] !== value;
    const doubt = flags & ANY_DOUBT ? DOUBTS.find(([flag]) => flags & flag) : undefined;
    const cause = doubt ? `the tester logged ${doubt[1]}` : clashes ? CLASH : wrongUnit;
    if (cause) (part.causes ??= new Map()).set(index, cause);
    part.values[index] = cause ? NaN : value;
  }

  private identify(number: number, fields: Fields): LoggedTest {
    const known = this.logged.get(number);
    const name = fields.text(known?.name) || (known?.name ?? '');
    fields.skip(fields.u1() + BYTES_BEFORE_UNITS);
    const isSame = name === known?.name;
    const unit = fields.text(known?.unit) || (isSame ? known.unit : '');
    if (isSame && unit === known.unit) return known;

    const index = this.indexOf(name) ?? this.matchNumber(number, name);
    const logged: LoggedTest = { name, unit, index, scale: 1 };
    if (index !== undefined) {
      const exponent = readUnit(unit.replaceAll('\0', ''), this.context.evaluator.tests[index]);
      if (typeof exponent === 'number') logged.scale = 10 ** exponent;
      else logged.wrongUnit = `the result ${exponent.cause}`;
    }
    if (index !== undefined || this.logged.size < MAX_KNOWN_TESTS) this.logged.set(number, logged);
    return logged;
  }

  private matchNumber(number: number, name: string): number | undefined {
    const { evaluator, file, onWarning } = this.context;
    const index = evaluator.tests.findIndex((test) => test.number === number);
    if (index < 0) return undefined;
    const own = evaluator.tests[index].name;
    if (name !== '' && name !== toAscii(own)) {
      const message = `test ${number} is ${quote(name)} in the lot, and is taken for ${quote(own)}`;
      onWarning(warning('lot-other-name', message, { file }));
    }
    return index;
  }
}

function toValue(result: number, scale: number, flags: number, test: Test): number {
  if (!isTrusted(result)) return result;
  const failed = (flags & (TEST_FLAG.failed | TEST_FLAG.noVerdict)) === TEST_FLAG.failed;
  return fromResult(result * scale, test, failed);
}
