import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { sealProgram } from '../../runtime/evaluator/evaluator.js';
import { readProgram } from '../../runtime/program/read-program.js';
import { renderEvaluator } from '../../runtime/program/render-evaluator.js';
import { ATEC, atec, run } from '../support/cli.js';
import { scratchFolder } from '../support/files.js';
import { AMPLIFIER, programOf } from './programs.js';

const PASSING = 'part,vout,idd,phase\na,0.2,0.001,180\n';
const FAILING = `${PASSING}=b,0.4,0.002,181\n`;
const BROKEN = `${FAILING}c\x1b[2J,0.2\n`;

const folderWith = (files) =>
  scratchFolder({ 'out/program.json': JSON.stringify(AMPLIFIER), ...files });
const verdictsIn = ({ stdout }) => stdout.match(/(?<="verdict":")\w+/g);
const node = (args, options) => run(process.execPath, args, options);

describe('atec evaluate', () => {
  test('prints each part, then the summary, and the errors with their lines', async () => {
    const cwd = folderWith({ 'lot.csv': BROKEN });
    const { status, stdout, stderr } = await atec(['evaluate', 'out', 'lot.csv'], { cwd });
    expect(status).toBe(2);
    expect(stdout).toMatch(/^=b +fail +bin 10 +vout$/m);
    expect(stdout).toContain('Yield 33.33% of 3 parts: 1 passed, 1 failed, 1 not judged');
    expect(stdout).toMatch(/^vout +100 mV +300 mV +300 mV +141 mV +-?0\.00$/m);
    expect(stderr).toMatch(/^lot\.csv:4: error: .*the row has 2 cells/);
    expect(stdout + stderr).not.toContain('\x1b');
  });

  test('names the likely faults of each failed part, and counts them', async () => {
    const near = (mean) => [{ weight: 1, mean: [mean], shifts: [], sigma: [0.01] }];
    const groups = [
      { faults: ['R1:+20%', 'C1:+20%'], signatures: near(0.5) },
      { faults: ['R2:-5%'], good: true, signatures: near(0.3) },
    ];
    const program = sealProgram({ ...AMPLIFIER, dictionary: { tests: ['vout'], groups } });
    const cwd = folderWith({ 'out/program.json': JSON.stringify(program) });
    const input = 'part,vout,idd,phase\na,0.5,,\nb,0.301,,\nc,7,,\n';
    const { stdout } = await atec(['evaluate', 'out', '-', '--csv', 'r.csv'], { cwd, input });
    const names = ['R1:+20% or C1:+20%', 'no fault or R2:-5%', 'matches no modelled fault'];
    expect(stdout.match(/(?<=-> ).*?(?= \(|$)/gm)).toEqual(names);
    expect(stdout.match(/(?<=^ +1 +33\.33% +)\S.*/gm)).toEqual(names);
    const rows = parse(readFileSync(join(cwd, 'r.csv')), { columns: true });
    expect(rows.map((row) => row.diagnosis.replace('; ', ' or '))).toEqual(names);
  });

  test('its CSV and STDF are lots that give the same verdicts', async () => {
    const cwd = folderWith();
    const evaluate = (...args) => atec(['evaluate', 'out', '--json', ...args], { cwd });
    const args = [
      'evaluate',
      'out',
      '-',
      '--csv',
      'r.csv',
      '--stdf',
      'r.stdf',
      '--summary',
      '--json',
    ];
    const { stdout } = await atec(args, { cwd, input: BROKEN });
    expect(JSON.parse(stdout)).toMatchObject({ parts: 3, passed: 1, failed: 1, errors: 1 });
    const [, failed] = parse(readFileSync(join(cwd, 'r.csv')), { columns: true });
    expect(failed).toMatchObject({ part: "'=b", bin: '10', failed: 'vout', vout: '0.4' });
    for (const lot of ['r.csv', 'r.stdf']) {
      expect(verdictsIn(await evaluate(lot))).toEqual(['pass', 'fail', 'error']);
    }
  });

  test.each([
    [['lot.csv', '--csv', 'link.csv'], 'output-clash'],
    [['lot.csv', '--stdf', 'out/program.json'], 'output-clash'],
    [['lot.csv', '--csv', 'new', '--stdf', './new'], 'output-clash'],
    [['lot.csv', '--csv', 'old.csv', '--stdf', 'out'], 'output-not-file'],
    [['lot.csv', '--csv', 'absent/r.csv'], 'output-no-folder'],
    [['empty.csv', '--csv', 'old.csv'], 'lot-empty'],
    [['absent.csv'], 'lot-missing'],
  ])('%j is refused with %s, and changes no file', async (args, code) => {
    const cwd = folderWith({ 'lot.csv': PASSING, 'empty.csv': '', 'old.csv': 'old' });
    symlinkSync('lot.csv', join(cwd, 'link.csv'));
    const before = readdirSync(cwd);
    const { status, stderr } = await atec(['evaluate', 'out', ...args], { cwd });
    expect([status, readdirSync(cwd)]).toEqual([2, before]);
    expect(stderr).toContain(`[${code}]`);
    expect(readFileSync(join(cwd, 'lot.csv'), 'utf8')).toBe(PASSING);
    expect(readFileSync(join(cwd, 'old.csv'), 'utf8')).toBe('old');
  });

  test('answers each part as it comes, and leaves no file when interrupted', async () => {
    const cwd = folderWith();
    const args = [ATEC, 'evaluate', 'out', '-', '--json', '--stdf', 'r.stdf'];
    const child = spawn(process.execPath, args, { cwd });
    child.stdin.write(PASSING);
    const [line] = await once(child.stdout, 'data');
    child.kill('SIGINT');
    await once(child, 'close');
    expect(JSON.parse(line).verdict).toBe('pass');
    expect(readdirSync(cwd)).toEqual(['out']);
  });
});

test('a program file that is absent, cut off or edited is refused by name', () => {
  const text = JSON.stringify(AMPLIFIER);
  const read = (content) => () => readProgram(scratchFolder({ 'program.json': content }));
  expect(read(`\uFEFF${text}`)()).toEqual(AMPLIFIER);
  expect(read(text.slice(0, -5))).toThrow(/program\.json: .*program-damaged/);
  expect(read(text.replace('0.3', '0.4'))).toThrow(/program\.json: .*program-damaged/);
  expect(() => readProgram(scratchFolder())).toThrow('program-missing');
});

describe('evaluator.mjs, alone in a folder', () => {
  const aloneWith = (program) => scratchFolder({ 'evaluator.mjs': renderEvaluator(program) });

  test.each([
    [0, PASSING],
    [1, FAILING],
    [1, '{"part":"a","vout":9}'],
    [2, BROKEN],
    [2, ''],
  ])('exits with %i, and prints what atec evaluate prints', async (status, input) => {
    const alone = await node(['evaluator.mjs', '-', '--json'], {
      cwd: aloneWith(AMPLIFIER),
      input,
    });
    expect(alone.status).toBe(status);
    expect(alone).toEqual(
      await atec(['evaluate', 'out', '-', '--json'], { cwd: folderWith(), input }),
    );
  });

  test('is a module that runs nothing and needs no Node API, whatever the names', async () => {
    const name = '`${x}` */ "\n$& [\n 1,\u2028';
    const capture = { interval: 1, count: 2 };
    const formula = { kind: 'envelope', low: [null, -1], high: [1, null] };
    const program = programOf({ capture, tests: [{ name, high: 0, formula }] });
    const script = `
      import { readFileSync } from 'node:fs';
      import { createContext, SourceTextModule } from 'node:vm';
      const context = createContext({ TextDecoder, TextEncoder });
      const module = new SourceTextModule(readFileSync('evaluator.mjs', 'utf8'), { context });
      await module.link(() => { throw new Error('it has an import'); });
      await module.evaluate();
      const { evaluate, program } = await import('./evaluator.mjs');
      const captures = { s1: { 'v(out)': [0, 0] } };
      const results = [evaluate({ part: 'a', captures }), module.namespace.evaluate({ 100: 3 })];
      console.log(JSON.stringify([program, ...results.map((result) => result.verdict)]));`;
    const cwd = scratchFolder({ 'evaluator.mjs': renderEvaluator(program), 'use.mjs': script });
    const { stdout } = await node(['--experimental-vm-modules', 'use.mjs'], { cwd });
    expect(JSON.parse(stdout)).toEqual([program, 'pass', 'fail']);
  });

  test('refuses to run once a limit in it is edited, or without a lot', async () => {
    const edited = renderEvaluator(AMPLIFIER).replace('"high": 0.3', '"high": 0.5');
    const cwd = scratchFolder({ 'evaluator.mjs': edited, 'lot.csv': FAILING });
    const damaged = { status: 2, stdout: '', stderr: expect.stringContaining('program-damaged') };
    expect(await node(['evaluator.mjs', 'lot.csv'], { cwd })).toEqual(damaged);
    expect(await node(['evaluator.mjs'], { cwd })).toMatchObject({ status: 2, stdout: '' });
  });
});
