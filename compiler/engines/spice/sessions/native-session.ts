import { type ChildProcess, spawn } from 'node:child_process';
import {
  closeSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fail } from '../../../../runtime/problems.js';
import {
  type Job,
  type JobResult,
  PREAMBLE,
  RESULTS_FILE,
  SCRIPT_FILE,
  type Session,
  watchProgress,
} from './session.js';

const LOG_FILE = 'log.txt';
/**
 * No command, so ngspice complains of it on standard error. That stream is quiet otherwise, while
 * listening to standard output would wake us several times for each run.
 */
const DONE = 'end_of_job';
/** Waits for its input to end, which it does however we die, and then clears up after us. */
const GUARD = 'trap "" HUP INT TERM; read -r _; kill -9 "$1"; rm -rf "$2"';

/** One ngspice process in a folder of its own, which takes commands on its standard input. */
export class NativeSession implements Session {
  private readonly folder: string;
  private readonly child: ChildProcess;
  private readonly guard?: ChildProcess;
  private readonly ended: Promise<string>;
  private errors: string[] = [];
  private onErrors?: (text: string) => void;

  constructor(program: string) {
    this.folder = onDisk(() => mkdtempSync(join(tmpdir(), 'atec-ngspice-')));
    const log = onDisk(() => openSync(join(this.folder, LOG_FILE), 'a'));
    this.child = spawn(program, ['--no-spiceinit', '--pipe'], {
      cwd: this.folder,
      env: environment(),
      stdio: ['pipe', log, 'pipe'],
      // Out of the terminal's reach: at Ctrl-C ngspice would drop one run, and go on.
      detached: process.platform !== 'win32',
    });
    closeSync(log);
    this.ended = new Promise((resolve) => {
      this.child.on('error', (cause) => resolve(cause.message));
      this.child.on('close', (status, signal) => resolve(signal ?? `exit status ${status}`));
    });
    this.guard = startGuard(this.child.pid, this.folder);
    this.child.stderr?.setEncoding('latin1').on('data', (text: string) => this.onErrors?.(text));
    letNodeExit(this.child);
    this.child.stdin?.write(`${PREAMBLE.join('\n')}\n`);
  }

  async run({ files, patienceSeconds }: Job): Promise<JobResult> {
    const path = (name: string): string => join(this.folder, name);
    for (const [name, text] of Object.entries({ ...files, [RESULTS_FILE]: '' })) {
      onDisk(() => writeFileSync(path(name), text));
    }
    const broken = await this.runScript(patienceSeconds);
    const raw = readFileSync(path(RESULTS_FILE));
    const output = readFileSync(path(LOG_FILE), 'latin1');
    truncateSync(path(LOG_FILE));
    for (const name of [...Object.keys(files), RESULTS_FILE]) unlinkSync(path(name));
    return { raw, log: this.errors.join('') + output, broken };
  }

  async close(): Promise<void> {
    this.child.ref();
    this.child.stderr?.destroy();
    this.child.kill('SIGKILL');
    await this.ended;
    rmSync(this.folder, { recursive: true, force: true });
    this.guard?.kill('SIGKILL');
  }

  private async runScript(patienceSeconds: number): Promise<string | undefined> {
    let stopWatching = (): void => {};
    const broken = await new Promise<string | undefined>((resolve) => {
      const written = (): number =>
        statSync(join(this.folder, RESULTS_FILE), { throwIfNoEntry: false })?.size ?? 0;
      stopWatching = watchProgress(written, patienceSeconds, () => resolve(`ngspice hung`));
      void this.ended.then((cause) => resolve(`ngspice crashed (${cause})`));
      this.errors = [];
      let tail = '';
      this.onErrors = (text) => {
        this.errors.push(text);
        tail = (tail + text).slice(-200);
        if (tail.includes(`${DONE}:`)) resolve(undefined);
      };
      this.child.stdin?.write(`source ${SCRIPT_FILE}\n${DONE}\n`);
    });
    stopWatching();
    return broken;
  }
}

function environment(): NodeJS.ProcessEnv {
  const fixed = { OMP_NUM_THREADS: '1', LC_ALL: 'C', TZ: 'UTC0' };
  return { ...process.env, ...fixed, DISPLAY: undefined };
}

function startGuard(pid: number | undefined, folder: string): ChildProcess | undefined {
  if (pid === undefined || process.platform === 'win32') return undefined;
  const guard = spawn('/bin/sh', ['-c', GUARD, 'atec-guard', `${pid}`, folder], {
    env: { PATH: `${process.env.PATH}:/usr/bin:/bin` },
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  letNodeExit(guard.on('error', () => {}));
  return guard;
}

function letNodeExit(child: ChildProcess): void {
  child.unref();
  // A broken pipe is the end of the process, which its own event reports.
  for (const stream of child.stdio) (stream as Socket | null)?.on('error', () => {}).unref();
}

function onDisk<T>(action: () => T): T {
  try {
    return action();
  } catch (cause) {
    return fail(
      'scratch-folder',
      `cannot write ngspice's files in ${tmpdir()}: ${(cause as Error).message}`,
      undefined,
      'Free some space there, or set TMPDIR to another folder.',
    );
  }
}
