#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { packageVersion } from '../runtime/package-files.js';
import { EXIT_BAD_INPUT, reportFailure } from './outcome.js';

/** Each is a file in commands/ that exports `define`. Only the one asked for is loaded. */
const COMMANDS = [
  'init',
  'check',
  'faults',
  'compile',
  'verify',
  'simulate',
  'evaluate',
  'emit',
  'emulate',
  'minimize',
];

async function main(): Promise<void> {
  const program = new Command('atec')
    .description('Compile test programs for analog and mixed-signal circuits.')
    .version(packageVersion())
    .exitOverride();
  const asked = process.argv[2];
  for (const name of COMMANDS.includes(asked) ? [asked] : COMMANDS) {
    const { define } = (await import(`./commands/${name}.js`)) as { define(c: Command): void };
    define(program.command(name));
  }
  await program.parseAsync();
}

// A reader such as `head` may close the pipe early, which is no failure.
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
