import type { Program } from '../../schemas/program.js';
import type { Flow, Limit, Suite } from '../ate/flow.js';

/** The columns of a flow table, after its empty first one. */
const FLOW_COLUMNS = [
  ...['label', 'enable', 'job', 'part', 'env', 'opcode', 'parameter', 'name', 'number'],
  ...['low', 'high', 'scale', 'units', 'format', 'passBin', 'failBin', 'passSort', 'failSort'],
  ...['result', 'passFlag', 'failFlag', 'state', 'specifier', 'groupSense', 'groupCondition'],
  ...['groupName', 'sense', 'condition', 'flag', 'assume', 'sites', 'comment'],
] as const;

type FlowRow = Partial<Record<(typeof FLOW_COLUMNS)[number], string | number | null>>;

const FAILED = 'atec_failed';

export const INSTANCE_ARGUMENTS = Array.from({ length: 130 }, (_, index) => `Arg${index}`);

/**
 * Tests only set flags. The part is binned at the end, so that its pins are always let go, and so
 * that a part which has failed can go on to be diagnosed.
 */
export function flowRows({ bins, checksum }: Program, { suites, diagnoses }: Flow): string[] {
  const deciding = suites.filter(({ step }) => !step.diagnostic);
  const binned = [
    ...deciding.map(({ guard }) => guard),
    ...deciding.flatMap(({ limits }) => limits),
  ];
  const { pass } = bins;
  const rows: FlowRow[] = [
    ...[FAILED, ...binned.map(flagOf)].map((parameter) => ({ opcode: 'flag-false', parameter })),
    ...suites.flatMap((suite) => suiteRows(suite, diagnoses)),
    { opcode: 'Test', parameter: 'atec_power_off', name: 'atec_power_off' },
    ...binned.map((limit) => ({
      ...failInto(limit.bin),
      condition: 'flag-true',
      flag: flagOf(limit),
    })),
    { ...failInto(bins.error), condition: 'flag-true', flag: FAILED },
    {
      opcode: 'set-device',
      passBin: pass,
      passSort: pass,
      result: 'Pass',
      comment: `program ${checksum}`,
    },
  ];
  return rows.map((row) => ['', ...FLOW_COLUMNS.map((column) => row[column] ?? '')].join('\t'));
}

function suiteRows(
  { name, step, guard, limits, description }: Suite,
  diagnoses: boolean,
): FlowRow[] {
  const ifFailed = { condition: 'flag-true', flag: FAILED };
  const gate = step.diagnostic ? ifFailed : diagnoses ? {} : { sense: 'not', ...ifFailed };
  const flagged = (flag: string): FlowRow => (step.diagnostic ? {} : { failFlag: flag });
  return [
    {
      opcode: 'Test',
      parameter: name,
      name,
      comment: `on ${description}`,
      ...gate,
      ...flagged(FAILED),
    },
    ...[guard, ...limits].map((limit) => ({
      opcode: 'Use-Limit',
      parameter: name,
      name: limit.name,
      number: limit.number,
      low: limit.low,
      high: limit.high,
      units: limit.unit,
      comment: limit.remark,
      ...flagged(flagOf(limit)),
    })),
  ];
}

function failInto(bin: number): FlowRow {
  return { opcode: 'set-device', failBin: bin, failSort: bin, result: 'Fail' };
}

function flagOf({ number }: Limit): string {
  return `${FAILED}_${number}`;
}

export function instanceRows({ checksum }: Program, { suites }: Flow): string[] {
  const blanks = Array<string>(9 + INSTANCE_ARGUMENTS.length).fill('');
  return [...suites.map(({ name }) => name), 'atec_power_off'].map((name) =>
    ['', name, 'VBT', name, 'Excel Macro', ...blanks, `program ${checksum}`].join('\t'),
  );
}
