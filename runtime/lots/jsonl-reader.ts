import type { PartReadings } from '../../schemas/lot.js';
import { isObject } from '../evaluator/check-program.js';
import type { Causes } from '../evaluator/part-values.js';
import { MISSING } from '../evaluator/readings.js';
import { checksumError, toSite } from './lot-reader.js';
import type { Line, LoggedPart, LotContext, Reader } from './lot-reader.js';

/** A string, to be left alone, or one of the words that Python's `json` writes beyond JSON. */
const STRING_OR_WORD = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|Infinity/g;
/** JSON that reads as the same value: anything but a number is NaN to the evaluator. */
const WORDS: Record<string, string> = { NaN: 'false', Infinity: '1e999' };

/** Reads a lot with one JSON object for each part on each line. */
export function createJsonLinesReader(context: LotContext): Reader<Line> {
  return {
    push(line) {
      if (line.text.trim() !== '') context.onPart(readPart(line, context));
    },
    end() {},
  };
}

/** A part from JSON. Without `readings` or `captures`, the object's own members are readings. */
export function toPartReadings(record: Record<string, unknown>): PartReadings {
  const { part, readings, captures, site, checksum, errors } = record;
  const isNested = isObject(readings) || isObject(captures);
  const causes = [errors].flat().filter(Boolean).map(asText);
  return {
    part: asText(part ?? ''),
    readings: (isObject(readings) ? readings : isNested ? {} : record) as PartReadings['readings'],
    captures: isObject(captures) ? (captures as PartReadings['captures']) : undefined,
    site: typeof site === 'number' ? toSite(site) : undefined,
    checksum: checksum === undefined || checksum === null ? undefined : asText(checksum),
    errors: causes.length > 0 ? causes : undefined,
  };
}

function readPart({ text, number: line }: Line, { evaluator, file }: LotContext): LoggedPart {
  const record = parseJson(text) ?? parseJson(text.replace(STRING_OR_WORD, toJsonWord));
  if (!isObject(record)) {
    const id = /"part"\s*:\s*"([^"\\]+)"/.exec(text)?.[1];
    const values = new Float64Array(evaluator.tests.length).fill(MISSING);
    const errors = ['the line is not one whole JSON object'];
    return { part: id ?? `line ${line}`, values, errors, line, isNew: id === undefined };
  }
  const readings = toPartReadings(record);
  const mismatch = checksumError(readings.checksum ?? '', evaluator.program, { file, line });
  const causes: Causes = new Map();
  const origin = [record.lot, record.wafer].flatMap((name) => asText(name ?? '') || []);
  return {
    part: readings.part || `line ${line}`,
    values: evaluator.valuesOf(readings, causes),
    causes,
    errors: mismatch ? [mismatch] : readings.errors,
    line,
    site: readings.site,
    wafer: origin.join('/') || undefined,
    isNew: readings.part === '',
  };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function toJsonWord(found: string): string {
  return found[0] === '"' ? found : WORDS[found];
}

function asText(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}
