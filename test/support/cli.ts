import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './files.js';

export const ATEC = join(ROOT, 'dist/cli/main.js');

/** Runs a command to its end, and gives `{ status, stdout, stderr }`. */
export function run(command, args, { env, input, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, { ...options, env: { ...process.env, ...env } });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    child.on('error', reject).on('close', (status) => resolve({ status, ...output }));
    child.stdin.end(input);
  });
}

export const atec = (args, options) => run(process.execPath, [ATEC, ...args], options);
