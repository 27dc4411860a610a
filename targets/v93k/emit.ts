import { flowOf, type Limit, type Suite } from '../ate/flow.js';
import type { Argument } from '../ate/routine.js';
import { emit as emitEvaluator } from '../c/emit.js';
import type { EmittedFiles, TargetInput } from '../target.js';
import { cNumber, cString, identifier, plainText, wrapItems } from '../text/literals.js';
import { renderFiles } from '../text/templates.js';

const METHOD_FILES = ['steps.cpp', 'measure.hpp', 'load_board.hpp', 'load_board.cpp'];

export function emit(input: TargetInput): EmittedFiles {
  const { program } = input;
  const { suites, diagnoses, pins, drivenPins } = flowOf(input);
  const tables = new Map<string, { name: string; lines: string[] }>();
  const cpp = (argument: Argument): string => cppOf(argument, tables);
  const deciding = suites.filter(({ step }) => !step.diagnostic);
  const data = {
    checksum: program.checksum,
    title: plainText(program.name),
    group: identifier(program.name),
    bins: program.bins,
    pins: pins.list(),
    drivenPins: drivenPins.map(cString),
    suites: suites.map((suite, index) => ({
      ...suite,
      method: `tm_${index + 1}`,
      isFirst: index === 0,
      acquire: suite.acquire.map(cpp),
      collect: suite.collect.map(cpp),
      rows: [suite.guard, ...suite.limits].map((limit) => limitRow(suite, limit)),
    })),
    branches: deciding.map(({ name }, index) => ({
      name,
      afterFailure: diagnoses ? suites.slice(index + 1).map((later) => later.name) : [],
    })),
    tables: [...tables.values()],
  };
  const methods = { ...renderFiles('v93k', METHOD_FILES, data), ...emitEvaluator(input) };
  return {
    ...renderFiles('v93k', ['flow.tf', 'limits.csv', 'pins.txt'], data),
    ...Object.fromEntries(
      Object.entries(methods).map(([name, text]) => [`atec_tml/${name}`, text]),
    ),
  };
}

function limitRow({ step }: Suite, limit: Limit): object {
  const { low, high, bin, unit } = limit;
  return {
    ...limit,
    lowType: low === null ? 'NA' : 'GE',
    highType: high === null ? 'NA' : 'LE',
    // SmarTest converts between the units that it knows, and refuses others.
    unit: ['V', 'A'].includes(unit) ? unit : '',
    remark: unit ? `${limit.remark} [${unit}]` : limit.remark,
    bin: step.diagnostic ? '' : bin,
    binName: step.diagnostic ? '' : `bin_${bin}`,
    binType: step.diagnostic ? '' : 'bad',
  };
}

/** A list becomes a static array, declared once however often it is used. */
function cppOf(argument: Argument, tables: Map<string, { name: string; lines: string[] }>): string {
  if (typeof argument === 'number') {
    return Number.isInteger(argument) && Math.abs(argument) < 2 ** 31
      ? `${argument}`
      : cNumber(argument);
  }
  if (Array.isArray(argument)) {
    const key = argument.join();
    if (!tables.has(key)) {
      tables.set(key, { name: `table_${tables.size}`, lines: wrapItems(argument.map(cNumber)) });
    }
    return `list(${tables.get(key)!.name})`;
  }
  if ('text' in argument) return cString(argument.text);
  if ('constant' in argument) return argument.constant;
  return `${argument.name}(${argument.args.map((each) => cppOf(each, tables)).join(', ')})`;
}
