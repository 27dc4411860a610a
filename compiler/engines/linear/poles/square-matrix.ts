/** Stored row by row. */
export interface SquareMatrix {
  size: number;
  entries: Float64Array;
}

/**
 * The sets of indices that depend on each other, by Tarjan's method. In their order the matrix is
 * block triangular, so its eigenvalues are those of the blocks.
 */
export function coupledSets({ size, entries }: SquareMatrix): number[][] {
  const sets: number[][] = [];
  const stack: number[] = [];
  /** An index's place on the stack; -1 before it gets there, and `size` once it has left. */
  const places = new Int32Array(size).fill(-1);
  const visit = (i: number): number => {
    let lowest = (places[i] = stack.push(i) - 1);
    for (let j = 0; j < size; j++) {
      if (entries[i * size + j] !== 0)
        lowest = Math.min(lowest, places[j] < 0 ? visit(j) : places[j]);
    }
    if (lowest < places[i]) return lowest;
    const set = stack.splice(lowest);
    for (const member of set) places[member] = size;
    sets.push(set);
    return size;
  };
  for (let i = 0; i < size; i++) if (places[i] < 0) visit(i);
  return sets;
}

/** A copy of some rows and the same columns, in the order given. */
export function submatrix(
  { size, entries }: SquareMatrix,
  indices: readonly number[],
): SquareMatrix {
  const block = new Float64Array(indices.length ** 2);
  let at = 0;
  for (const i of indices) for (const j of indices) block[at++] = entries[i * size + j];
  return { size: indices.length, entries: block };
}

/**
 * Multiplies each column by a power of two, and divides its row by it, until the two are about the
 * same size. That keeps the eigenvalues and shrinks their errors. Returns the factors.
 */
export function balance({ size, entries }: SquareMatrix): number[] {
  const factors = new Array<number>(size).fill(1);
  const inRow: number[][] = factors.map(() => []);
  const inColumn: number[][] = factors.map(() => []);
  for (let i = 0, at = 0; i < size; i++) {
    for (let j = 0; j < size; j++, at++) {
      if (entries[at] === 0 || i === j) continue;
      inRow[i].push(at);
      inColumn[j].push(at);
    }
  }
  const sizeOf = (places: number[]): number =>
    places.reduce((sum, at) => sum + Math.abs(entries[at]), 0);
  for (let changed = true; changed;) {
    changed = false;
    for (let i = 0; i < size; i++) {
      const [row, column] = [sizeOf(inRow[i]), sizeOf(inColumn[i])];
      const factor = 2 ** Math.round(Math.log2(row / column) / 2);
      if (!(row / factor + column * factor < 0.95 * (row + column))) continue;
      for (const at of inRow[i]) entries[at] /= factor;
      for (const at of inColumn[i]) entries[at] *= factor;
      factors[i] *= factor;
      changed = true;
    }
  }
  return factors;
}

export function largestEntry({ size, entries }: SquareMatrix): number {
  let largest = 0;
  for (let at = 0; at < size * size; at++) {
    if (Math.abs(entries[at]) > largest) largest = Math.abs(entries[at]);
  }
  return largest;
}

export function swapRows({ size, entries }: SquareMatrix, first: number, second: number): void {
  for (let j = 0; j < size; j++) {
    const kept = entries[first * size + j];
    entries[first * size + j] = entries[second * size + j];
    entries[second * size + j] = kept;
  }
}

export function swapColumns({ size, entries }: SquareMatrix, first: number, second: number): void {
  for (let row = 0; row < size * size; row += size) {
    const kept = entries[row + first];
    entries[row + first] = entries[row + second];
    entries[row + second] = kept;
  }
}

/** The row, from `first` down, with the largest entry in a column. */
export function pivotRow({ size, entries }: SquareMatrix, column: number, first: number): number {
  let best = first;
  for (let i = first + 1; i < size; i++) {
    if (Math.abs(entries[i * size + column]) > Math.abs(entries[best * size + column])) best = i;
  }
  return best;
}

/** Inverts in place, by Gauss and Jordan. Returns false for a singular matrix. */
export function invert(matrix: SquareMatrix): boolean {
  const { size, entries } = matrix;
  const pivots: number[] = [];
  for (let k = 0; k < size; k++) {
    pivots.push(pivotRow(matrix, k, k));
    swapRows(matrix, k, pivots[k]);
    const pivot = entries[k * size + k];
    if (pivot === 0) return false;
    entries[k * size + k] = 1;
    for (let j = 0; j < size; j++) entries[k * size + j] /= pivot;
    for (let i = 0; i < size; i++) {
      const factor = entries[i * size + k];
      if (i === k || factor === 0) continue;
      entries[i * size + k] = 0;
      for (let j = 0; j < size; j++) entries[i * size + j] -= factor * entries[k * size + j];
    }
  }
  for (let k = size - 1; k >= 0; k--) swapColumns(matrix, k, pivots[k]);
  return true;
}
