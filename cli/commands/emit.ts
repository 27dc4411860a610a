import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { fail } from '../../runtime/problems.js';
import { emitTarget, TARGET_NAMES } from '../../targets/targets.js';
import { openStation } from '../open-station.js';
import { printable, printProblems } from '../outcome.js';

interface Flags {
  out: string;
  station?: string;
}

export function define(command: Command): void {
  command
    .description('emit a compiled program for another target or bench, without simulating')
    .argument('<dir>', 'a compiled folder')
    .argument('<target>', `${TARGET_NAMES.join(', ')}, or the path of a folder of templates`)
    .requiredOption('-o, --out <dir>', 'the folder to write')
    .option('--station <file>', "another bench than the spec's")
    .action(run);
}

async function run(dir: string, name: string, { out, station: file }: Flags): Promise<void> {
  const [{ readOutputFolder }, { writeFolder }] = await Promise.all([
    import('../../compiler/output/read-folder.js'),
    import('../../compiler/output/write-folder.js'),
  ]);
  if (existsSync(join(out, 'coverage.json'))) {
    const hint = 'Name a folder of its own, such as one under targets/.';
    fail('cannot-write', 'this is a compiled folder, which would be replaced', { file: out }, hint);
  }
  const { program, project } = await readOutputFolder(dir);
  const station = await openStation(project, file);
  const isFolder = !TARGET_NAMES.includes(name) && (/[\\/]/.test(name) || existsSync(name));
  const files = await emitTarget(
    { name, ...(isFolder && { templates: name }) },
    { program, station },
  );
  printProblems(writeFolder(out, files));
  for (const path of Object.keys(files)) console.log(printable(join(out, path)));
}
