/** A place in the tolerance box: a position from -1 to 1 for each variable. */
export type Point = readonly number[];

/** Coordinate ascent on a model costs no simulation, but crawls along a ridge. */
const MOST_PASSES = 200;

/** The points around a centre from which the sensitivities of any reading there follow. */
export class Stencil {
  /** For each variable, two moves that stay in the box. */
  private readonly moves: [number, number][];
  private readonly pairs: [number, number][];
  readonly points: Point[];

  /** `coupled` adds a point for each pair of variables, without which a ridge cannot be followed. */
  constructor(
    readonly centre: Point,
    stride: number,
    coupled: boolean,
  ) {
    this.moves = centre.map((position) => {
      const inwards = position > 0 ? -stride : stride;
      return [inwards, Math.abs(position) + stride > 1 ? 2 * inwards : -inwards];
    });
    this.pairs = coupled
      ? centre.flatMap((_, v) => centre.slice(0, v).map((_other, u): [number, number] => [u, v]))
      : [];
    const moved = (point: Point, v: number, by: number): Point => point.with(v, point[v] + by);
    this.points = [
      ...this.moves.flatMap((moves, v) => moves.map((by) => moved(centre, v, by))),
      ...this.pairs.map(([u, v]) => moved(moved(centre, u, this.moves[u][0]), v, this.moves[v][0])),
    ];
  }

  /**
   * For each radius, the highest point within it of the quadratic through `gains`, which say how far
   * a reading at each of `points` lies above the centre's.
   */
  peaks(gains: readonly number[], radii: readonly number[]): Point[] {
    const { centre, moves, pairs } = this;
    const bends = moves.map(([a, b], v) => (gains[2 * v] / a - gains[2 * v + 1] / b) / (a - b));
    const slopes = moves.map(([a], v) => gains[2 * v] / a - bends[v] * a);
    const couplings = centre.map(() => new Float64Array(pairs.length > 0 ? centre.length : 0));
    pairs.forEach(([u, v], pair) => {
      const excess = gains[2 * centre.length + pair] - gains[2 * u] - gains[2 * v];
      couplings[u][v] = couplings[v][u] = excess / (moves[u][0] * moves[v][0]) || 0;
    });
    return radii.map((radius) => climb({ slopes, bends, couplings }, centre, radius));
  }
}

interface Quadratic {
  slopes: number[];
  bends: number[];
  couplings: Float64Array[];
}

function climb({ slopes, bends, couplings }: Quadratic, centre: Point, radius: number): Point {
  const point = [...centre];
  for (let pass = 0, isMoving = true; isMoving && pass < MOST_PASSES; pass++) {
    isMoving = false;
    centre.forEach((start, v) => {
      const slope = couplings[v].reduce((sum, c, u) => sum + c * (point[u] - centre[u]), slopes[v]);
      const gainAt = (at: number): number => (slope + bends[v] * (at - start)) * (at - start);
      const [least, most] = [Math.max(-1, start - radius), Math.min(1, start + radius)];
      const vertex = Math.max(least, Math.min(most, start - slope / (2 * bends[v])));
      for (const at of [least, most, vertex]) {
        if (!(gainAt(at) > gainAt(point[v]))) continue;
        isMoving ||= Math.abs(at - point[v]) > 1e-6;
        point[v] = at;
      }
    });
  }
  return point;
}
