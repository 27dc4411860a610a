import { formulaInputs } from '../../runtime/evaluator/formula.js';
import type { Formula } from '../../schemas/program.js';
import { flowOf, type Flow, type Suite } from '../ate/flow.js';
import { call, type Argument, type Call } from '../ate/routine.js';
import type { EmittedFiles, TargetInput } from '../target.js';
import { plainText } from '../text/literals.js';
import { renderFiles } from '../text/templates.js';
import { flowRows, instanceRows, INSTANCE_ARGUMENTS } from './sheets.js';

const FILES = [
  'atec_flow.txt',
  'atec_instances.txt',
  'atec_pinmap.txt',
  'atec_jobs.txt',
  'atec_data.txt',
  'VBT_atec.bas',
  'atec_measure.bas',
  'atec_load_board.bas',
];

/** VBA has no infinity, and no trusted reading lies beyond this. */
const NO_BOUND = 1e300;
const LEVEL_CODES: Record<string, number> = { L: -1, M: 0, H: 1, X: 2 };

export function emit(input: TargetInput): EmittedFiles {
  const { program } = input;
  const flow = flowOf(input);
  const sheet = new DataSheet();
  const suites = flow.suites.map((suite, index) => ({
    ...suite,
    isFirst: index === 0,
    acquire: suite.acquire.map((each) => statement(each, sheet)),
    collect: [...suite.collect, ...valueCalls(suite, flow)].map((each) => statement(each, sheet)),
    firstTest: suite.limits[0]?.index ?? 0,
  }));
  const files = renderFiles('igxl', FILES, {
    checksum: program.checksum,
    title: plainText(program.name),
    testCount: program.steps.flatMap((step) => step.tests).length,
    captureCount: flow.table.captures.length,
    slotCount: Math.max(...suites.map(({ slots }) => slots)),
    suites,
    drivenPins: flow.drivenPins,
    pins: flow.pins
      .list()
      .map((pin) => ({ ...pin, type: pin.role === 'supply' ? 'Power' : 'Analog' })),
    flowRows: flowRows(program, flow),
    instanceRows: instanceRows(program, flow),
    instanceArguments: INSTANCE_ARGUMENTS,
    data: sheet.rows(),
  });
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [name, text.replaceAll('\n', '\r\n')]),
  );
}

/** Lists of numbers go on a worksheet, as VBA bounds the size of a line and of a procedure. */
class DataSheet {
  static readonly COLUMNS = 100;
  private readonly lines: string[] = [];
  private readonly firstRows = new Map<string, number>();

  /** The row in which the list starts. The first holds the checksum. */
  add(values: number[]): number {
    const key = values.join();
    if (!this.firstRows.has(key)) {
      this.firstRows.set(key, this.lines.length + 2);
      for (let start = 0; start < values.length; start += DataSheet.COLUMNS) {
        this.lines.push(values.slice(start, start + DataSheet.COLUMNS).join('\t'));
      }
    }
    return this.firstRows.get(key)!;
  }

  rows(): { columns: number; lines: string[] } {
    return { columns: DataSheet.COLUMNS, lines: this.lines };
  }
}

function statement({ name, args }: Call, sheet: DataSheet): string {
  return `atec_${name} ${args.map((each) => expression(each, sheet)).join(', ')}`;
}

function expression(argument: Argument, sheet: DataSheet): string {
  if (typeof argument === 'number') return String(argument).toUpperCase();
  if (Array.isArray(argument)) return `atec_list(${sheet.add(argument)}, ${argument.length})`;
  if ('text' in argument) return `"${argument.text}"`;
  if ('constant' in argument) return `ATEC_${argument.constant}`;
  return `atec_${argument.name}(${argument.args.map((each) => expression(each, sheet)).join(', ')})`;
}

/** Computes the tests that have a formula, and brings each angle near its limits. */
function valueCalls({ step, limits }: Suite, { table }: Flow): Call[] {
  return limits.flatMap(({ index, test }) => {
    const { formula, wrap, low, high } = test;
    const captures = formulaInputs(step, test).map((input) =>
      call('kept', table.indexOf(input), input.count),
    );
    const middle = ((low ?? high ?? 0) + (high ?? low ?? 0)) / 2;
    return [
      ...(formula ? formulaCalls(index, formula, captures) : []),
      ...(wrap ? [call('wrap', index, wrap, middle)] : []),
    ];
  });
}

function formulaCalls(index: number, formula: Formula, captures: Call[]): Call[] {
  if (formula.kind === 'dot') {
    return [
      call('set_value', index, formula.offset),
      ...formula.terms.map(({ weights }, term) => call('add_dot', index, captures[term], weights)),
    ];
  }
  const [samples] = captures;
  if (formula.kind === 'mismatch') {
    const expected = [...formula.expected].map((level) => LEVEL_CODES[level]);
    return [call('set_value', index, call('mismatched', samples, ...formula.thresholds, expected))];
  }
  const { transform } = formula;
  const points =
    transform === undefined
      ? samples
      : transform.kind === 'difference'
        ? call('differences', samples, transform.scale)
        : call('correlation', samples, transform.reference ?? samples, transform.lags);
  const low = formula.low.map((bound) => bound ?? -NO_BOUND);
  const high = formula.high.map((bound) => bound ?? NO_BOUND);
  return [call('set_value', index, call('outside', points, low, high))];
}
