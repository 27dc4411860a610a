import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import {
  parseDetectionTable,
  type DetectionTable,
} from '../../compiler/diagnosis/detection-table.js';
import {
  DEFAULT_MAX_SETS,
  minimizeTable,
  type MinimalSets,
} from '../../compiler/diagnosis/minimize.js';
import { InputFiles } from '../../compiler/project/input-files.js';
import { decodeText } from '../../runtime/text/decode.js';
import { formatCount } from '../../runtime/text/format.js';
import { wholeNumber } from '../arguments.js';
import { printable, printProblems } from '../outcome.js';

interface Options {
  json?: boolean;
  detect?: boolean;
  transpose?: boolean;
  maxSets: number;
}

export function define(command: Command): void {
  command
    .description('find the smallest sets of tests that tell the faults of a detection table apart')
    .argument('<table>', 'CSV with a row for each test and a column for each fault; - for stdin')
    .option('--json', 'print JSON')
    .option('--detect', 'also tell each fault from the good circuit')
    .option('--transpose', 'the table has a row for each fault and a column for each test')
    .option('--max-sets <n>', 'the most sets to print', wholeNumber(1, 100_000), DEFAULT_MAX_SETS)
    .action(minimize);
}

async function minimize(path: string, options: Options): Promise<void> {
  const text =
    path === '-' ? decodeText(await buffer(process.stdin)) : InputFiles.onDisk(path).read(path);
  const table = parseDetectionTable(text, path === '-' ? 'stdin' : path, options.transpose);
  printProblems(table.warnings);
  const result = await minimizeTable(table, options);
  console.log(options.json ? JSON.stringify(result) : printable(describe(table, result)));
}

function describe(table: DetectionTable, result: MinimalSets): string {
  const { sets, undetected, ambiguityGroups } = result;
  const names = sets.map((set) => set.join(' '));
  const width = names.reduce((widest, name) => Math.max(widest, name.length), 0);
  const lines = names.map((name, i) => {
    const missed = undetected[i].length > 0 ? `misses ${undetected[i].join(' ')}` : 'detects all';
    return `  ${name.padEnd(width)}   ${missed}`;
  });
  return [
    `${formatCount(table.tests.length, 'test')}, ${formatCount(table.faults.length, 'fault')}`,
    ...ambiguityGroups.map((faults) => `No test tells these apart: ${faults.join(' ')}`),
    ...(sets[0].length === 0 ? ['No test is needed.'] : [headline(result), ...lines]),
  ].join('\n');
}

function headline({ sets, optimal, complete, lowerBound }: MinimalSets): string {
  const found = `${formatCount(sets.length, 'set')} of ${formatCount(sets[0].length, 'test')}`;
  if (!optimal) return `${found}, not proven minimal; no set has fewer than ${lowerBound}:`;
  return `${found}, proven minimal; ${complete ? 'there is no other' : 'there may be others'}:`;
}
