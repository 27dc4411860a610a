import { existsSync, fstatSync, realpathSync, writeFileSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { DIALECTS, type Dialect } from '../../compiler/netlist/netlist.js';
import { orUndefined } from '../../runtime/file-errors.js';
import { fail } from '../../runtime/problems.js';
import { interruptSignal, printProblems } from '../outcome.js';

export function define(command: Command): void {
  command
    .description('print a starter spec for a netlist')
    .argument('<netlist>', 'a SPICE netlist, with its supplies and an input source')
    .option('-o, --out <file>', 'write the spec to this new file')
    .addOption(new Option('--dialect <name>', 'the dialect (default: detected)').choices(DIALECTS))
    .action(init);
}

async function init(
  netlist: string,
  { out, dialect }: { out?: string; dialect?: Dialect },
): Promise<void> {
  if (out !== undefined && existsSync(out)) {
    fail(
      'file-exists',
      `${out} is already there`,
      undefined,
      'Name a new file, or remove that one.',
    );
  }
  const { starterSpec } = await import('../../compiler/init/starter-spec.js');
  const specPath = out ?? redirectedTo();
  const { text, warnings } = await starterSpec(netlist, {
    specPath,
    dialect,
    signal: interruptSignal(),
  });
  printProblems(warnings);
  if (out === undefined) process.stdout.write(text);
  else writeFileSync(out, text, { flag: 'wx' });
}

/** The file behind `>`, where the system tells it. */
function redirectedTo(): string | undefined {
  return orUndefined(() => (fstatSync(1).isFile() ? realpathSync('/proc/self/fd/1') : undefined));
}
