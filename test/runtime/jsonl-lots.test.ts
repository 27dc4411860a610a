import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createLotWriter } from '../../runtime/lots/lot-writer.js';
import { AMPLIFIER, programOf, runLot } from './programs.js';

const GOOD = '{"part":"a","readings":{"vout":0.2,"idd":0,"phase":180}}';

test('readings may be nested or flat', async () => {
  const { results } = await runLot(`${GOOD}\n\n{"part":7,"site":2,"vout":1,"idd":null}\n`);
  expect(results).toMatchObject([
    { part: 'a', verdict: 'pass' },
    { part: '7', verdict: 'fail', site: 2 },
  ]);
});

test.each([
  ['{"part":"NaN","vout":0.2,"idd":NaN,"phase":180}', 'NaN', 'idd: the reading is not a number'],
  ['{"part":"x","vout":0.2,"idd":-Infinity,"phase":180}', 'x', 'idd: the reading is overloaded'],
  ['{"part":"x","vout":0.2,"idd":0,"phase":180,"errors":["no answer"]}', 'x', 'no answer'],
  ['{"part":"x","vout":0.', 'x', 'the line is not one whole JSON object'],
  ['{"part":"x","vout":"0.2","idd":0,"phase":180}', 'x', 'vout: the reading is text, not a number'],
  ['[1]', 'line 2', 'the line is not one whole JSON object'],
])('%s is an error for its part alone', async (line, part, cause) => {
  const { results, verdicts } = await runLot([GOOD, line, GOOD].join('\n'));
  expect(verdicts).toEqual(['pass', 'error', 'pass']);
  expect(results[1]).toMatchObject({ part, errors: [`line 2: ${cause}`] });
});

test("another program's lot, and a JSON array, are refused", async () => {
  await expect(runLot(`{"checksum":"${'0'.repeat(64)}"}`)).rejects.toThrow('lot-other-program');
  await expect(runLot(`[\n${GOOD}\n]`)).rejects.toThrow('JSON Lines is expected');
});

test('a program with a formula writes its captures, and a NaN stays an error', async () => {
  const formula = { kind: 'envelope', low: [0, 0], high: [1, 1] };
  const tests = [{ name: 'outside', high: 0, formula }];
  const program = programOf({ capture: { interval: 1, count: 2 }, tests });
  const { format, header, row } = createLotWriter(program);
  const lines = [0.5, 2, NaN].map((sample) =>
    row({ part: `p${sample}`, captures: { s1: { 'v(out)': Float64Array.of(0, sample) } } }),
  );
  expect(format).toBe('jsonl');
  expect(JSON.parse(lines[0])).toMatchObject({ checksum: program.checksum });
  const { verdicts } = await runLot(header + lines.join(''), { program });
  expect(verdicts).toEqual(['pass', 'fail', 'error']);
});

test('any JSON, whole or cut off, gives one result and never a pass', async () => {
  const keys = ['part', 'readings', 'captures', 'site', 'checksum', 'errors', 'wafer', 'vout'];
  const record = fc.dictionary(fc.constantFrom(...keys), fc.jsonValue({ maxDepth: 2 }));
  const property = fc.asyncProperty(record, fc.nat(20), async (value, cut) => {
    const text = JSON.stringify(value);
    const line = text.slice(0, Math.max(1, text.length - cut));
    const { verdicts } = await runLot(`${GOOD}\n${line}\n${GOOD}`, { program: AMPLIFIER });
    expect(verdicts).toEqual(['pass', expect.stringMatching(/fail|error/), 'pass']);
  });
  await fc.assert(property, { seed: 8, numRuns: 200 });
});
