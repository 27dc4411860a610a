import type { PartReadings, PartResult, Verdict } from '../../schemas/lot.js';
import type { Program, Test } from '../../schemas/program.js';
import { checkProgram } from './check-program.js';
import { createLocator } from './decomposition.js';
import { createDeviationFinder } from './deviations.js';
import { createDiagnoser } from './diagnosis.js';
import { createValueReader, type Causes } from './part-values.js';
import {
  describeUntrusted,
  isTrusted,
  LARGEST_READING,
  MISSING,
  withinLimits,
} from './readings.js';

export { checksumOf, sealProgram } from './checksum.js';
export { compileFormula } from './formula.js';
export { isTrusted, MISSING, wrapToLimits } from './readings.js';
export { applyTransform } from './transform.js';

/** Values are one for each of `tests`, with `MISSING` for a reading that was not taken. */
export interface Evaluator {
  readonly program: Program;
  /** Every test in the program's order, those of diagnostic steps included. */
  readonly tests: readonly Test[];
  evaluate(part: PartReadings): PartResult;
  /** The values as read or computed. Angles are not yet wrapped. */
  valuesOf(part: PartReadings, causes?: Causes): Float64Array;
  /** The verdict alone, for the values from `offset` on. It allocates nothing. */
  judge(values: Float64Array, offset?: number): Verdict;
  /** The whole result, for a part whose values are known. */
  resultOf(part: string, values: Float64Array, causes?: Causes): PartResult;
}

/** Throws an `AtecError` for a program that is damaged, malformed or of a newer format. */
export function createEvaluator(program: Program): Evaluator {
  checkProgram(program);
  const tests = program.steps.flatMap((step) => step.tests);
  const deciding = program.steps
    .flatMap((step) => step.tests.map(() => !step.diagnostic))
    .flatMap((decides, index) => (decides ? [index] : []));
  const judge = compileJudge(tests, Int32Array.from(deciding));
  const valuesOf = createValueReader(program);
  const diagnose = program.dictionary && createDiagnoser(program.dictionary, tests);
  const findDeviations =
    program.dictionary?.locator && createDeviationFinder(program.dictionary.locator, tests);
  const locate = program.decomposition && createLocator(program.decomposition, tests);

  function resultOf(part: string, values: Float64Array, causes?: Causes): PartResult {
    const verdict = judge(values);
    if (verdict === 'pass') {
      return { part, verdict, bin: program.bins.pass, failed: [], diagnosis: [] };
    }
    const failures: Test[] = [];
    const errors: string[] = [];
    for (const index of deciding) {
      const value = values[index];
      if (isTrusted(value)) {
        if (!withinLimits(value, tests[index])) failures.push(tests[index]);
      } else if (value !== MISSING || failures.length === 0) {
        errors.push(`${tests[index].name}: ${causes?.get(index) ?? describeUntrusted(value)}`);
      }
    }
    const failed = failures.map((test) => test.name);
    if (verdict === 'error') return { ...errorResult(program, part, errors), failed };
    const location = locate?.(values);
    const findings = {
      diagnosis: [],
      ...diagnose?.(values),
      ...(findDeviations && { deviations: findDeviations(values) }),
      ...(location && { location }),
    };
    return { part, verdict, bin: failures[0].bin, failed, ...findings };
  }

  function evaluate(readings: PartReadings): PartResult {
    const { part, checksum, errors } = readings;
    if (checksum !== undefined && checksum !== program.checksum) {
      return errorResult(program, part, [`it was tested with another program, ${checksum}`]);
    }
    if (errors?.length) return errorResult(program, part, errors);
    const causes: Causes = new Map();
    return resultOf(part, valuesOf(readings, causes), causes);
  }

  return { program, tests, evaluate, valuesOf, judge, resultOf };
}

export function errorResult(program: Program, part: string, errors: string[]): PartResult {
  return { part, verdict: 'error', bin: program.bins.error, failed: [], diagnosis: [], errors };
}

function compileJudge(tests: Test[], deciding: Int32Array): Evaluator['judge'] {
  // Between these a value is trusted and passes, so that most take two comparisons.
  const lows = Float64Array.from(deciding, (index) => {
    const { low, high, wrap } = tests[index];
    if (wrap !== undefined && (low === null || high === null)) return Infinity;
    return Math.max(low ?? -Infinity, -LARGEST_READING);
  });
  const highs = Float64Array.from(deciding, (index) =>
    Math.min(tests[index].high ?? Infinity, LARGEST_READING),
  );
  return (values, offset = 0) => {
    let failed = false;
    for (let i = 0; i < deciding.length; i++) {
      const value = values[offset + deciding[i]];
      if (value >= lows[i] && value <= highs[i]) continue;
      if (isTrusted(value)) failed ||= !withinLimits(value, tests[deciding[i]]);
      else if (value !== MISSING || !failed) return 'error';
    }
    return failed ? 'fail' : 'pass';
  };
}
