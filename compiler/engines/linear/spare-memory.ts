/** Smaller arrays come from memory that is already in use, and cost little. */
const SMALLEST_KEPT_BYTES = 2 ** 16;
const MOST_KEPT = 3;

/** Results that their readers are done with. Fresh pages cost half as much as a sweep that fills them. */
export class SpareMemory {
  private spares: ArrayBufferLike[] = [];

  giveBack({ buffer }: Float64Array): void {
    if (buffer.byteLength < SMALLEST_KEPT_BYTES || this.spares.includes(buffer)) return;
    this.spares = [buffer, ...this.spares].slice(0, MOST_KEPT);
  }

  /** An array that holds anything at all. */
  take(length: number): Float64Array {
    const bytes = 8 * length;
    const index = this.spares.findIndex(
      ({ byteLength }) => byteLength >= bytes && byteLength <= 2 * bytes,
    );
    const [spare] = index < 0 ? [] : this.spares.splice(index, 1);
    return new Float64Array(spare ?? Buffer.allocUnsafeSlow(bytes).buffer, 0, length);
  }
}
