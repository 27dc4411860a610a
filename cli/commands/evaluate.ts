import { basename } from 'node:path';
import type { Command } from 'commander';
import { createEvaluator, type Evaluator } from '../../runtime/evaluator/evaluator.js';
import { openLot } from '../../runtime/lots/lot-bytes.js';
import {
  refuseOverwrites,
  ResultFile,
  type ResultWriter,
} from '../../runtime/lots/result-files.js';
import { createCsvResults } from '../../runtime/lots/results-csv.js';
import { warning } from '../../runtime/problems.js';
import { programFile, readProgram } from '../../runtime/program/read-program.js';
import { StdfWriter } from '../../runtime/stdf/stdf-writer.js';
import { exitStatusOf, printLot, type PrintOptions } from '../lot-run.js';
import { printProblems } from '../outcome.js';

interface Options extends PrintOptions {
  stdf?: string;
  csv?: string;
  report?: string;
}

/** The files that can be written, by the option that names each. */
const WRITERS = {
  stdf: ({ program }, lot) => new StdfWriter(program, basename(lot).replace(/\.\w+(\.gz)?$/, '')),
  csv: createCsvResults,
  report: async ({ program }) =>
    (await import('../../targets/report/lot/lot-report.js')).createLotReport(program),
} satisfies Record<
  string,
  (evaluator: Evaluator, lot: string) => ResultWriter | Promise<ResultWriter>
>;

export function define(command: Command): void {
  command
    .description('give the verdict, bin and diagnosis of each part in a lot')
    .argument('<dir>', 'a compiled folder, or its program.json')
    .argument('<lot>', 'CSV, JSON Lines or STDF, gzipped or not; - is standard input')
    .option('--json', 'print one line of JSON for each part, and no summary')
    .option('--summary', 'print the summary alone; with --json, as one JSON object')
    .option('--stdf <file>', 'write the results as STDF V4')
    .option('--csv <file>', 'write the results as CSV')
    .option('--report <file>', 'write a report of the lot, as HTML')
    .addHelpText(
      'after',
      '\nExit status: 0 if every part passed, 1 if a part failed, ' +
        '2 if a part or the lot could not be judged.',
    )
    .action(evaluate);
}

async function evaluate(dir: string, lotPath: string, options: Options): Promise<void> {
  const evaluator = createEvaluator(readProgram(dir));
  const lot = await openLot(lotPath);
  const wanted = Object.entries(WRITERS).flatMap(([option, create]) => {
    const path = options[option as keyof typeof WRITERS];
    return path === undefined ? [] : [{ path, create }];
  });
  refuseOverwrites(
    wanted.map(({ path }) => path),
    [programFile(dir), lotPath === '-' ? process.stdin.fd : lotPath],
  );
  const files: ResultFile[] = [];
  onEveryExit(() => files.forEach((file) => file.discard()));
  for (const { path, create } of wanted)
    files.push(new ResultFile(path, await create(evaluator, lot.file)));

  const summary = await printLot(evaluator, lot, options, files);
  if (summary.complete) {
    for (const file of files) file.keep(summary);
  } else {
    const message = 'not written, because it would make a cut-off lot look whole';
    printProblems(wanted.map(({ path }) => warning('output-skipped', message, { file: path })));
  }
  process.exitCode = exitStatusOf(summary);
}

function onEveryExit(cleanUp: () => void): void {
  process.on('exit', cleanUp);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      cleanUp();
      process.kill(process.pid, signal);
    });
  }
}
