// Bundled into dist/evaluator.mjs, which `renderEvaluator` completes with a program.
// Importing it runs nothing and needs no Node API.
import { createEvaluator } from '../runtime/evaluator/evaluator.js';
import { toPartReadings } from '../runtime/lots/jsonl-reader.js';
import { openLot } from '../runtime/lots/lot-bytes.js';
import type { PartReadings, PartResult } from '../schemas/lot.js';
import type { Program } from '../schemas/program.js';
import { exitStatusOf, printLot } from './lot-run.js';
import { EXIT_BAD_INPUT, printable, reportFailure } from './outcome.js';

declare const EMBEDDED_PROGRAM: Program;

const OPTIONS = ['--json', '--summary'];
const USAGE = `Usage: node evaluator.mjs LOT [--json] [--summary]

LOT is CSV, JSON Lines or STDF, gzipped or not; - is standard input.
  --json     print one line of JSON for each part, and no summary
  --summary  print the summary alone; with --json, as one JSON object

Exit status: 0 if every part passed, 1 if a part failed, 2 if a part or the lot could not be judged.`;

export const program = EMBEDDED_PROGRAM;

let evaluator: ReturnType<typeof createEvaluator> | undefined;

/** Judges one part: `{ part, readings, captures }`, or just each test's value by name or number. */
export function evaluate(part: PartReadings | Record<string, unknown>): PartResult {
  evaluator ??= createEvaluator(program);
  return evaluator.evaluate(toPartReadings({ ...part }));
}

async function main(args: string[]): Promise<void> {
  if (args.includes('--help') || args.includes('-h')) return console.log(USAGE);
  const lots = args.filter((arg) => !OPTIONS.includes(arg));
  const unknown = lots.find((arg) => arg.startsWith('--'));
  if (unknown || lots.length !== 1) {
    const cause = unknown ? `unknown option ${unknown}` : 'name one lot';
    console.error(printable(`error: ${cause}\n\n${USAGE}`));
    process.exitCode = EXIT_BAD_INPUT;
    return;
  }
  process.stdout.on('error', () => process.exit(EXIT_BAD_INPUT));
  const options = { json: args.includes('--json'), summary: args.includes('--summary') };
  const summary = await printLot(createEvaluator(program), await openLot(lots[0]), options);
  process.exitCode = exitStatusOf(summary);
}

async function isThisFile(script: string): Promise<boolean> {
  const { existsSync, realpathSync } = await import('node:fs');
  return existsSync(script) && realpathSync(script) === realpathSync(new URL(import.meta.url));
}

const [, script, ...args] = globalThis.process?.argv ?? [];
if (script !== undefined && import.meta.url?.startsWith('file:')) {
  isThisFile(script)
    .then((isMain) => (isMain ? main(args) : undefined))
    .catch(reportFailure);
}
