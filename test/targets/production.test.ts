import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { readStation } from '../../compiler/station/read-station.js';
import { emitTarget } from '../../targets/targets.js';
import { run } from '../support/cli.js';
import { ROOT, scratchFolder } from '../support/files.js';
import { hasTool } from '../support/tools.js';
import * as filter from './filter.js';

const SMARTEST = join(ROOT, 'test/targets/fixtures/smartest');

async function emitted(name, steps) {
  const program = filter.programOf(await filter.filterProject(), steps, filter.AWKWARD.join());
  return { program, files: await emitTarget({ name }, { program }) };
}

const DIAGNOSING = [{ ...filter.sineStep, diagnostic: true }, filter.dcStep, filter.pulseStep];

describe('v93k', () => {
  test.skipIf(!hasTool('g++', '--version'))(
    'its methods measure a low-pass within its own limits table',
    async () => {
      const { program, files } = await emitted('v93k', filter.awkwardly(filter.EVERY_STEP));
      const cwd = join(scratchFolder(files), 'atec_tml');
      await run('gcc', ['-std=c99', '-c', 'atec_evaluator.c'], { cwd });
      const sources = ['steps.cpp', join(SMARTEST, 'filter-board.cpp'), 'atec_evaluator.o'];
      const built = await run('g++', ['-std=c++17', '-Wall', '-I.', `-I${SMARTEST}`, ...sources], {
        cwd,
      });
      expect(built.stderr).toBe('');

      const suites = [...files['flow.tf'].matchAll(/run_and_branch\((\w+)\)/g)].map(
        (match) => match[1],
      );
      const judged = async (checksum, site) => {
        const { stdout } = await run(join(cwd, 'a.out'), [checksum, ...suites, 'power_off']);
        return stdout
          .split('\n')
          .map((line) => line.split(' '))
          .filter(([own]) => own === site);
      };
      const limits = parse(files['limits.csv'], { columns: true });
      const good = await judged(program.checksum, '1');
      expect(good.map(([, suite, name]) => [suite, name])).toEqual(
        limits.map((row) => [row['Suite name'], row['Test name']]),
      );
      limits.forEach(({ Lsl, Usl }, index) => {
        expect(Number(good[index][3])).toBeGreaterThanOrEqual(Number(Lsl || -Infinity));
        expect(Number(good[index][3])).toBeLessThanOrEqual(Number(Usl));
      });
      const guards = (rows) =>
        rows.filter(([, , name]) => name === 'trusted').map((row) => row[3] > 0);
      expect(guards(await judged(program.checksum, '2'))).toEqual(suites.map(() => true));
      expect(guards(await judged('another', '1'))).toEqual(suites.map(() => true));
    },
  );

  test('a failing part goes through the other suites, and diagnostic tests have no limits', async () => {
    const { files } = await emitted('v93k', DIAGNOSING);
    expect(files['flow.tf'].match(/(run|run_and_branch)\(\w+\)|multi_bin|stop_bin "\d+"/g)).toEqual(
      [
        ...[
          'run_and_branch(step_level)',
          'run(step_edge)',
          'run(step_tone)',
          'run(power_off)',
          'multi_bin',
        ],
        ...['run_and_branch(step_edge)', 'run(step_tone)', 'run(power_off)', 'multi_bin'],
        ...['run(power_off)', 'stop_bin "1"'],
      ],
    );
    const rows = parse(files['limits.csv'], { columns: true });
    expect(rows[0]).toMatchObject({ 'Test name': 'trusted', Usl: '0', Bin_h_num: '9' });
    expect(rows[1]).toMatchObject({ Pins: 'out', Lsl: '-1.501', Usl: '-1.499', Units: 'V' });
    expect(rows.at(-1)).toMatchObject({ Lsl_typ: 'NA', Usl_typ: 'NA', Bin_h_num: '' });
  });

  test('pins have the names that the station gives, with or without instruments', async () => {
    const pins = 'version: 1\nsources: { Vin: { pin: AIN } }\nsignals: { v(out): { pin: mid } }';
    const project = await filter.filterProject('station: pins.yaml', { 'pins.yaml': pins });
    const station = readStation(project.station.path, project);
    const program = filter.programOf(project, [filter.dcStep]);
    const files = await emitTarget({ name: 'v93k' }, { program, station });
    expect(files['pins.txt']).toContain('AIN: node in, for Vin, i(Vin)\n');
    expect(files['pins.txt']).toContain('mid: node out, for v(out)\n');
    expect(files['pins.txt']).toContain('mid_2: node mid, for v(mid)\n');
    expect(await emitTarget({ name: 'pyvisa' }, { program, station })).toHaveProperty(['run.py']);
  });
});

