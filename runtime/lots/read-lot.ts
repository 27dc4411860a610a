import { fail } from '../problems.js';
import { createStdfReader, isStdf } from '../stdf/stdf-reader.js';
import { sniffEncoding } from '../text/sniff-encoding.js';
import { CsvReader } from './csv-reader.js';
import { createJsonLinesReader } from './jsonl-reader.js';
import { HEAD_BYTES } from './lot-bytes.js';
import type { Line, LotContext, Reader } from './lot-reader.js';
import { readLines } from './text-lines.js';

/** The first bytes of files that people take for a lot. */
const OTHER_FORMATS = {
  'PK\x03\x04': 'a zip archive or an Excel workbook',
  '\xd0\xcf\x11\xe0': 'an Excel workbook',
  '%PDF': 'a PDF document',
};

/** The reader for a lot that begins with `head`. The content decides, and then the name. */
export function createLotReader(head: Uint8Array, context: LotContext): Reader<Uint8Array> {
  if (isStdf(head)) return createStdfReader(context);
  const { file } = context;
  const start = String.fromCharCode(...head.subarray(0, 4));
  const other = Object.entries(OTHER_FORMATS).find(([magic]) => magic === start)?.[1];
  if (other) fail('lot-format', `this is ${other}`, { file }, 'Save the lot as CSV.');
  if (/\.stdf?(\.gz)?$/i.test(file)) {
    fail('lot-format', 'this is not STDF: it does not begin with a FAR record', { file });
  }
  return readLines(sniffEncoding(head.subarray(0, HEAD_BYTES)), context, createTextReader(context));
}

function createTextReader(context: LotContext): Reader<Line> {
  let reader: Reader<Line> | undefined;
  return {
    push(line) {
      if (!reader && line.text.trim() !== '') reader = chooseTextReader(line, context);
      reader?.push(line);
    },
    end: () => reader?.end(),
  };
}

function chooseTextReader({ text, number }: Line, context: LotContext): Reader<Line> {
  const { file } = context;
  if (/^\s*(?:\{\s*$|\[\s*(?:$|\{))/.test(text)) {
    const hint = 'Write each part as one object on a line of its own, as `jq -c ".[]"` does.';
    fail('lot-format', 'this is JSON, where JSON Lines is expected', { file, line: number }, hint);
  }
  const isJson = /^\s*\{/.test(text) || /\.(jsonl|ndjson)(\.gz)?$/i.test(file);
  return isJson && !/^\W*part\W*[,;\t]/i.test(text)
    ? createJsonLinesReader(context)
    : new CsvReader(context);
}
