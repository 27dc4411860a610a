import type { PartReadings } from '../../schemas/lot.js';
import type { Program } from '../../schemas/program.js';
import { isObject } from './check-program.js';
import { compileFormula, firstUntrusted, formulaInputs, type FormulaInput } from './formula.js';
import { MISSING, toValue } from './readings.js';
import { indexTests } from './test-index.js';

/** Why a test's value is NaN, by the test's index. */
export type Causes = Map<number, string>;

export const CLASH = 'two different readings are given';

/** Gives one value for each test, from a part's captures or else from its readings. */
export function createValueReader(
  program: Program,
): (part: PartReadings, causes?: Causes) => Float64Array {
  const tests = program.steps.flatMap((step) => step.tests);
  const indexOf = indexTests(tests);
  const formulas = program.steps
    .flatMap((step) => step.tests.map((test) => formulaInputs(step, test)))
    .flatMap((inputs, index) => {
      const { formula } = tests[index];
      return formula ? [{ index, inputs, compute: compileFormula(formula) }] : [];
    });

  return ({ readings, captures }, causes) => {
    const values = new Float64Array(tests.length).fill(MISSING);
    for (const key in readings) {
      const index = indexOf(key);
      const value = toValue(readings[key]);
      if (index === undefined || value === MISSING) continue;
      const clashes = values[index] !== MISSING && values[index] !== value;
      if (typeof readings[key] === 'string')
        causes?.set(index, 'the reading is text, not a number');
      if (clashes) causes?.set(index, CLASH);
      values[index] = clashes ? NaN : value;
    }
    for (const { index, inputs, compute } of captures ? formulas : []) {
      const taken = inputs.map(({ step, signal }) => member(member(captures, step), signal));
      if (taken.includes(undefined)) continue;
      const whole = inputs.every(({ count }, i) => lengthOf(taken[i]) === count);
      values[index] = whole ? compute(taken as ArrayLike<number>[]) : NaN;
      if (Number.isNaN(values[index])) causes?.set(index, describeCaptures(inputs, taken));
    }
    return values;
  };
}

/** A member by its name in any letter case. Null counts as absent. */
function member(record: unknown, name: string): unknown {
  if (!isObject(record)) return undefined;
  if (Object.hasOwn(record, name)) return record[name] ?? undefined;
  const key = Object.keys(record).find((other) => other.toLowerCase() === name.toLowerCase());
  return key === undefined ? undefined : (record[key] ?? undefined);
}

function lengthOf(capture: unknown): number {
  const isList = Array.isArray(capture) || ArrayBuffer.isView(capture);
  return isList ? (capture as ArrayLike<number>).length : 0;
}

function describeCaptures(inputs: FormulaInput[], taken: unknown[]): string {
  for (const [i, { step, signal, count }] of inputs.entries()) {
    const what = `the capture of ${signal} in step ${step}`;
    const length = lengthOf(taken[i]);
    if (length !== count) return `${what} has ${length} samples, where ${count} were expected`;
    const sample = firstUntrusted(taken[i] as ArrayLike<number>);
    if (sample >= 0) return `sample ${sample} of ${what} is overloaded or not a number`;
  }
  return 'the formula gives no number';
}
