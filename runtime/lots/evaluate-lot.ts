import type { LotSummary, PartResult } from '../../schemas/lot.js';
import type { Problem } from '../../schemas/problem.js';
import { errorResult, type Evaluator } from '../evaluator/evaluator.js';
import { AtecError, fail } from '../problems.js';
import { plainBytes, type LotSource } from './lot-bytes.js';
import { CUT_OFF, type LoggedPart, type LotContext, type Reader } from './lot-reader.js';
import { LotTally } from './lot-tally.js';
import { createLotReader } from './read-lot.js';

/** Takes each result in the lot's order. */
export interface LotListener {
  /** `logged.values` holds only until this returns. */
  add(result: PartResult, logged: LoggedPart): void;
  /** Awaited after each chunk of the lot, so that a slow listener holds the reading back. */
  flush?(): void | Promise<void>;
}

/**
 * Streams a CSV, JSON Lines or STDF lot through an evaluator, in memory that does not grow with it.
 * Throws an `AtecError` for a lot that is empty, unreadable or logged for another program.
 */
export async function evaluateLot(
  evaluator: Evaluator,
  source: LotSource,
  listeners: readonly LotListener[] = [],
): Promise<LotSummary> {
  const { file } = source;
  const tally = new LotTally(evaluator.program, file);
  const warnings = new Map<string, Problem>();
  const context: LotContext = {
    evaluator,
    file,
    onWarning(problem) {
      if (!warnings.has(problem.code)) warnings.set(problem.code, problem);
    },
    onPart(logged) {
      const result = judgeLogged(evaluator, logged);
      if (tally.add(logged, result)) result.retest = true;
      if (result.errors && logged.line !== undefined) {
        result.errors = result.errors.map((cause) => `line ${logged.line}: ${cause}`);
      }
      for (const listener of listeners) listener.add(result, logged);
    },
  };
  const cutOff = await readParts(source, context, async () => {
    for (const listener of listeners) await listener.flush?.();
  });
  const { problems, ...summary } = tally.summarize();
  if (summary.parts === 0) throw cutOff ?? fail('lot-empty', 'the lot holds no part', { file });
  return {
    ...summary,
    complete: cutOff === undefined,
    problems: [...warnings.values(), ...problems, ...(cutOff?.problems ?? [])],
  };
}

function judgeLogged(evaluator: Evaluator, logged: LoggedPart): PartResult {
  const { part, values, causes, errors, site } = logged;
  const result = errors
    ? errorResult(evaluator.program, part, errors)
    : evaluator.resultOf(part, values, causes);
  if (site !== undefined) result.site = site;
  return result;
}

/** Gives the error of a lot that is cut off, and throws any other. */
async function readParts(
  source: LotSource,
  context: LotContext,
  flush: () => Promise<void>,
): Promise<AtecError | undefined> {
  let reader: Reader<Uint8Array> | undefined;
  try {
    for await (const chunk of plainBytes(source)) {
      reader ??= createLotReader(chunk, context);
      reader.push(chunk);
      await flush();
    }
    reader?.end();
  } catch (cause) {
    if (!(cause instanceof AtecError) || cause.problems[0].code !== CUT_OFF) throw cause;
    await flush();
    return cause;
  }
  await flush();
  return undefined;
}
