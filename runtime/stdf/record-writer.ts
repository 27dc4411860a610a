import { HEADER_BYTES } from './records.js';

const MAX_TEXT = 255;
/** Room for the longest record that we write. */
const RECORD_ROOM = 4096;
const SPELLED_OUT: Record<string, string> = { μ: 'u', Ω: 'ohm', '°': 'deg' };

/** Text as STDF can hold it: readers crash on, or drop, anything but ASCII. */
export function toAscii(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.slice(0, MAX_TEXT);
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/gu, (letter) => SPELLED_OUT[letter] ?? '?')
    .slice(0, MAX_TEXT);
}

/** Writes little-endian records, field by field. Each runs from `record` to the next, or `take`. */
export class RecordWriter {
  private bytes = new Uint8Array(4 * RECORD_ROOM);
  private view = new DataView(this.bytes.buffer);
  private length = 0;
  private start = -1;

  record(kind: number): this {
    this.closeRecord();
    if (this.length + RECORD_ROOM > this.bytes.length) this.grow();
    this.start = this.length;
    return this.u2(0).u1(kind >> 8, kind & 0xff);
  }

  u1(...values: number[]): this {
    for (const value of values) this.bytes[this.length++] = value;
    return this;
  }

  /** Also for I*2. */
  u2(...values: number[]): this {
    for (const value of values) this.view.setUint16(this.advance(2), value, true);
    return this;
  }

  u4(...values: number[]): this {
    for (const value of values) this.view.setUint32(this.advance(4), value, true);
    return this;
  }

  r4(...values: number[]): this {
    for (const value of values) this.view.setFloat32(this.advance(4), value, true);
    return this;
  }

  /** A C*1 field for each letter. */
  letters(ascii: string): this {
    for (let i = 0; i < ascii.length; i++) this.bytes[this.length++] = ascii.charCodeAt(i);
    return this;
  }

  text(...texts: string[]): this {
    for (const ascii of texts.map(toAscii)) this.u1(ascii.length).letters(ascii);
    return this;
  }

  /** Fields that `fieldsOf` has encoded before. */
  raw(fields: Uint8Array): this {
    this.bytes.set(fields, this.advance(fields.length));
    return this;
  }

  /** The bytes since the last call. They hold until the next record is written. */
  take(): Uint8Array {
    this.closeRecord();
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }

  private advance(count: number): number {
    this.length += count;
    return this.length - count;
  }

  private closeRecord(): void {
    if (this.start < 0) return;
    this.view.setUint16(this.start, this.length - this.start - HEADER_BYTES, true);
    this.start = -1;
  }

  private grow(): void {
    const bytes = new Uint8Array(2 * this.bytes.length);
    bytes.set(this.bytes);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}

export function fieldsOf(write: (writer: RecordWriter) => RecordWriter): Uint8Array {
  return write(new RecordWriter()).take().slice();
}
