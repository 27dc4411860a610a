import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { Failure } from '../../engines/engine.js';
import type { RowLayout } from '../../engines/layout.js';
import { digest } from './keys.js';

// A pack is a file that one run appends to. Each entry is a batch: the length of its label, the
// label's digest, the label as JSON, and the values. An entry cut short by a kill or a full disk
// is the last of its pack, and fails its checks like any other damage.
const LENGTH_BYTES = 4;
const PREFIX_BYTES = LENGTH_BYTES + digest('').length;

export interface Label {
  /** Keys, joined by commas: there are thousands, and most labels are read only to be passed over. */
  faults: string;
  analyses: string[];
  layout: RowLayout;
  firstPart: number;
  partCount: number;
  failures: Failure[];
}

interface StoredLabel extends Label {
  valueCount: number;
  valuesDigest: string;
}

export interface Entry extends StoredLabel {
  file: string;
  valuesAt: number;
}

/** The pieces to append. The digest covers the shelf, so a pack is void on any other. */
export function encodeEntry(shelf: string, label: Label, values: Float64Array): Uint8Array[] {
  const stored: StoredLabel = { ...label, valueCount: values.length, valuesDigest: digest(values) };
  const text = Buffer.from(JSON.stringify(stored));
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeUInt32LE(text.length);
  prefix.write(digest(shelf, text), LENGTH_BYTES);
  return [prefix, text, new Uint8Array(values.buffer, values.byteOffset, values.byteLength)];
}

/** The entries up to the first damaged label. Their values are neither read nor checked yet. */
export function readEntries(shelf: string, file: string): Entry[] {
  return withFile(file, (descriptor) => {
    const { size } = fstatSync(descriptor);
    const entries: Entry[] = [];
    for (let at = 0; at + PREFIX_BYTES <= size;) {
      const prefix = readInto(Buffer.alloc(PREFIX_BYTES), descriptor, at);
      const length = prefix.readUInt32LE();
      const valuesAt = at + PREFIX_BYTES + length;
      if (valuesAt > size) break;
      const text = readInto(Buffer.alloc(length), descriptor, at + PREFIX_BYTES);
      if (digest(shelf, text) !== prefix.toString('latin1', LENGTH_BYTES)) break;
      const label = JSON.parse(text.toString()) as StoredLabel;
      entries.push({ ...label, file, valuesAt });
      at = valuesAt + label.valueCount * Float64Array.BYTES_PER_ELEMENT;
    }
    return entries;
  });
}

/** Undefined where the values are damaged. */
export function readValues(entry: Entry): Float64Array | undefined {
  const values = new Float64Array(entry.valueCount);
  withFile(entry.file, (descriptor) => readInto(values, descriptor, entry.valuesAt));
  return digest(values) === entry.valuesDigest ? values : undefined;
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
