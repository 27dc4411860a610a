import { lagrangeWeights, stencil } from './interpolation.js';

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
      angle += weights[n] * withinHalfATurn(turn);
    }
    roughness[at / 2] = Math.sqrt(size * size + angle * angle) || 0;
  }
  return roughness;
}

export function withinHalfATurn(radians: number): number {
  return radians - 2 * Math.PI * Math.round(radians / (2 * Math.PI));
}

export interface Refinement<Point> {
  measure(frequencies: number[]): Promise<Point[]>;
  /** A point's roughness over what is allowed there. */
  excessAt(points: readonly Point[], index: number): number;
  /** The most frequencies to add. */
  extra: number;
}

const MOST_ROUNDS = 12;
/** Halving a cell makes a smooth response this much less rough. */
const GAIN_OF_HALVING = 16;
const NARROWEST_CELL = 1e-7;

/** The responses on a grid and wherever between its points they are rough, in ascending order. */
export async function refineGrid<Point extends LogResponses>(
  grid: number[],
  { measure, excessAt, extra }: Refinement<Point>,
): Promise<Point[]> {
  const points: Point[] = [];
  const known = new Map<Point, number>();
  for (let [round, fresh] = [0, grid]; fresh.length > 0; round++) {
    const added = new Set(await measure(fresh));
    points.push(...added);
    points.sort((a, b) => a.frequency - b.frequency);
    const left = round < MOST_ROUNDS ? grid.length + extra - points.length : 0;
    if (left <= 0) break;
    const excess = points.map((point, i) => {
      const hasChanged = stencil(i - 2, 5, points.length).some((other) => added.has(points[other]));
      if (hasChanged) known.set(point, excessAt(points, i));
      return known.get(point)!;
    });
    // Some is kept back, since a narrow resonance takes several rounds to close in on.
    fresh = splitRoughCells(points, excess, Math.min(left, Math.max(8, Math.ceil(left / 3))));
  }
  return points;
}

/** Up to `most` new frequencies, in the cells beside the points whose `excess` is furthest above 1. */
function splitRoughCells(points: LogResponses[], excess: number[], most: number): number[] {
  const frequencies = points.map(({ frequency }) => frequency);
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
