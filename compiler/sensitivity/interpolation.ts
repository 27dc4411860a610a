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

/** Several responses at one frequency: for each, the logarithm of its size, then its angle. */
export interface LogResponses {
  frequency: number;
  logs: Float32Array;
}

/**
 * How far each response at one point lies from the cubic through its four neighbours, in nepers
 * and radians. A resonance far narrower than the grid still shows here, by its tails.
 */
export function roughnessAt(points: readonly LogResponses[], index: number): Float32Array {
  const { frequency, logs } = points[index];
  const others = stencil(index - 2, 5, points.length).filter((other) => other !== index);
  const nodes = others.map((other) => Math.log(points[other].frequency / frequency));
  const weights = lagrangeWeights(nodes, 0);
  const neighbours = others.map((other) => points[other].logs);
  const roughness = new Float32Array(logs.length / 2);
  for (let at = 0; at < logs.length; at += 2) {
    let size = 0;
    let angle = 0;
    for (let n = 0; n < weights.length; n++) {
      const turn = neighbours[n][at + 1] - logs[at + 1];
      size += weights[n] * (neighbours[n][at] - logs[at]);
      angle += weights[n] * (turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI)));
    }
    roughness[at / 2] = Math.sqrt(size * size + angle * angle) || 0;
  }
  return roughness;
}

/** Halving a cell makes a smooth response this much less rough. */
const GAIN_OF_HALVING = 16;
const NARROWEST_CELL = 1e-7;

/** Up to `most` new frequencies, in the cells beside the points whose `excess` is furthest above 1. */
export function splitRoughCells(frequencies: number[], excess: number[], most: number): number[] {
  return frequencies
    .slice(1)
    .map((high, i) => ({ low: frequencies[i], high, excess: Math.max(excess[i], excess[i + 1]) }))
    .filter(({ low, high, excess }) => excess > 1 && high / low - 1 > NARROWEST_CELL)
    .sort((a, b) => b.excess - a.excess)
    .flatMap(({ low, high, excess }) => {
      const shares = excess > GAIN_OF_HALVING && most >= 12 ? [0.5, 0.25, 0.75] : [0.5];
      return shares.map((share) => low * (high / low) ** share);
    })
    .slice(0, most);
}