describe('igxl', () => {
  const cells = (sheet) =>
    sheet
      .split('\r\n')
      .slice(0, -1)
      .map((line) => line.split('\t'));

  test('its sheets are whole, and no name reaches a cell or a statement as code', async () => {
    const { files } = await emitted('igxl', filter.awkwardly(filter.EVERY_STEP));
    for (const text of Object.values(files))
      expect(text.replaceAll('\r\n', '')).toMatch(/^[\t -~]*$/);
    for (const [name, headerRows] of [
      ['flow', 4],
      ['instances', 4],
      ['jobs', 4],
      ['pinmap', 3],
    ]) {
      const [header, ...rows] = cells(files[`atec_${name}.txt`]).slice(headerRows - 1);
      expect(rows.map((row) => row.length)).toEqual(rows.map(() => header.length));
      expect(rows.flat().filter((cell) => /^[=+@"]|^-\D/.test(cell))).toEqual([]);
    }
    const code = files['VBT_atec.bas'].split('\r\n').filter((line) => !line.startsWith("'"));
    expect(code.filter((line) => / _$|[*#{]/.test(line))).toEqual([]);
    for (const [called] of code.join().matchAll(/\b(atec|board)_(?!power_off)\w+/g)) {
      const library = files['atec_measure.bas'] + files['atec_load_board.bas'];
      expect(library).toMatch(new RegExp(`Public (Sub|Function) ${called}\\(`));
    }
  });

  test('each Test row has as many Use-Limit rows as its function reports', async () => {
    const { files } = await emitted('igxl', filter.EVERY_STEP);
    const flow = cells(files['atec_flow.txt']);
    const reports = [...files['VBT_atec.bas'].matchAll(/"(\w+): ".*\r\n +atec_report \d+, (\d+)/g)];
    expect(reports).toHaveLength(filter.EVERY_STEP.length);
    for (const [, suite, count] of reports) {
      const rows = flow.filter((row) => row[6] === 'Use-Limit' && row[7] === suite);
      expect(rows).toHaveLength(Number(count) + 1);
    }
    expect(flow.find((row) => row[9] === '10').slice(10, 14)).toEqual([
      '-1.501',
      '-1.499',
      '',
      'V',
    ]);
  });

  test('the data sheet holds each list where the code looks for it', async () => {
    const { files } = await emitted('igxl', [filter.prbsStep]);
    const [, row, count] = /atec_outside\(atec_kept\(0, 28\), atec_list\((\d+), (\d+)\)/.exec(
      files['VBT_atec.bas'],
    );
    const stored = cells(files['atec_data.txt'])[row - 1].slice(0, count).map(Number);
    expect(stored).toEqual(filter.prbsStep.tests[0].formula.low);
  });

  test('errors bin before failures, and diagnostic steps run only on a part that failed', async () => {
    const flow = cells((await emitted('igxl', DIAGNOSING)).files['atec_flow.txt']);
    const bins = flow.filter((row) => row[6] === 'set-device').map((row) => row[15] || row[16]);
    expect(bins).toEqual(['9', '9', '18', '19', '20', '21', '22', '23', '9', '1']);
    const gates = flow
      .filter((row) => row[6] === 'Test')
      .map((row) => [row[7], ...row.slice(27, 30)].join(' ').trim());
    expect(gates).toEqual([
      'step_level',
      'step_edge',
      'step_tone  flag-true atec_failed',
      'atec_power_off',
    ]);
  });
});
