import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createEvaluator } from '../../runtime/evaluator/evaluator.js';
import { evaluateLot } from '../../runtime/lots/evaluate-lot.js';
import { AtecError } from '../../runtime/problems.js';
import { readRecords } from '../../runtime/stdf/record-reader.js';
import { RECORD } from '../../runtime/stdf/records.js';
import { StdfWriter } from '../../runtime/stdf/stdf-writer.js';
import { SHARED } from '../support/files.js';
import { hasShared } from '../support/tools.js';
import { AMPLIFIER, programOf, runLot } from './programs.js';
import { decodeStdf, encodeStdf } from './stdf-bytes.js';

async function toStdf(lot, program = AMPLIFIER) {
  const writer = new StdfWriter(program, 'lot7');
  const source = { file: 'lot', chunks: [Buffer.from(lot)] };
  writer.finish(await evaluateLot(createEvaluator(program), source, [writer]));
  return Buffer.from(writer.take());
}

const LOT = `part,site,vout,idd,phase
µ1,3,0.25,0.001,-175
b,4,0.05,,
c,3,0.2,9.9e37,180
b,3,0.125,0.002,180
`;

describe('writing', () => {
  test('the records follow the layout, value for value', async () => {
    const records = decodeStdf(await toStdf(LOT));
    const all = (kind) => records.filter((record) => record.kind === kind);
    const part = (tests) => `PIR ${'PTR '.repeat(tests)}PRR `;
    expect(records.map(({ kind }) => kind).join(' ')).toBe(
      `FAR MIR ${[3, 1, 3, 3].map(part).join('')}TSR TSR TSR HBR HBR SBR SBR PCR MRR`,
    );
    expect(records.slice(0, 2)).toMatchObject([
      { CPU_TYPE: 2, STDF_VER: 4 },
      { LOT_ID: 'lot7', JOB_NAM: 'amp', JOB_REV: AMPLIFIER.checksum },
    ]);
    const limits = { LO_LIMIT: Math.fround(0.1), HI_LIMIT: Math.fround(0.3), OPT_FLAG: 0x0e };
    const vout = { TEST_NUM: 100, TEST_TXT: 'vout', UNITS: 'V', ...limits };
    expect(all('PTR').slice(0, 6)).toMatchObject([
      { ...vout, SITE_NUM: 3, RESULT: 0.25, TEST_FLG: 0, PARM_FLG: 0xc0 },
      { TEST_NUM: 101, RESULT: Math.fround(0.001), OPT_FLAG: 0x4e, UNITS: 'A' },
      { TEST_NUM: 102, RESULT: 185 },
      { ...vout, SITE_NUM: 4, RESULT: Math.fround(0.05), TEST_FLG: 0x80, PARM_FLG: 0xd0 },
      vout,
      { TEST_NUM: 101, TEST_FLG: 0x42 },
    ]);
    expect(all('PRR')).toMatchObject([
      { PART_ID: 'u1', PART_FLG: 0, NUM_TEST: 3, HARD_BIN: 1, SOFT_BIN: 1, X_COORD: -32768 },
      { PART_ID: 'b', PART_FLG: 8, NUM_TEST: 1, HARD_BIN: 10 },
      { PART_ID: 'c', PART_FLG: 12, HARD_BIN: 99 },
      { PART_ID: 'b', PART_FLG: 1, HARD_BIN: 1 },
    ]);
    expect(all('TSR')[0]).toMatchObject({ HEAD_NUM: 255, EXEC_CNT: 4, FAIL_CNT: 1 });
    expect(all('TSR')[0]).toMatchObject({ OPT_FLAG: 0xcc, TEST_MAX: 0.25, TST_SUMS: 0.625 });
    expect(all('HBR')).toMatchObject([
      { HEAD_NUM: 255, BIN_NUM: 1, BIN_CNT: 2, BIN_PF: 'P' },
      { HEAD_NUM: 255, BIN_NUM: 99, BIN_CNT: 1, BIN_PF: 'F' },
    ]);
    expect(all('PCR')).toMatchObject([{ PART_CNT: 3, RTST_CNT: 1, ABRT_CNT: 1, GOOD_CNT: 2 }]);
  });

  test('each wafer stands between its WIR and WRR', async () => {
    const lot = 'wafer,part,vout,idd,phase\nw1,a,9,,\nw1,b,9,,\nw2,a,9,,';
    expect(decodeStdf(await toStdf(lot)).filter(({ kind }) => kind[0] === 'W')).toMatchObject([
      { kind: 'WIR', WAFER_ID: 'w1' },
      { kind: 'WRR', WAFER_ID: 'w1', PART_CNT: 2 },
      { kind: 'WIR', WAFER_ID: 'w2' },
      { kind: 'WRR', WAFER_ID: 'w2', PART_CNT: 1 },
    ]);
  });

  test('a site that the format cannot hold is refused', async () => {
    await expect(toStdf(LOT.replace(',4,', ',300,'))).rejects.toThrow('cannot hold site 300');
  });

  test('32 bits change no verdict, for us or for a reader that compares with the limits', async () => {
    const limit = fc.double({ min: -1e3, max: 1e3, noNaN: true });
    const property = fc.asyncProperty(limit, async (low) => {
      const program = programOf({ tests: [{ name: 'a', low, high: low + 1 }] });
      const near = [low, low + 1].flatMap((x) => [-1e-13, 0, 1e-13].map((d) => x + x * d));
      const lot = `part,a\n${near.map((value, i) => `p${i},${value}\n`).join('')}`;
      const bytes = await toStdf(lot, program);
      const passes = near.map((value) => value >= low && value <= low + 1);
      const { verdicts } = await runLot(bytes, { program });
      expect(verdicts.map((verdict) => verdict === 'pass')).toEqual(passes);
      const logged = decodeStdf(bytes).filter(({ kind }) => kind === 'PTR');
      expect(logged.map((r) => r.RESULT >= r.LO_LIMIT && r.RESULT <= r.HI_LIMIT)).toEqual(passes);
    });
    await fc.assert(property, { seed: 9, numRuns: 60 });
  });
});

