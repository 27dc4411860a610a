// What `atec evaluate` and evaluator.mjs share, so that they print and exit alike.
import type { Evaluator } from '../runtime/evaluator/evaluator.js';
import { evaluateLot, type LotListener } from '../runtime/lots/evaluate-lot.js';
import type { LotSource } from '../runtime/lots/lot-bytes.js';
import { describeDeviation, UNMODELLED } from '../runtime/lots/suspect-names.js';
import type { Location } from '../schemas/decomposition.js';
import type { Suspect } from '../schemas/dictionary.js';
import type { LotSummary, PartResult } from '../schemas/lot.js';
import { formatFaults, formatLotSummary } from './lot-summary.js';
import { EXIT_BAD_INPUT, EXIT_FAILED, printable, printProblems } from './outcome.js';

const MOST_SUSPECTS = 3;
const LEAST_PROBABILITY = 0.05;
const PLAIN_ID = /^[\w ./:#-]*$/;

export interface PrintOptions {
  json?: boolean;
  /** Leave out the line for each part. */
  summary?: boolean;
}

/** Evaluates a lot, printing each part as it comes and then the summary. */
export async function printLot(
  evaluator: Evaluator,
  lot: LotSource,
  options: PrintOptions,
  listeners: readonly LotListener[] = [],
): Promise<LotSummary> {
  // A run that stops early, as when its reader closes the pipe, has not passed the lot.
  process.exitCode = EXIT_BAD_INPUT;
  await holdYoungHeap();
  const printers = options.summary ? [] : [partPrinter(options)];
  const summary = await evaluateLot(evaluator, lot, [...listeners, ...printers]);
  if (!options.json)
    await print(printable((options.summary ? '' : '\n') + formatLotSummary(summary)));
  else if (options.summary) await print(`${JSON.stringify(summary)}\n`);
  printProblems(summary.problems);
  return summary;
}

export function exitStatusOf({ complete, errors, failed }: LotSummary): number {
  if (errors > 0 || !complete) return EXIT_BAD_INPUT;
  return failed > 0 ? EXIT_FAILED : 0;
}

/**
 * V8 goes on doubling its young generation through a long run, so that ten million parts would take
 * 30 MB more than one million, for no gain. Later versions may not know the flag.
 */
async function holdYoungHeap(): Promise<void> {
  if (Number.parseInt(process.versions.node) > 22) return;
  const { setFlagsFromString } = await import('node:v8');
  setFlagsFromString('--semi-space-growth-factor=1');
}

function partPrinter({ json }: PrintOptions): LotListener {
  let text = '';
  return {
    add(result) {
      text += `${json ? formatJson(result) : formatPart(result)}\n`;
    },
    async flush() {
      const lines = text;
      text = '';
      if (lines !== '') await print(lines);
    },
  };
}

/** Most parts pass, and `JSON.stringify` would take a sixth of a long lot's time on them. */
function formatJson(result: PartResult): string {
  const { part, verdict, bin, site, retest } = result;
  if (verdict !== 'pass' || retest || !PLAIN_ID.test(part)) return JSON.stringify(result);
  const rest = site === undefined ? '' : `,"site":${site}`;
  return `{"part":"${part}","verdict":"pass","bin":${bin},"failed":[],"diagnosis":[]${rest}}`;
}

function formatPart(result: PartResult): string {
  const {
    part,
    verdict,
    bin,
    failed,
    diagnosis,
    unmodelled,
    deviations = [],
    errors,
    retest,
  } = result;
  let line = `${part.padEnd(12)} ${verdict.padEnd(5)}  bin ${bin}`;
  if (retest) line += '  (retest)';
  if (verdict !== 'pass') line += `  ${errors ? errors.join('; ') : failed.join(', ')}`;
  if (unmodelled && deviations.length === 0) line += `  -> ${UNMODELLED}`;
  if (diagnosis.length > 0) line += `  -> ${formatDiagnosis(diagnosis)}`;
  if (result.location) line += `  -> ${formatLocation(result.location)}`;
  if (deviations.length > 0)
    line += `  -> ${deviations.slice(0, MOST_SUSPECTS).map(describeDeviation).join('; ')}`;
  // One part stays on one line, whatever its id holds.
  return /[^ -~]/.test(line) ? printable(line).replaceAll('\n', ' ') : line;
}

function formatLocation({ suspects }: Location): string {
  if (suspects.length === 0) return 'no subnetwork is shown faulty';
  return formatDiagnosis(suspects.map((suspect) => ({ faults: [], ...suspect })));
}

function formatDiagnosis(diagnosis: Suspect[]): string {
  return diagnosis
    .filter(({ probability }, rank) => rank === 0 || probability >= LEAST_PROBABILITY)
    .slice(0, MOST_SUSPECTS)
    .map((suspect) => `${formatFaults(suspect)} (${Math.floor(100 * suspect.probability)}%)`)
    .join('; ');
}

function print(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(text, () => resolve()));
}
