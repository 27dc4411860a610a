// Node's modules are imported on use, so that evaluator.mjs loads where there is no Node.
import { fail } from '../problems.js';
import { CUT_OFF } from './lot-reader.js';

/** Enough to tell gzip, STDF and the text encodings apart. */
export const HEAD_BYTES = 16;

export interface LotSource {
  /** Its name in messages. */
  file: string;
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

/** A lot in a file, or on standard input where the path is `-`. */
export async function openLot(path: string): Promise<LotSource> {
  if (path === '-') return { file: 'stdin', chunks: process.stdin };
  const { createReadStream, statSync } = await import('node:fs');
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found) fail('lot-missing', 'there is no such file', { file: path });
  if (found.isDirectory()) fail('lot-missing', 'this is a folder, not a lot', { file: path });
  return { file: path, chunks: createReadStream(path) };
}

/** The lot's bytes, unzipped where they are gzip. The first chunk is long enough to tell by. */
export async function* plainBytes({ file, chunks }: LotSource): AsyncGenerator<Uint8Array> {
  const source = withWholeHead(chunks);
  try {
    const { value: head, done } = await source.next();
    if (done) return;
    const all = resume(head, source);
    yield* head[0] === 0x1f && head[1] === 0x8b ? withWholeHead(gunzip(all, file)) : all;
  } finally {
    await source.return(undefined);
  }
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    joined.set(piece, offset);
    offset += piece.length;
  }
  return joined;
}

async function* withWholeHead(chunks: LotSource['chunks']): AsyncGenerator<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array(0);
  for await (const chunk of chunks) {
    const bytes: Uint8Array = head ? joinBytes([head, chunk]) : chunk;
    head = head && bytes.length < HEAD_BYTES ? bytes : undefined;
    if (!head) yield bytes;
  }
  if (head?.length) yield head;
}

async function* resume(
  head: Uint8Array,
  rest: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  yield head;
  yield* rest;
}

async function* gunzip(
  chunks: AsyncIterable<Uint8Array>,
  file: string,
): AsyncGenerator<Uint8Array> {
  const { createGunzip } = await import('node:zlib');
  const { pipeline } = await import('node:stream');
  try {
    // An error anywhere in the pipeline comes out of its last stream.
    yield* pipeline(chunks, createGunzip({ chunkSize: 1 << 16 }), () => {});
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') fail(CUT_OFF, 'the gzip file is cut off', { file });
    if (code?.startsWith('Z_')) fail('lot-damaged', `damaged gzip file: ${message}`, { file });
    throw cause;
  }
}
