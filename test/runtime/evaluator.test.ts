import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  checksumOf,
  createEvaluator,
  MISSING,
  sealProgram,
  wrapToLimits,
} from '../../runtime/evaluator/evaluator.js';
import { sha256 } from '../../runtime/evaluator/sha256.js';
import { AMPLIFIER, programOf } from './programs.js';

const { evaluate, judge } = createEvaluator(AMPLIFIER);
const GOOD = { vout: 0.2, idd: 0.002, phase: 180 };
const resultWith = (changes) => evaluate({ part: 'p', readings: { ...GOOD, ...changes } });

describe('verdicts', () => {
  test('a good part goes to the pass bin', () => {
    const passed = { part: 'p', verdict: 'pass', bin: 1, failed: [], diagnosis: [] };
    expect(resultWith({})).toEqual(passed);
  });

  test.each([
    [{ vout: 0.1 }, 'pass'],
    [{ vout: 0.3 }, 'pass'],
    [{ vout: 0.09999999999999999 }, 'fail'],
    [{ vout: 0.30000000000000004 }, 'fail'],
    [{ idd: -1e30 }, 'pass'],
    [{ phase: -175 }, 'pass'],
    [{ phase: -170 }, 'pass'],
    [{ phase: -169 }, 'fail'],
    [{ vout: 1, idd: null, phase: undefined }, 'fail'],
    [{ vout: null, idd: 1 }, 'error'],
    [{ phase: null }, 'error'],
    [{ vout: 1, idd: NaN }, 'error'],
    [{ vout: 1, idd: -Number.MAX_VALUE }, 'error'],
    [{ vout: '0.2' }, 'error'],
    [{ 100: 0.25 }, 'error'],
  ])('%o gives %s', (changes, verdict) => {
    expect(resultWith(changes).verdict).toBe(verdict);
  });

  test.each([NaN, -Infinity, -9.9e37, Math.fround(-9.9e37), -9.91e37])(
    '%d never passes a one-sided limit',
    (idd) => {
      expect(resultWith({ idd })).toMatchObject({ verdict: 'error', bin: 99, failed: [] });
      expect(resultWith({ idd }).errors).toEqual([expect.stringMatching(/^idd: /)]);
    },
  );

  test("the bin is the first failed test's", () => {
    expect(resultWith({ idd: 1, phase: 0 })).toMatchObject({ bin: 11, failed: ['idd', 'phase'] });
  });

  test('readings go by number, and by name in any case', () => {
    const readings = { 100: 0.2, IDD: 0.002, Phase: 180, other: NaN };
    expect(evaluate({ part: 'p', readings }).verdict).toBe('pass');
  });

  test("a tester's error, or another program's checksum, is an error", () => {
    expect(evaluate({ part: 'p', readings: GOOD, errors: ['time-out'] }).verdict).toBe('error');
    expect(evaluate({ part: 'p', readings: GOOD, checksum: 'f00' }).verdict).toBe('error');
  });

  test.each([5, NaN, null])('a diagnostic reading of %s changes no verdict', (extra) => {
    const program = programOf(
      { diagnostic: true, tests: [{ name: 'extra', high: 1 }] },
      { tests: [{ name: 'a', high: 1 }] },
    );
    const run = (a) => createEvaluator(program).evaluate({ part: 'p', readings: { a, extra } });
    expect(run(0).verdict).toBe('pass');
    expect(run(2)).toMatchObject({ verdict: 'fail', failed: ['a'], bin: 11 });
  });

  test('judge reads from its offset, and never passes what lies beyond the array', () => {
    const values = Float64Array.of(0.2, 0, 180, 0.5, MISSING, MISSING, 0.2);
    expect([0, 3, 6].map((offset) => judge(values, offset))).toEqual(['pass', 'fail', 'error']);
  });

  test('an angle moves by whole turns, to within half a turn of its limits', () => {
    const angles = fc.integer({ min: -2000, max: 2000 });
    const property = fc.property(angles, angles, (value, low) => {
      const wrapped = wrapToLimits(value, { low, high: low + 20, wrap: 360 });
      return (wrapped - value) % 360 === 0 && Math.abs(wrapped - (low + 10)) <= 180;
    });
    fc.assert(property, { seed: 1 });
    const oneSided = programOf({ tests: [{ name: 'lag', high: 10, wrap: 360 }] });
    expect(createEvaluator(oneSided).judge(Float64Array.of(-300))).toBe('fail');
  });
});

describe('checksums', () => {
  const nodeSha256 = (text) => createHash('sha256').update(text).digest('hex');

  test("SHA-256 agrees with Node's at every padding length, and on any text", () => {
    for (let length = 0; length < 200; length++) {
      expect(sha256('x'.repeat(length))).toBe(nodeSha256('x'.repeat(length)));
    }
    const texts = fc.string({ unit: 'binary', maxLength: 300 });
    fc.assert(
      fc.property(texts, (text) => sha256(text) === nodeSha256(text)),
      { seed: 2 },
    );
  });

  test('covers the JSON with sorted keys, without the checksum', () => {
    const program = { name: 'µ', b: [1e-7, { z: null, a: undefined }], checksum: 'x', a: -0 };
    expect(checksumOf(program)).toBe(nodeSha256('{"a":0,"b":[1e-7,{"z":null}],"name":"µ"}'));
  });
});

describe('refusals', () => {
  const edited = (edit) => {
    const program = structuredClone(AMPLIFIER);
    edit(program, program.steps[0].tests);
    return program;
  };

  test('a changed limit, a newer format, and what is no program', () => {
    const loosened = edited((_, tests) => (tests[0].high = 0.4));
    expect(() => createEvaluator(loosened)).toThrow('program-damaged');
    expect(() => createEvaluator({ format: 2 })).toThrow('program-too-new');
    expect(() => createEvaluator(null)).toThrow('program-malformed');
  });

  test.each([
    ['no go/no-go test', (program) => (program.steps[0].diagnostic = true)],
    ['a list of tests', (program) => delete program.steps[0].tests],
    ['no pass bin', (program) => delete program.bins],
    ['share a name', (_, tests) => (tests[1].name = 'vout')],
    ['share a number', (_, tests) => (tests[1].number = 100)],
    ['numbers or null', (_, tests) => delete tests[0].low],
    ['above its high limit', (_, tests) => (tests[0].low = 1)],
    ['pass bin', (_, tests) => (tests[0].bin = 1)],
    ['formula', (_, tests) => (tests[0].formula = { kind: 'spline' })],
    ['formula', (_, tests) => (tests[0].formula = { kind: 'envelope', low: [], high: [] })],
  ])('a sealed program that is malformed: %s', (cause, edit) => {
    expect(() => createEvaluator(sealProgram(edited(edit)))).toThrow(cause);
  });
});
