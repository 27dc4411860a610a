import type { Place } from '../../schemas/problem.js';
import type { Formula, Program, Step, Test, Transform } from '../../schemas/program.js';
import { fail } from '../problems.js';
import { checksumOf } from './checksum.js';
import { sampleCount } from './formula.js';
import { transformedLength } from './transform.js';

const FORMAT = 1;
const RECOMPILE = 'Change the spec and compile it again; a program is not edited by hand.';

type Expect = (holds: unknown, what: string) => void;

/** Refuses a program that is damaged, malformed or of a newer format. */
export function checkProgram(data: unknown, place?: Place): asserts data is Program {
  const program = data as Program;
  if (!isObject(data) || !Number.isInteger(program.format) || program.format < FORMAT) {
    fail('program-malformed', 'this is not a test program: it has no valid "format"', place);
  }
  if (program.format > FORMAT) {
    const message = `the program has format ${program.format}, and this version reads ${FORMAT}`;
    fail('program-too-new', message, place, 'Update atec, or use the evaluator.mjs beside it.');
  }
  if (program.checksum !== checksumOf(program)) {
    const message = 'the program is damaged or was edited: it does not match its checksum';
    fail('program-damaged', message, place, RECOMPILE);
  }
  checkShape(program, (holds, what) => {
    if (!holds) fail('program-malformed', `the program is malformed: ${what}`, place, RECOMPILE);
  });
}

function checkShape({ name, bins, steps }: Program, expect: Expect): void {
  expect(typeof name === 'string', 'it has no name');
  expect(isCount(bins?.pass) && isCount(bins.error), 'it has no pass bin or no error bin');
  expect(isListOf(steps, isStep), 'each step needs an id, a stimulus and a list of tests');
  expect(
    steps.some((step) => !step.diagnostic && step.tests.length > 0),
    'it has no go/no-go test, so every part would pass',
  );
  const tests = steps.flatMap((step) => step.tests);
  expect(areDistinct(steps.map((step) => step.id)), 'two steps share an id');
  expect(areDistinct(tests.map((test) => test.name)), 'two tests share a name');
  expect(areDistinct(tests.map((test) => test.number)), 'two tests share a number');
  steps.forEach((step, index) => {
    for (const test of step.tests) {
      const expectOfTest: Expect = (holds, what) => expect(holds, `test "${test.name}" ${what}`);
      checkTest(test, expectOfTest);
      expectOfTest(step.diagnostic || test.bin !== bins.pass, 'fails into the pass bin');
      if (test.formula === undefined) continue;
      const fits = formulaFits(test.formula, step, steps.slice(0, index + 1));
      expectOfTest(fits, 'has a formula that is unknown or does not fit its captures');
    }
  });
}

function checkTest({ name, number, bin, unit, low, high, wrap }: Test, expect: Expect): void {
  expect(typeof name === 'string' && typeof unit === 'string', 'needs a name and a unit');
  expect(isCount(number) && isCount(bin), 'needs a whole number and a whole bin');
  expect(isBound(low) && isBound(high), 'needs limits that are numbers or null');
  expect((low ?? -Infinity) <= (high ?? Infinity), 'has its low limit above its high limit');
  expect(wrap === undefined || (Number.isFinite(wrap) && wrap > 0), 'needs a positive wrap');
}

function formulaFits(formula: Formula, step: Step, stepsSoFar: Step[]): boolean {
  const count = sampleCount(step);
  switch (formula?.kind) {
    case 'dot':
      return (
        Number.isFinite(formula.offset) &&
        isListOf(formula.terms, isObject) &&
        formula.terms.length > 0 &&
        formula.terms.every((term) => {
          const source = stepsSoFar.find(({ id }) => id === term.step);
          return source && isListOf(term.weights, Number.isFinite, sampleCount(source));
        })
      );
    case 'envelope': {
      if (!transformFits(formula.transform, count)) return false;
      const points = transformedLength(formula.transform, count);
      return isListOf(formula.low, isBound, points) && isListOf(formula.high, isBound, points);
    }
    case 'mismatch':
      return (
        isListOf(formula.thresholds, Number.isFinite, 2) &&
        /^[LMHX]+$/.test(formula.expected) &&
        formula.expected.length === count
      );
    default:
      return false;
  }
}

function transformFits(transform: Transform | undefined, count: number): boolean {
  if (transform === undefined) return true;
  if (transform?.kind === 'difference') return Number.isFinite(transform.scale);
  return (
    transform?.kind === 'correlation' &&
    isListOf(transform.lags, Number.isInteger) &&
    (transform.reference === undefined || isListOf(transform.reference, Number.isFinite, count))
  );
}

function isStep(data: unknown): boolean {
  if (!isObject(data)) return false;
  const { id, stimulus, tests } = data as Partial<Step>;
  if (stimulus?.kind === 'sweep' && !Array.isArray(stimulus.levels)) return false;
  return typeof id === 'string' && isObject(stimulus) && isListOf(tests, isObject);
}

export function isObject(data: unknown): data is Record<string, unknown> {
  return typeof data === 'object' && data !== null && !Array.isArray(data);
}

export function isListOf(
  data: unknown,
  isItem: (item: unknown) => boolean,
  length?: number,
): boolean {
  return Array.isArray(data) && data.length === (length ?? data.length) && data.every(isItem);
}

function isCount(data: unknown): boolean {
  return Number.isInteger(data) && (data as number) >= 0;
}

function isBound(data: unknown): boolean {
  return data === null || Number.isFinite(data);
}

function areDistinct(items: unknown[]): boolean {
  return new Set(items).size === items.length;
}
