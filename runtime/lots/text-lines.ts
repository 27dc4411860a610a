import { fail, warning } from '../problems.js';
import type { Encoding } from '../text/sniff-encoding.js';
import { joinBytes } from './lot-bytes.js';
import type { Line, LotContext, Reader } from './lot-reader.js';

const MAX_LINE_MEGABYTES = 64;
const LF = 0x0a;
const CR = 0x0d;

/** Where Windows-1252 differs from Latin-1: 0x80 to 0x9f. Node 20's own decoder misses these. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Turns bytes into lines, whatever their endings, and wherever the chunks are cut. */
export function readLines(
  encoding: Encoding,
  { file, onWarning }: LotContext,
  lines: Reader<Line>,
): Reader<Uint8Array> {
  const toUtf8 = transcoder(encoding);
  let pending: Uint8Array[] = [];
  let pendingBytes = 0;
  let afterCr = false;
  let number = 0;

  function emit(bytes: Uint8Array): void {
    const rest = afterCr && bytes[0] === LF ? bytes.subarray(1) : bytes;
    let text = decodeUtf8(rest);
    if (text === undefined) {
      text = decodeEachLine(rest);
      const message = 'some lines are not UTF-8, and were read as Windows-1252';
      onWarning(warning('lot-encoding', message, { file }, 'If ids look wrong, save it as UTF-8.'));
    }
    afterCr = text.endsWith('\r');
    const found = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    if (found.at(-1) === '') found.pop();
    for (const line of found) {
      lines.push({ text: line[0] === '\uFEFF' ? line.slice(1) : line, number: ++number });
    }
  }

  return {
    push(chunk) {
      const bytes = toUtf8(chunk);
      const whole = Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR)) + 1;
      if (whole > 0) {
        emit(joinBytes([...pending, bytes.subarray(0, whole)]));
        [pending, pendingBytes] = [[], 0];
      }
      pending.push(bytes.subarray(whole));
      pendingBytes += bytes.length - whole;
      if (pendingBytes > MAX_LINE_MEGABYTES * 2 ** 20) {
        const message = `the line is longer than ${MAX_LINE_MEGABYTES} MB, where one part is expected`;
        fail('lot-line-too-long', message, { file, line: number + 1 });
      }
    },
    end() {
      emit(joinBytes(pending));
      lines.end();
    },
  };
}

function transcoder(encoding: Encoding): (chunk: Uint8Array) => Uint8Array {
  if (encoding === 'utf-8') return (chunk) => chunk;
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  return (chunk) => encoder.encode(decoder.decode(chunk, { stream: true }));
}

/** Each line is UTF-8, or else Windows-1252. */
function decodeEachLine(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0, end = 0; end < bytes.length; end++) {
    if (bytes[end] !== LF && bytes[end] !== CR && end + 1 < bytes.length) continue;
    const line = bytes.subarray(start, end + 1);
    text += decodeUtf8(line) ?? Array.from(line, windows1252).join('');
    start = end + 1;
  }
  return text;
}

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return utf8.decode(bytes);
  } catch {
    return undefined;
  }
}

function windows1252(byte: number): string {
  return WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte);
}
