import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { digest } from './keys.js';

// A pack is a file that one run appends to. Each entry is the length of its head, the head's
// digest, the head as JSON, and a body. An entry cut short by a kill or a full disk is the last of
// its pack, and fails its checks like any other damage.
const LENGTH_BYTES = 4;
const PREFIX_BYTES = LENGTH_BYTES + digest('').length;

interface Head<Label> {
  label: Label;
  bodyBytes: number;
  bodyDigest: string;
}

export interface Entry<Label = unknown> extends Head<Label> {
  file: string;
  bodyAt: number;
}

/** The pieces to append. The digest covers the shelf, so a pack is void on any other. */
export function encodeEntry(shelf: string, label: object, body: NodeJS.TypedArray): Uint8Array[] {
  const head: Head<object> = { label, bodyBytes: body.byteLength, bodyDigest: digest(body) };
  const text = Buffer.from(JSON.stringify(head));
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeUInt32LE(text.length);
  prefix.write(digest(shelf, text), LENGTH_BYTES);
  return [
    Buffer.concat([prefix, text]),
    new Uint8Array(body.buffer, body.byteOffset, body.byteLength),
  ];
}

/**
 * The entries after those that are `known`, up to the first damaged head. Their bodies are neither
 * read nor checked yet.
 */
export function readEntries<Label>(
  shelf: string,
  file: string,
  known: readonly Entry[],
): Entry<Label>[] {
  const last = known.at(-1);
  return withFile(file, (descriptor) => {
    const { size } = fstatSync(descriptor);
    const entries: Entry<Label>[] = [];
    for (let at = last ? last.bodyAt + last.bodyBytes : 0; at + PREFIX_BYTES <= size;) {
      const prefix = readInto(Buffer.alloc(PREFIX_BYTES), descriptor, at);
      const length = prefix.readUInt32LE();
      const bodyAt = at + PREFIX_BYTES + length;
      if (bodyAt > size) break;
      const text = readInto(Buffer.alloc(length), descriptor, at + PREFIX_BYTES);
      if (digest(shelf, text) !== prefix.toString('latin1', LENGTH_BYTES)) break;
      const head = JSON.parse(text.toString()) as Head<Label>;
      entries.push({ ...head, file, bodyAt });
      at = bodyAt + head.bodyBytes;
    }
    return entries;
  });
}

/** Undefined where the body is damaged. */
export function readBody(entry: Entry): ArrayBuffer | undefined {
  const body = new Uint8Array(entry.bodyBytes);
  withFile(entry.file, (descriptor) => readInto(body, descriptor, entry.bodyAt));
  return digest(body) === entry.bodyDigest ? body.buffer : undefined;
}

function readInto<T extends NodeJS.ArrayBufferView>(view: T, descriptor: number, at: number): T {
  readSync(descriptor, view, 0, view.byteLength, at);
  return view;
}

function withFile<T>(file: string, use: (descriptor: number) => T): T {
  const descriptor = openSync(file, 'r');
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
