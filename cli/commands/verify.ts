import type { Command } from 'commander';
import { wholeNumber } from '../arguments.js';
import { EXIT_FAILED, printable } from '../outcome.js';
import { createProgress } from '../progress.js';
import {
  addSimulatorOptions,
  type SimulatorFlags,
  simulatorOptions,
} from '../simulator-options.js';
import { verifySummary } from '../summaries/verify-summary.js';

interface Flags extends SimulatorFlags {
  parts?: number;
  seed?: number;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .description('grade a program again, on fresh parts in ngspice')
    .argument('<dir>', 'a compiled folder')
    .option(
      '--parts <n>',
      'good parts; twice as many are faulty (default: 500)',
      wholeNumber(1, 1e6),
    )
    .option('--seed <s>', "draws other parts (default: the spec's seed)", wholeNumber(0))
    .option('--json', 'print every comparison as JSON');
  addSimulatorOptions(command).action(run);
}

async function run(dir: string, flags: Flags): Promise<void> {
  const { verify } = await import('../../compiler/verify/verify.js');
  const progress = createProgress();
  const options = { ...simulatorOptions(flags, progress), parts: flags.parts, seed: flags.seed };
  progress.stage('Verifying');
  const verification = await verify(dir, options).finally(progress.finish);
  console.log(flags.json ? JSON.stringify(verification) : printable(verifySummary(verification)));
  if (!verification.agrees) process.exitCode = EXIT_FAILED;
}
