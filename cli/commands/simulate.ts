import { once } from 'node:events';
import type { Command } from 'commander';
import { fail } from '../../runtime/problems.js';
import { formatCount } from '../../runtime/text/format.js';
import { wholeNumber } from '../arguments.js';
import {
  addSimulatorOptions,
  type SimulatorFlags,
  simulatorOptions,
} from '../simulator-options.js';

interface Flags extends SimulatorFlags {
  parts: number;
  fault?: string[];
  seed?: number;
}

const CHARACTERS_PER_WRITE = 1 << 16;

export function define(command: Command): void {
  command
    .description('print a virtual lot: CSV, or JSON Lines where there are waveforms')
    .argument('<dir>', 'a compiled folder')
    .requiredOption('--parts <n>', 'how many parts', wholeNumber(1, 1e9))
    .option(
      '--fault <id>',
      'a fault that every part has; repeat it for several (default: none)',
      (id: string, earlier: string[] = []) => [...earlier, id],
    )
    .option('--seed <s>', "draws other parts (default: the spec's seed)", wholeNumber(0));
  addSimulatorOptions(command).action(run);
}

async function run(dir: string, flags: Flags): Promise<void> {
  const [{ readOutputFolder }, { simulateLot }, { createLotWriter }] = await Promise.all([
    import('../../compiler/output/read-folder.js'),
    import('../../compiler/verify/simulate-lot.js'),
    import('../../runtime/lots/lot-writer.js'),
  ]);
  const { parts, fault, seed } = flags;
  const options = { ...simulatorOptions(flags), parts, fault, seed };
  const compilation = await readOutputFolder(dir);
  const writer = createLotWriter(compilation.program);
  const failures = { count: 0, first: '' };
  let text = writer.header;
  for await (const part of simulateLot(compilation, options)) {
    if (part.errors && failures.count++ === 0) failures.first = part.errors[0];
    text += writer.row(part);
    if (text.length < CHARACTERS_PER_WRITE) continue;
    if (!process.stdout.write(text)) await once(process.stdout, 'drain');
    text = '';
  }
  process.stdout.write(text);
  if (failures.count > 0) {
    const message = `${formatCount(failures.count, 'part')} could not be simulated in every step: ${failures.first}`;
    fail('parts-unknown', message, undefined, 'Those readings are left empty.');
  }
}
