/** The polynomial through values at `nodes` is, at `x`, their sum with these weights. */
export function lagrangeWeights(nodes: readonly number[], x: number): number[] {
  return nodes.map((node, i) =>
    nodes.reduce(
      (weight, other, j) => (i === j ? weight : (weight * (x - other)) / (node - other)),
      1,
    ),
  );
}

/** Up to `size` neighbouring indices from about `first` on, moved to lie within `count`. */
export function stencil(first: number, size: number, count: number): number[] {
  const start = Math.max(0, Math.min(first, count - size));
  return Array.from({ length: Math.min(size, count) }, (_, i) => start + i);
}
