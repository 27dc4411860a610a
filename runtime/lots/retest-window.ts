const MOST_PARTS = 250_000;
const MOST_NUMBERS = 2 ** 24;
const BUCKETS = 2 ** 18;
/** Room for a small lot. The whole window is allocated only once that is full. */
const FIRST_ROWS = 4096;

/** What stands before each part's numbers: its id's hash, and its chain of equal buckets. */
const HASH_A = 0;
const HASH_B = 1;
const PREVIOUS = 2;
const REPLACED = 3;
const HEAD = 4;

/**
 * Holds the latest parts, each as a row of numbers, in memory that does not grow with the lot.
 * A row is settled when it leaves the window, unless a retest of its part has replaced it.
 * Ids are known by a 64-bit hash.
 */
export class RetestWindow {
  readonly capacity: number;
  private readonly stride: number;
  private rows: Float64Array;
  /** The number of the latest row in each bucket. Rows count from 1. */
  private readonly latest = new Uint32Array(BUCKETS);
  private count = 0;

  constructor(
    width: number,
    private readonly settle: (rows: Float64Array, offset: number) => void,
  ) {
    this.stride = HEAD + width;
    this.capacity = Math.min(MOST_PARTS, Math.ceil(MOST_NUMBERS / this.stride));
    this.rows = new Float64Array(Math.min(FIRST_ROWS, this.capacity) * this.stride);
  }

  /** Copies a row in, and tells whether it replaced an earlier one with the same id. */
  add(id: string, row: Float64Array, mayReplace: boolean): boolean {
    if (this.count === FIRST_ROWS) this.grow();
    const { rows, latest } = this;
    let a = 0x811c9dc5;
    let b = id.length;
    for (let i = 0; i < id.length; i++) {
      a = mix(a ^ id.charCodeAt(i), 0x85ebca6b);
      b = mix(b + id.charCodeAt(i), 0xc2b2ae35);
    }
    const bucket = (a ^ b) & (BUCKETS - 1);
    const earlier = mayReplace ? this.find(latest[bucket], a, b) : -1;
    if (earlier >= 0) rows[earlier + REPLACED] = 1;

    if (++this.count > this.capacity) this.leave(this.count - this.capacity);
    const offset = this.offsetOf(this.count);
    rows[offset + HASH_A] = a;
    rows[offset + HASH_B] = b;
    rows[offset + PREVIOUS] = latest[bucket];
    rows[offset + REPLACED] = 0;
    rows.set(row, offset + HEAD);
    latest[bucket] = this.count;
    return earlier >= 0;
  }

  /** Settles the rows that are left, in their order. */
  close(): void {
    for (let number = this.oldest(); number <= this.count; number++) this.leave(number);
  }

  private grow(): void {
    const rows = new Float64Array(this.capacity * this.stride);
    rows.set(this.rows);
    this.rows = rows;
  }

  private find(first: number, a: number, b: number): number {
    for (let number = first; number >= this.oldest();) {
      const offset = this.offsetOf(number);
      if (this.rows[offset + HASH_A] === a && this.rows[offset + HASH_B] === b) return offset;
      number = this.rows[offset + PREVIOUS];
    }
    return -1;
  }

  private leave(number: number): void {
    const offset = this.offsetOf(number);
    if (this.rows[offset + REPLACED] === 0) this.settle(this.rows, offset + HEAD);
  }

  private oldest(): number {
    return Math.max(1, this.count - this.capacity + 1);
  }

  private offsetOf(number: number): number {
    return ((number - 1) % this.capacity) * this.stride;
  }
}

function mix(state: number, multiplier: number): number {
  const product = Math.imul(state, multiplier);
  return product ^ (product >>> 15);
}
