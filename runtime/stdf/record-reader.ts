import { joinBytes } from '../lots/lot-bytes.js';
import { CUT_OFF, type Reader } from '../lots/lot-reader.js';
import { fail } from '../problems.js';
import { HEADER_BYTES } from './records.js';

/** One record's fields, read in order. A record may end early: the rest then read as absent. */
export class Fields {
  private position = 0;
  private end = 0;
  private readonly view: DataView;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly littleEndian: boolean,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Moves to the record at `start`, and gives its end. That may lie beyond the bytes. */
  open(start: number): number {
    this.position = start + HEADER_BYTES;
    this.end = this.position + this.view.getUint16(start, this.littleEndian);
    return this.end;
  }

  /** Steps over `count` bytes, and tells whether the record holds them. */
  skip(count: number): boolean {
    this.position += count;
    return this.position <= this.end;
  }

  u1(): number {
    return this.skip(1) ? this.bytes[this.position - 1] : 0;
  }

  u2(): number {
    return this.i2(0) & 0xffff;
  }

  u4(): number {
    return this.skip(4) ? this.view.getUint32(this.position - 4, this.littleEndian) : 0;
  }

  i2(absent: number): number {
    return this.skip(2) ? this.view.getInt16(this.position - 2, this.littleEndian) : absent;
  }

  r4(): number {
    return this.skip(4) ? this.view.getFloat32(this.position - 4, this.littleEndian) : NaN;
  }

  /** Gives `likely` itself where it is the text, which saves building a string for each record. */
  text(likely = ''): string {
    const length = this.u1();
    const start = this.position;
    if (!this.skip(length) || length === 0) return '';
    let same = length === likely.length;
    for (let i = 0; same && i < length; i++) same = this.bytes[start + i] === likely.charCodeAt(i);
    return same ? likely : String.fromCharCode(...this.bytes.subarray(start, start + length));
  }
}

/** Cuts a stream of bytes into records. The first record's length, 2, gives the byte order. */
export function readRecords(
  file: string,
  onRecord: (kind: number, fields: Fields) => void,
): Reader<Uint8Array> {
  let rest: Uint8Array = new Uint8Array(0);
  let littleEndian: boolean | undefined;
  return {
    push(chunk) {
      const bytes = joinBytes([rest, chunk]);
      littleEndian ??= bytes[0] !== 0;
      const fields = new Fields(bytes, littleEndian);
      let start = 0;
      while (start + HEADER_BYTES <= bytes.length) {
        const end = fields.open(start);
        if (end > bytes.length) break;
        onRecord((bytes[start + 2] << 8) | bytes[start + 3], fields);
        start = end;
      }
      rest = bytes.subarray(start);
    },
    end() {
      // Some testers pad the file with zeros.
      if (rest.every((byte) => byte === 0)) return;
      fail(CUT_OFF, 'the STDF file is cut off in the middle of a record', { file });
    },
  };
}
