#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { packageVersion } from '../runtime/package-files.js';
import { EXIT_BAD_INPUT, reportFailure } from './outcome.js';

/** Only the command that is asked for is loaded. */
const COMMANDS: Record<string, () => Promise<{ define(command: Command): void }>> = {
  init: () => import('./commands/init.js'),
  check: () => import('./commands/check.js'),
  faults: () => import('./commands/faults.js'),
  compile: () => import('./commands/compile.js'),
  verify: () => import('./commands/verify.js'),
  simulate: () => import('./commands/simulate.js'),
  evaluate: () => import('./commands/evaluate.js'),
  emit: () => import('./commands/emit.js'),
  emulate: () => import('./commands/emulate.js'),
  minimize: () => import('./commands/minimize.js'),
};

async function main(): Promise<void> {
  const program = new Command('atec')
    .description('Compile test programs for analog and mixed-signal circuits.')
    .version(packageVersion())
    .exitOverride();
  const asked = process.argv[2];
  for (const name of Object.hasOwn(COMMANDS, asked) ? [asked] : Object.keys(COMMANDS)) {
    (await COMMANDS[name]()).define(program.command(name));
  }
  await program.parseAsync();
}

// A reader such as `head` may close the pipe early, which needs no message.
process.stdout.on('error', (cause: NodeJS.ErrnoException) => {
  if (cause.code !== 'EPIPE') reportFailure(cause);
  process.exit();
});

try {
  await main();
} catch (cause) {
  if (cause instanceof CommanderError) process.exitCode = cause.exitCode && EXIT_BAD_INPUT;
  else reportFailure(cause);
}
