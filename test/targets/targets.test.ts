import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { emitTarget, refusalOf, TARGET_NAMES } from '../../targets/targets.js';
import { run } from '../support/cli.js';
import { scratchFolder } from '../support/files.js';
import { hasPythonModule, PYTHON } from '../support/tools.js';
import * as filter from './filter.js';

let project;
beforeAll(async () => void (project = await filter.filterProject()));
const emit = (choice, steps) => emitTarget(choice, { program: filter.programOf(project, steps) });

test.each(TARGET_NAMES)('every file of %s carries the checksum', async (name) => {
  const program = filter.programOf(project, [filter.digitalStep]);
  const files = Object.entries(await emitTarget({ name }, { program }));
  const lacking = files
    .filter(([, text]) => !text.includes(program.checksum))
    .map(([path]) => path);
  // A station serves many programs.
  expect(lacking.filter((path) => path !== 'station.json')).toEqual([]);
  expect(files.length).toBeGreaterThan(0);
});

describe('refusals', () => {
  test('name each step that a tester cannot run', async () => {
    const refused = emit({ name: 'stil' }, [filter.dcStep, filter.digitalStep, filter.pulseStep]);
    const { problems } = await refused.catch((cause) => cause);
    expect(problems.map(({ message }) => message.split(':')[0])).toEqual([
      'in step "level", the stil target cannot carry the measure "dc" of a dc stimulus',
      'in step "edge", the stil target cannot carry the measure "samples" of a pulse stimulus',
    ]);
  });

  test('are known before anything is simulated', () => {
    const hot = { stimulus: 'sine', measure: 'gain', temperature: true };
    expect(TARGET_NAMES.filter((name) => refusalOf(name, hot))).toEqual(['v93k', 'igxl', 'stil']);
    expect(
      refusalOf('stil', { stimulus: 'prbs', measure: 'digitized', signal: 'current' }),
    ).toContain('comparator');
  });

  test('cover an unknown target, and a clock that no generator plays', async () => {
    await expect(emit({ name: 'pyvsa' }, [filter.dcStep])).rejects.toThrow(
      'Did you mean "pyvisa"?',
    );
    const netlist = filter.NETLIST.replace('Vss vss 0 -3', 'Vss vss 0 EXP(0 1 1u 1u 5u 1u)');
    const program = filter.programOf(await filter.filterProject('', {}, netlist), [
      filter.sineStep,
    ]);
    await expect(emitTarget({ name: 'pyvisa' }, { program })).rejects.toThrow(
      'exp waveform of the source Vss',
    );
  });
});

test('the default bench lies on loopback, and has a fit instrument for each source', async () => {
  const station = JSON.parse((await emit({ name: 'pyvisa' }, filter.EVERY_STEP))['station.json']);
  for (const { address } of Object.values(station.instruments))
    expect(address).toContain('::127.0.0.1::');
  expect(station.sources).toMatchObject({
    Vin: { instrument: 'generator1' },
    Vss: { instrument: 'supply1', scale: -1 },
    Ib: { instrument: 'smu1' },
  });
});

test.skipIf(!hasPythonModule('json'))('the OpenHTF script is valid Python', async () => {
  const cwd = scratchFolder(await emit({ name: 'openhtf' }, filter.EVERY_STEP));
  expect(await run(PYTHON, ['-m', 'py_compile', 'run.py'], { cwd })).toMatchObject({ status: 0 });
});

test('the limits table reads back, and a spreadsheet runs no name in it', async () => {
  const steps = filter.awkwardly([filter.dcStep, filter.pulseStep]);
  const rows = parse((await emit({ name: 'limits' }, steps))['limits.csv'], { columns: true });
  expect(rows.map((row) => row.name)).toEqual(
    filter.AWKWARD.map((name) => name.replace(/^=/, "'=")),
  );
  expect(rows[0]).toMatchObject({ number: '10', low: '-1.501', high: '-1.499', bin: '11' });
  expect(rows[0].stimulus).toBe('Vin: DC -1.5 V, Vdd at 7 V');
  expect(rows[5]).toMatchObject({ low: '', high: '0' });
});

describe("a user's templates", () => {
  const render = (files) =>
    emit({ name: 'mine', templates: scratchFolder(files) }, [filter.dcStep, filter.pulseStep]);

  test('give one file each, with partials and helpers', async () => {
    const files = await render({
      'deep/limits.txt.hbs': '{{#each tests}}{{> row}}{{/each}}',
      '_row.hbs':
        '{{#if (eq step.stimulus.kind "dc")}}{{identifier name}} {{times low 1000}} {{quantity high unit}}\n{{/if}}',
      'head.h.hbs':
        '\ufeff{{c name}} {{json bins}} {{#unless (given tests.[5].low)}}open{{/unless}}\r\n',
      'notes.md': 'not a template',
    });
    expect(Object.keys(files)).toEqual(['deep/limits.txt', 'head.h']);
    expect(files['deep/limits.txt'].split('\n')[2]).toBe('level_i_Vdd_dc -0.5001 -499.9 uA');
    expect(files['head.h']).toBe('"filter" {"pass":1,"error":9} open\r\n');
  });

  test.each([
    [{ 'a.hbs': 'one\n{{#each tests}}{{lwo}}{{/each}}' }, /a\.hbs:2: error: the data has no "lwo"/],
    [{ 'a.hbs': '\n\n{{#if name}}{{/each}}' }, /a\.hbs:3: error: .*doesn't match/],
    [{ 'a.hbs': '\n{{name' }, /a\.hbs:2: error: the template is broken/],
    [{ 'a.txt': '' }, /there is no template in/],
  ])('%j is refused with its place', async (files, message) => {
    await expect(render(files)).rejects.toThrow(message);
  });

  test('must lie in a folder that exists', async () => {
    const templates = join(scratchFolder(), 'absent');
    await expect(emit({ name: 'mine', templates }, [filter.dcStep])).rejects.toThrow(
      'cannot read templates',
    );
  });
});
