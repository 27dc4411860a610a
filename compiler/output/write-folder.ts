import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { orUndefined } from '../../runtime/file-errors.js';
import { fail, warning } from '../../runtime/problems.js';
import type { Problem } from '../../schemas/problem.js';
import { holdsText, MANIFEST, renderManifest, staysInside, untouchedOutputs } from './manifest.js';

/** The first file to go and the last to come: a folder that has it is whole. */
const KEYSTONE = 'program.json';
const STAGE_PREFIX = '.atec-writing-';
const STAGE_NAME = /^\.atec-writing-(\d+)-\w{6}$/;

type Move = [from: string, to: string];

/** Refuses a folder that cannot be written, so that a long compile need not run to find out. */
export function checkFolder(dir: string): void {
  let nearest = resolve(dir);
  while (!existsSync(nearest)) nearest = dirname(nearest);
  if (!statSync(nearest).isDirectory()) refuse(dir, `${nearest} is a file`);
  try {
    accessSync(nearest, constants.W_OK);
  } catch {
    refuse(dir, `${nearest} is read-only`);
  }
}

/**
 * Replaces an earlier output with `files`, whose names are relative and use `/`. All is written
 * aside and then renamed into place. A file of the user's that is in the way gets a new name, and
 * a warning says so.
 */
export function writeFolder(dir: string, files: Record<string, string>): Problem[] {
  const stray = Object.keys(files).find((name) => !staysInside(name));
  if (stray !== undefined) refuse(dir, `"${stray}" is no name for a file in it`);
  checkFolder(dir);
  const isNew = !existsSync(dir);
  let stage: string | undefined;
  try {
    stage = createStage(isNew ? dirname(resolve(dir)) : dir);
    writeFiles(join(stage, 'new'), { ...files, [MANIFEST]: renderManifest(files) });
    if (!isNew) return replaceOutput(dir, stage, files);
    renameSync(join(stage, 'new'), resolve(dir));
    return [];
  } catch (cause) {
    if (cause instanceof Error && 'syscall' in cause) refuse(dir, cause.message);
    throw cause;
  } finally {
    if (stage) removeStage(stage);
  }
}

function refuse(dir: string, cause: string): never {
  fail('cannot-write', `cannot write the output folder: ${cause}`, { file: dir });
}

/** On the output's own disk, since a rename cannot leave it. Also clears what a kill left behind. */
function createStage(parent: string): string {
  mkdirSync(parent, { recursive: true });
  for (const name of readdirSync(parent)) {
    const owner = STAGE_NAME.exec(name)?.[1];
    if (owner && !isRunning(Number(owner))) removeStage(join(parent, name));
  }
  return mkdtempSync(join(parent, `${STAGE_PREFIX}${process.pid}-`));
}

function removeStage(stage: string): void {
  orUndefined(() => rmSync(stage, { recursive: true, force: true }));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (cause) {
    return (cause as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function writeFiles(folder: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, { mode: text.startsWith('#!') ? 0o777 : 0o666 });
  }
}

/** Every old file goes before any new one comes, so two outputs are never mixed. */
function replaceOutput(dir: string, stage: string, files: Record<string, string>): Problem[] {
  const names = Object.keys(files).sort(keystoneLast);
  const ours = new Set(untouchedOutputs(dir));
  const setAside: Move[] = [];
  for (const name of names) {
    const file = join(dir, name);
    const stats = lstatSync(file, { throwIfNoEntry: false });
    if (stats?.isDirectory()) refuse(dir, `${name} is a folder, where a file belongs`);
    if (!stats || ours.has(name)) continue;
    if (holdsText(file, files[name])) ours.add(name);
    else setAside.push([file, freeName(file)]);
  }
  const old = [...ours].sort(keystoneLast).reverse();
  if (existsSync(join(dir, MANIFEST))) old.push(MANIFEST);
  for (const name of names) mkdirSync(dirname(join(dir, name)), { recursive: true });
  moveAllOrNone([
    ...old.map((name, index): Move => [join(dir, name), join(stage, `${index}`)]),
    ...setAside,
    ...[MANIFEST, ...names].map((name): Move => [join(stage, 'new', name), join(dir, name)]),
  ]);
  for (const name of old) removeEmptyFolders(dir, dirname(name));
  return setAside.map(([file, kept]) =>
    warning('file-kept', `this file was not as atec left it, and is kept as ${kept}`, { file }),
  );
}

function keystoneLast(a: string, b: string): number {
  return Number(a === KEYSTONE) - Number(b === KEYSTONE);
}

function freeName(file: string): string {
  for (let number = 1; ; number++) {
    const name = `${file}.kept${number > 1 ? `-${number}` : ''}`;
    if (!lstatSync(name, { throwIfNoEntry: false })) return name;
  }
}

function moveAllOrNone(moves: Move[]): void {
  const done: Move[] = [];
  try {
    for (const move of moves) {
      renameSync(...move);
      done.unshift(move);
    }
  } catch (cause) {
    for (const [from, to] of done) orUndefined(() => renameSync(to, from));
    throw cause;
  }
}

function removeEmptyFolders(dir: string, inner: string): void {
  for (let folder = inner; folder !== '.'; folder = dirname(folder)) {
    orUndefined(() => rmdirSync(join(dir, folder)));
  }
}