describe('reading', () => {
  const program = programOf({ tests: [{ name: 'vout', low: 0.1, high: 0.3 }] });
  const ptr = (fields) => ['PTR', { TEST_NUM: 100, RESULT: 0.25, ...fields }];
  const part = (result, fields) => [['PIR'], ptr(result), ['PRR', { PART_ID: 'a', ...fields }]];
  const lotOf = (records, littleEndian) =>
    encodeStdf([['FAR', { CPU_TYPE: 1, STDF_VER: 4 }], ['MIR'], ...records, ['MRR']], littleEndian);
  const read = (records) => runLot(lotOf(records), { program });

  test.each([true, false])('sites interleave, and units carry over (little: %s)', async (order) => {
    const records = [
      ['PIR', { SITE_NUM: 1 }],
      ['PIR', { SITE_NUM: 2 }],
      ptr({ SITE_NUM: 2, TEST_NUM: 7, RESULT: 500, TEST_TXT: 'VOUT', UNITS: 'mV' }),
      ptr({ SITE_NUM: 1, TEST_NUM: 7, RESULT: 250 }),
      ptr({ SITE_NUM: 1, TEST_NUM: 8, RESULT: 9 }),
      ['PRR', { SITE_NUM: 1, PART_ID: 'a' }],
      ['PRR', { SITE_NUM: 2 }],
    ];
    for (const bytes of [lotOf(records, order), gzipSync(lotOf(records, order))]) {
      const { results, values } = await runLot(bytes, { program, chunk: 3 });
      expect(values).toEqual([[0.25], [0.5]]);
      expect(results).toMatchObject([
        { part: 'a', site: 1, verdict: 'pass' },
        { part: 'part 2', site: 2, verdict: 'fail' },
      ]);
    }
  });

  test.each([
    ...[1, 2, 4, 8, 16, 32].map((TEST_FLG) => ({ TEST_FLG })),
    ...[1, 2, 4].map((PARM_FLG) => ({ PARM_FLG })),
  ])('a result with %o never passes', async (flags) => {
    expect((await read(part(flags))).verdicts).toEqual(['error']);
  });

  test('a part is a retest only where its flag says so', async () => {
    const failed = part({ RESULT: 9 }, { X_COORD: 1, Y_COORD: -2 });
    const again = (PART_FLG) => part({}, { PART_ID: 'b', X_COORD: 1, Y_COORD: -2, PART_FLG });
    expect((await read([...failed, ...again(2)])).summary).toMatchObject({ parts: 1, failed: 0 });
    expect((await read([...failed, ...again(0)])).summary).toMatchObject({ parts: 2, failed: 1 });
  });

  test('a part without its PRR is an error, and a pass that the tester failed is told', async () => {
    const { verdicts, codes } = await read([['PIR'], ptr(), ...part({}, { PART_FLG: 8 })]);
    expect(verdicts).toEqual(['error', 'pass']);
    expect(codes).toContain('lot-tester-disagrees');
  });

  test('a test that matches by number alone is told, and is an error in another unit', async () => {
    const { results, codes } = await read(part({ TEST_TXT: 'leakage', UNITS: 'A' }));
    expect(results[0].errors).toEqual(['vout: the result is in A, but V is expected']);
    expect(codes).toContain('lot-other-name');
  });

  test('another program or version is refused', async () => {
    await expect(runLot(await toStdf(LOT), { program })).rejects.toThrow('lot-other-program');
    await expect(read([['FAR', { STDF_VER: 3 }]])).rejects.toThrow('STDF V3');
  });

  test('a file that is cut off anywhere is never complete', async () => {
    const whole = lotOf([...part(), ...part()]);
    for (const bytes of [whole, gzipSync(whole)]) {
      for (let length = 0; length < bytes.length; length++) {
        const outcome = await runLot(bytes.subarray(0, length), { program }).catch((e) => e);
        expect(outcome instanceof AtecError || !outcome.summary.complete).toBe(true);
      }
    }
  });

  test('damaged bytes are read or refused, whatever the chunks', async () => {
    const whole = await toStdf(LOT);
    const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 8 });
    const outcomeOf = (bytes, chunk) =>
      runLot(bytes, { chunk }).catch((cause) => cause.problems ?? Promise.reject(cause));
    const property = fc.asyncProperty(edits, async (changes) => {
      const bytes = Buffer.from(whole);
      for (const [at, byte] of changes) bytes[at] = byte;
      expect(await outcomeOf(bytes, 17)).toEqual(await outcomeOf(bytes, 65536));
    });
    await fc.assert(property, { seed: 10, numRuns: 100 });
  });

  test.skipIf(!hasShared())("a real tester's datalog gives its known counts", async () => {
    const zipped = readFileSync(join(SHARED, 'datalogs/lot2.stdf.gz'));
    const counts = { records: 0, results: 0, parts: 0 };
    readRecords('lot2', (kind) => {
      counts.records++;
      if (kind === RECORD.PTR) counts.results++;
      if (kind === RECORD.PRR) counts.parts++;
    }).push(gunzipSync(zipped));
    expect(counts).toEqual({ records: 58020, results: 52403, parts: 1569 });

    const first = programOf({ tests: [{ name: 'pin2', number: 1000, low: -0.9, high: -0.4 }] });
    const { summary, values } = await runLot(zipped, { program: first });
    expect(summary).toMatchObject({ parts: 1569, complete: true });
    expect(summary.testerBins[0]).toEqual({ bin: 1, parts: 1389 });
    expect(values[1]).toEqual([-0.6616406440734863]);
  });
});
