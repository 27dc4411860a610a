// The evaluator in memory, and `atec evaluate` on long CSV lots.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse';
import { createEvaluator, sealProgram } from '../../dist/runtime/evaluator/evaluator.js';
import { createLotWriter } from '../../dist/runtime/lots/lot-writer.js';

const ATEC = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const MILLION = 1_000_000;
const SAMPLES = 630;
const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

function programOf(tests, capture) {
  const common = { signal: 'v(out)', measure: 'dc', unit: 'V', low: null };
  const step = {
    id: 's',
    stimulus: { kind: 'dc', source: 'Vin', level: 0 },
    settle: 0,
    seconds: 0,
  };
  const numbered = tests.map((test, i) => ({
    ...common,
    name: `t${i}`,
    number: i,
    bin: 2,
    ...test,
  }));
  const steps = [{ ...step, capture, tests: numbered }];
  const bins = { pass: 1, error: 0 };
  return sealProgram({ format: 1, name: 'bench', sources: [], signals: [], bins, steps });
}

const TEN_TESTS = programOf(Array(10).fill({ low: 0.005, high: 0.995 }));
/** Evenly spread over 0 to 1, with all 17 digits, so that about one part in ten fails. */
const valueAt = (index) => (Math.abs(Math.sin(index + 1)) * 1e4 * Math.SQRT2) % 0.9999999;
const readingsOf = (values) => Object.fromEntries([...values].map((value, i) => [`t${i}`, value]));
const valuesFrom = (first, length) => Float64Array.from({ length }, (_, i) => valueAt(first + i));

/** The CPU seconds of one call, at best. */
function secondsEach(calls, call) {
  const rounds = Array.from({ length: 5 }, () => {
    const start = process.cpuUsage();
    for (let index = 0; index < calls; index++) call(index);
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1e6 / calls;
  });
  return Math.min(...rounds);
}

function judging() {
  const { judge, evaluate } = createEvaluator(TEN_TESTS);
  const values = valuesFrom(0, 10 * MILLION);
  const parts = Array.from({ length: 1000 }, (_, i) => ({
    part: 'p',
    readings: readingsOf(valuesFrom(10 * i, 10)),
  }));
  let passed = 0;
  const ours = 1 / secondsEach(MILLION, (i) => (passed += judge(values, 10 * i) === 'pass'));
  const named = 1 / secondsEach(100_000, (i) => evaluate(parts[i % parts.length]));
  return {
    what: `judge parts in memory, ten tests, ${(passed / 5e4).toFixed(0)}% passing`,
    ours: `${(ours / MILLION).toFixed(1)} million/s`,
    baseline: `${(named / MILLION).toFixed(1)} million/s with evaluate, by name`,
    result: `${(ours / named).toFixed(0)}x`,
    goal: '5 million/s',
    met: ours >= 5 * MILLION,
  };
}

function waveform(what, points, transform) {
  const bounds = { low: Array(points).fill(-1), high: Array(points).fill(1) };
  const tests = [{ high: 0, formula: { kind: 'envelope', transform, ...bounds } }];
  const { evaluate } = createEvaluator(programOf(tests, { interval: 1e-6, count: SAMPLES }));
  const line = JSON.stringify({ captures: { s: { 'v(out)': [...valuesFrom(0, SAMPLES)] } } });
  const part = JSON.parse(line);
  const ours = secondsEach(2000, () => evaluate(part)) * 1e6;
  const parsing = secondsEach(500, () => JSON.parse(line)) * 1e6;
  return {
    what: `judge a ${SAMPLES}-sample waveform: ${what}`,
    ours: `${ours.toFixed(1)} us`,
    baseline: `${parsing.toFixed(1)} us to parse its JSON`,
    result: `${(parsing / ours).toFixed(1)}x`,
    goal: 'under 50 us',
    met: ours < 50,
  };
}

/** Each block of a thousand parts has ids of its own, and the readings of the first. */
function* csvLot(parts) {
  const { header, row } = createLotWriter(TEN_TESTS);
  const block = Array.from({ length: 1000 }, (_, i) =>
    row({ part: `#-${i}`, readings: readingsOf(valuesFrom(10 * i, 10)) }),
  ).join('');
  yield header;
  for (let number = 0; number < parts / 1000; number++) yield block.replaceAll('#', `w${number}`);
}

/** Runs `atec evaluate --json` on a file, or on that many parts through standard input. */
async function evaluateCommand(folder, lot) {
  const isPiped = typeof lot === 'number';
  const args = ['--import', REPORT_USAGE, ATEC, 'evaluate', folder, isPiped ? '-' : lot, '--json'];
  const start = performance.now();
  const child = spawn(process.execPath, args, { stdio: ['pipe', 'ignore', 'pipe'] });
  const [stderr, [status]] = await Promise.all([
    child.stderr.toArray(),
    once(child, 'close'),
    pipeline(isPiped ? csvLot(lot) : [], child.stdin),
  ]);
  if (status !== 1) throw new Error(`atec evaluate: ${stderr.join('')}`);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.join(''));
  const cpu = (userCPUTime + systemCPUTime) / 1e6;
  return { seconds: (performance.now() - start) / 1000, cpu, megabytes: (maxRSS * 1024) / 1e6 };
}

/** For a million parts, from its time for a tenth of them. */
async function csvParseSeconds() {
  const start = performance.now();
  await pipeline(csvLot(MILLION / 10), parse().resume());
  return (10 * (performance.now() - start)) / 1000;
}

async function* longLots(folder) {
  const file = join(folder, 'lot.csv');
  writeFileSync(join(folder, 'program.json'), JSON.stringify(TEN_TESTS));
  await pipeline(csvLot(MILLION), createWriteStream(file));
  const { seconds, cpu, megabytes } = await evaluateCommand(folder, file);
  const splitting = await csvParseSeconds();
  yield {
    what: '`atec evaluate --json`, a CSV file of a million parts, ten tests, 17 digits',
    ours: `${seconds.toFixed(1)} s (${cpu.toFixed(1)} s of CPU), ${megabytes.toFixed(0)} MB`,
    baseline: `${splitting.toFixed(1)} s for csv-parse only to split it (ten times a tenth)`,
    result: `${(splitting / seconds).toFixed(1)}x`,
    goal: 'under 5 s and 200 MB',
    met: seconds < 5 && megabytes < 200,
  };
  const short = await evaluateCommand(folder, MILLION);
  const long = await evaluateCommand(folder, 10 * MILLION);
  yield {
    what: 'peak memory for ten million parts on standard input',
    ours: `${long.megabytes.toFixed(0)} MB`,
    baseline: `${short.megabytes.toFixed(0)} MB for a million`,
    result: `${(long.megabytes / short.megabytes).toFixed(2)}x`,
    goal: 'no more, within 10%',
    met: long.megabytes < 1.1 * short.megabytes,
  };
}

export default async function* benchmark() {
  yield judging();
  yield waveform('envelope', SAMPLES);
  const lags = Array.from({ length: 63 }, (_, bit) => 10 * bit);
  yield waveform('correlation at 63 lags', lags.length, { kind: 'correlation', lags });
  const folder = mkdtempSync(join(tmpdir(), 'atec-bench-'));
  try {
    yield* longLots(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
