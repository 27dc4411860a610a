import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { orUndefined } from '../../../runtime/file-errors.js';
import { packageFile } from '../../../runtime/package-files.js';
import { fail } from '../../../runtime/problems.js';
import type { ClusterOptions } from '../simulator.js';

/** The same for every run. Paths reach it as arguments, so no shell ever parses them. */
const TASK_SCRIPT =
  '#!/bin/sh\nexec "$1" "$2" "$3" >>"$3/$SLURM_ARRAY_JOB_ID"_"$SLURM_ARRAY_TASK_ID.log" 2>&1\n';
const LOG_LINES = 6;
const COMMAND_TIMEOUT_MS = 120_000;

/** The job arrays of one run. A task is known as Slurm names it, such as `1207_3`. */
export class JobArrays {
  private readonly jobs: string[] = [];
  private readonly script: string;

  constructor(
    private readonly folder: string,
    private readonly options: ClusterOptions,
  ) {
    this.script = join(folder, 'task.sh');
    writeFileSync(this.script, TASK_SCRIPT);
  }

  async submit(count: number): Promise<string[]> {
    const { partition, time } = this.options;
    const { ok, output, complaint } = await runCommand('sbatch', [
      '--parsable',
      '--job-name=atec',
      `--array=0-${count - 1}`,
      '--ntasks=1',
      '--cpus-per-task=1',
      '--no-requeue',
      // Slurm expands % in this name, and in the folder's, so the script opens its own log.
      '--output=/dev/null',
      ...(partition ? [`--partition=${partition}`] : []),
      ...(time ? [`--time=${time}`] : []),
      this.script,
      process.execPath,
      packageFile('dist/cli/slurm-task.js'),
      this.folder,
    ]);
    const job = ok ? /^(\d+)(;.*)?$/m.exec(output)?.[1] : undefined;
    if (!job) fail('cluster-refused', `Slurm did not take the job array: ${complaint || output}`);
    this.jobs.push(job);
    return Array.from({ length: count }, (_, index) => `${job}_${index}`);
  }

  /** The tasks that wait or run, each with why it waits. Undefined where Slurm does not answer. */
  async liveTasks(): Promise<Map<string, string | undefined> | undefined> {
    const { ok, output, complaint } = await runCommand('squeue', [
      '--noheader',
      '--all',
      '--array',
      '--format=%i %t %r',
      `--jobs=${this.jobs.join()}`,
    ]);
    // A job that ended some minutes ago is an invalid one.
    if (!ok && !/invalid job id/i.test(complaint)) return undefined;
    return new Map(
      [...output.matchAll(/^(\S+) (\S+) (.*)$/gm)].map(([, task, state, reason]) => [
        task,
        state === 'PD' ? reason : undefined,
      ]),
    );
  }

  /** Gives what went wrong, if anything. */
  async cancel(): Promise<string | undefined> {
    if (this.jobs.length === 0) return undefined;
    const { ok, complaint } = await runCommand('scancel', ['--quiet', ...this.jobs]);
    return ok ? undefined : `Slurm job ${this.jobs.join(', ')} was not cancelled: ${complaint}`;
  }

  lastWords(task: string): string {
    const log = orUndefined(() => readFileSync(join(this.folder, `${task}.log`), 'utf8')) ?? '';
    return log.trim().split('\n').slice(-LOG_LINES).join('\n  ');
  }
}

function runCommand(
  command: string,
  args: string[],
): Promise<{ ok: boolean; output: string; complaint: string }> {
  // A user's own defaults for these two would hide tasks from us, or keep them alive.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name)),
  );
  return new Promise((resolve) => {
    // Detached, so that Ctrl-C cannot end sbatch before it has told us which job to cancel.
    const child = spawn(command, args, { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    const timer = setTimeout(() => child.kill(), COMMAND_TIMEOUT_MS);
    let output = '';
    let complaint = '';
    child.stdout.setEncoding('utf8').on('data', (text: string) => (output += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (complaint += text));
    child.on('error', (cause: NodeJS.ErrnoException) => {
      complaint = cause.code === 'ENOENT' ? `${command} is not on PATH` : cause.message;
    });
    child.on('close', (status) => {
      clearTimeout(timer);
      resolve({ ok: status === 0, output, complaint: complaint.trim() });
    });
  });
}
