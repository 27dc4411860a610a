import { lagrangeWeights, stencil } from './interpolation.js';
import type { TracePoint } from './trace-sweep.js';

export interface Span {
  from: number;
  to: number;
}

/** A cell is searched in so many pieces, since a curve may cross a limit and return within it. */
const PIECES = 6;
const SECANT_STEPS = 4;
/** A curve that stays this far from both limits at a cell's ends does not touch them between. */
const NEAR_A_LIMIT = 0.1;

/** One fault's position between the limits of one measurement, as a function of frequency. */
export class Curve {
  constructor(
    private readonly points: readonly TracePoint[],
    private readonly channel: number,
    private readonly fault: number,
  ) {}

  /** The spans in which the reading is outside its limits, in ascending order. */
  spans(): Span[] {
    const { points } = this;
    const edges = Math.abs(this.valueAt(0)) > 1 ? [points[0].frequency] : [];
    for (let cell = 0; cell + 1 < points.length; cell++) {
      const [a, b] = [this.valueAt(cell), this.valueAt(cell + 1)];
      if (Number.isNaN(a + b)) {
        if (Math.abs(a) > 1) edges.push(points[cell].frequency);
        if (Math.abs(b) > 1) edges.push(points[cell + 1].frequency);
      } else if (this.mayCross(cell, a, b)) {
        edges.push(...this.crossings(cell));
      }
    }
    if (edges.length % 2 === 1) edges.push(points[points.length - 1].frequency);
    const spans = edges.flatMap((from, i) => (i % 2 === 0 ? [{ from, to: edges[i + 1] }] : []));
    return spans.filter(({ from, to }) => to > from);
  }

  private valueAt(point: number): number {
    return this.points[point].positions[this.channel][this.fault];
  }

  /** An angle that leaps from one end of its scale to the other has not passed through the middle. */
  private wrapsBetween(a: number, b: number): boolean {
    const share = (point: number): number =>
      this.valueAt(point) / this.points[point].turns[this.channel];
    return Math.abs(share(a) - share(b)) > 0.5;
  }

  private mayCross(cell: number, a: number, b: number): boolean {
    if (Math.min(Math.abs(a), Math.abs(b)) > 1 && this.wrapsBetween(cell, cell + 1)) return false;
    const [least, most] = [Math.min(a, b) - NEAR_A_LIMIT, Math.max(a, b) + NEAR_A_LIMIT];
    return (least <= 1 && most >= 1) || (least <= -1 && most >= -1);
  }

  private crossings(cell: number): number[] {
    const { points } = this;
    const [low, high] = [points[cell].frequency, points[cell + 1].frequency];
    const curve = this.across(cell);
    const values = Array.from({ length: PIECES + 1 }, (_, i) => curve(i / PIECES));
    const shares = [-1, 1].flatMap((limit) =>
      values.slice(1).flatMap((value, i) => {
        if (value * limit > 1 === values[i] * limit > 1) return [];
        return [rootBetween((share) => curve(share) - limit, i / PIECES, (i + 1) / PIECES)];
      }),
    );
    return shares.sort((a, b) => a - b).map((share) => low * (high / low) ** share);
  }

  /** From 0 to 1 across a cell: the cubic through four points, or a line where those are wild. */
  private across(cell: number): (share: number) => number {
    const { points } = this;
    const [a, b] = [this.valueAt(cell), this.valueAt(cell + 1)];
    const logOf = (point: number): number =>
      Math.log(points[point].frequency / points[cell].frequency);
    const indices = stencil(cell - 1, 4, points.length);
    const nodes = indices.map((point) => logOf(point) / logOf(cell + 1));
    const line = (share: number): number => a + (b - a) * share;
    const cubic = (share: number): number =>
      lagrangeWeights(nodes, share).reduce((sum, w, i) => sum + w * this.valueAt(indices[i]), 0);
    const isTame = Math.abs(cubic(0.5) - line(0.5)) <= Math.max(NEAR_A_LIMIT, Math.abs(b - a) / 4);
    return isTame ? cubic : line;
  }
}

/** By false position. `f` has opposite signs at the two ends. */
function rootBetween(f: (x: number) => number, low: number, high: number): number {
  let [atLow, atHigh, x] = [f(low), f(high), low];
  for (let step = 0; step < SECANT_STEPS && atLow !== atHigh; step++) {
    x = low + ((high - low) * atLow) / (atLow - atHigh);
    const value = f(x);
    if (value > 0 === atLow > 0) [low, atLow] = [x, value];
    else [high, atHigh] = [x, value];
  }
  return x;
}
