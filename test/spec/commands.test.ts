import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { atec, ATEC, run } from '../support/cli.js';
import { CASES, scratchFolder } from '../support/files.js';
import { hasNgspice } from '../support/tools.js';
import { specText } from './projects.js';

const DIVIDER = 'A divider\nVin in 0 1\nR1 in out 1k\nR2 out 0 1k\n';

it('check prints every error with its place, and exits with 2', async () => {
  const spec = specText({ seed: 'x', faults: '[{ kind: open, on: R3 }]' });
  const cwd = scratchFolder({ 'spec.yaml': spec, 'circuit.cir': DIVIDER });
  const { status, stdout, stderr } = await atec(['check', 'spec.yaml'], { cwd });
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr.match(/^\S+ error/gm)).toEqual(['spec.yaml:1:7: error', 'spec.yaml:2:28: error']);
});

it('faults prints JSON alone on standard output', async () => {
  const { stdout } = await atec(['faults', join(CASES, 'biquad.yaml'), '--json']);
  expect(JSON.parse(stdout)).toHaveLength(46);
  expect(JSON.parse(stdout)[0]).toEqual({ id: 'Rg:-20%', weight: 1 });
});

it.skipIf(!hasNgspice())('faults prints a deck that ngspice runs', async () => {
  const spec = specText({ faults: '[{ kind: short, on: R2, resistance: 1k }]' });
  const cwd = scratchFolder({ 'spec.yaml': spec, 'circuit.cir': DIVIDER });
  const deck = await atec(['faults', 'spec.yaml', '--deck', 'r2:SHORT'], { cwd });
  writeFileSync(join(cwd, 'deck.cir'), deck.stdout.replace('.end', '.op\n.end'));
  expect((await run('ngspice', ['-n', '-b', 'deck.cir'], { cwd })).stdout).toMatch(
    /out\s+3\.33333\d*e-01/,
  );
});

it('init, redirected to another folder, gives a spec that compiles', async () => {
  const cwd = scratchFolder({ 'circuits/divider.cir': DIVIDER, 'specs/spec.yaml': '' });
  const file = openSync(join(cwd, 'specs/spec.yaml'), 'w');
  execFileSync(process.execPath, [ATEC, 'init', 'circuits/divider.cir'], {
    cwd,
    stdio: ['ignore', file],
  });
  closeSync(file);
  expect(await atec(['compile', 'specs/spec.yaml', '--out', 'out'], { cwd })).toMatchObject({
    status: 0,
  });
});

it('init never overwrites a file', async () => {
  const cwd = scratchFolder({ 'divider.cir': DIVIDER, 'spec.yaml': 'mine' });
  const { status } = await atec(['init', 'divider.cir', '--out', 'spec.yaml'], { cwd });
  expect([status, readFileSync(join(cwd, 'spec.yaml'), 'utf8')]).toEqual([2, 'mine']);
});
