/** Items numbered from 0, in sets that can be joined. A set goes by its first item. */
export class DisjointSets {
  private readonly parents: Int32Array;
  private readonly sizes: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count).map((_, item) => item);
    this.sizes = new Int32Array(count).fill(1);
  }

  firstOf(item: number): number {
    const { parents } = this;
    while (parents[item] !== item) item = parents[item] = parents[parents[item]];
    return item;
  }

  sizeOf(item: number): number {
    return this.sizes[this.firstOf(item)];
  }

  join(a: number, b: number): void {
    const [one, other] = [this.firstOf(a), this.firstOf(b)];
    if (one === other) return;
    this.parents[Math.max(one, other)] = Math.min(one, other);
    this.sizes[Math.min(one, other)] += this.sizes[Math.max(one, other)];
  }
}
