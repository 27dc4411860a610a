import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { checkFolder, writeFolder } from '../../compiler/output/write-folder.js';
import { run } from '../support/cli.js';
import { ROOT, scratchFolder } from '../support/files.js';

const OLD = { 'program.json': 'old', 'report.html': 'old', 'targets/c/test.c': 'old' };
const NEW = { 'program.json': 'new', 'report.html': 'new', 'targets/py/test.py': '#!/bin/new' };
const MINE = { 'lot.csv': 'mine', 'targets/py/station.yaml': 'mine' };

function visibleFiles(dir) {
  return Object.fromEntries(
    readdirSync(dir, { recursive: true })
      .filter((name) => !name.startsWith('.') && statSync(join(dir, name)).isFile())
      .map((name) => [name, readFileSync(join(dir, name), 'utf8')]),
  );
}

function earlierOutput() {
  const dir = scratchFolder(MINE);
  writeFolder(dir, OLD);
  return dir;
}

/** Writes NEW in a process of its own, where the `nth` call of one fs function does `mishap`. */
function writeWithMishap(dir, call, nth, mishap) {
  const module = pathToFileURL(join(ROOT, 'dist/compiler/output/write-folder.js'));
  const script = `
    import fs from 'node:fs';
    import { syncBuiltinESMExports } from 'node:module';
    const real = fs.${call};
    let calls = 0;
    fs.${call} = (...args) => { if (++calls === ${nth}) ${mishap}; return real(...args); };
    syncBuiltinESMExports();
    (await import('${module}')).writeFolder(process.argv[1], ${JSON.stringify(NEW)});`;
  return run(process.execPath, ['--input-type=module', '-e', script, dir]);
}

const KILL = "process.kill(process.pid, 'SIGKILL')";
const FULL_DISK = "throw Object.assign(new Error('ENOSPC: no space'), { syscall: 'write' })";

describe('writeFolder', () => {
  it('makes a new folder, with its scripts executable', () => {
    const parent = join(scratchFolder(), 'deep');
    expect(writeFolder(join(parent, 'out'), NEW)).toEqual([]);
    expect(visibleFiles(join(parent, 'out'))).toEqual(NEW);
    expect(readdirSync(parent)).toEqual(['out']);
    expect(statSync(join(parent, 'out/targets/py/test.py')).mode & 0o100).toBe(0o100);
  });

  it("removes its stale outputs and keeps the user's files", () => {
    const dir = earlierOutput();
    expect(writeFolder(dir, NEW)).toEqual([]);
    expect(visibleFiles(dir)).toEqual({ ...NEW, ...MINE });
    expect(readdirSync(join(dir, 'targets'))).toEqual(['py']);
  });

  it('keeps an output that the user edited, under a new name if it is in the way', () => {
    const dir = earlierOutput();
    writeFileSync(join(dir, 'targets/c/test.c'), 'edited');
    for (const text of ['first edit', 'second edit']) {
      writeFileSync(join(dir, 'report.html'), text);
      expect(writeFolder(dir, NEW)).toMatchObject([{ code: 'file-kept' }]);
    }
    expect(visibleFiles(dir)).toEqual({
      ...NEW,
      ...MINE,
      'targets/c/test.c': 'edited',
      'report.html.kept': 'first edit',
      'report.html.kept-2': 'second edit',
    });
  });

  it('touches nothing outside the folder, whatever its list of files says', () => {
    const parent = scratchFolder({ 'outside.txt': 'old' });
    const dir = join(parent, 'out');
    writeFolder(dir, { 'inside.txt': 'old' });
    const list = join(dir, '.atec-files');
    writeFileSync(list, readFileSync(list, 'utf8').replace('inside', '../outside'));
    writeFolder(dir, NEW);
    expect(() => writeFolder(dir, { '../outside.txt': 'new' })).toThrow(/cannot-write/);
    expect(readFileSync(join(parent, 'outside.txt'), 'utf8')).toBe('old');
  });

  it('refuses a file in place of the folder, and a folder in place of a file', () => {
    const dir = earlierOutput();
    expect(() => checkFolder(join(dir, 'lot.csv/out'))).toThrow(/lot.csv is a file/);
    mkdirSync(join(dir, 'targets/py/test.py'));
    expect(() => writeFolder(dir, NEW)).toThrow(/test.py is a folder/);
    expect(visibleFiles(dir)).toEqual({ ...OLD, ...MINE });
  });

  it.each([
    ['a full disk', 'writeFileSync', 2, FULL_DISK],
    ['a kill', 'writeFileSync', 2, KILL],
    ['a failed rename', 'renameSync', 7, FULL_DISK],
  ])('leaves the earlier output whole after %s', async (_, call, nth, mishap) => {
    const dir = earlierOutput();
    expect((await writeWithMishap(dir, call, nth, mishap)).status).not.toBe(0);
    expect(visibleFiles(dir)).toEqual({ ...OLD, ...MINE });
  });

  it.each([2, 5, 8])('has no program and no mix after a kill at rename %i', async (nth) => {
    const dir = earlierOutput();
    await writeWithMishap(dir, 'renameSync', nth, KILL);
    const left = visibleFiles(dir);
    expect(left).toMatchObject(MINE);
    expect(left['program.json']).toBeUndefined();
    expect(Object.values(left).includes('old') && Object.values(left).includes('new')).toBe(false);
    expect(writeFolder(dir, NEW)).toEqual([]);
    expect(visibleFiles(dir)).toEqual({ ...NEW, ...MINE });
    expect(readdirSync(dir).filter((name) => name.startsWith('.'))).toEqual(['.atec-files']);
  });
});
