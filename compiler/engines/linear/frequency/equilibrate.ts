/** Powers of two by which to weigh each row and each column of a matrix. */
export interface Weights {
  rows: number[];
  columns: number[];
}

const SWEEPS = 12;

/**
 * Sinkhorn and Knopp's scaling, towards rows and columns that each sum to 1. It takes the units out
 * of the entries, so that a siemens, an ohm and a gain can be compared as pivots.
 */
export function equilibrate(
  size: number,
  entries: readonly { row: number; column: number; size: number }[],
): Weights {
  const rows = new Array<number>(size).fill(1);
  const columns = new Array<number>(size).fill(1);
  const sums = new Float64Array(size);
  const normalise = (weights: number[]): void => {
    for (let i = 0; i < size; i++) if (sums[i] > 0) weights[i] = 1 / sums[i];
    sums.fill(0);
  };
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const entry of entries) sums[entry.row] += entry.size * columns[entry.column];
    normalise(rows);
    for (const entry of entries) sums[entry.column] += entry.size * rows[entry.row];
    normalise(columns);
  }
  const rounded = (weight: number): number => 2 ** Math.round(Math.log2(weight));
  return { rows: rows.map(rounded), columns: columns.map(rounded) };
}
