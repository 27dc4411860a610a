const BISECTIONS = 30;

/** A place on the grid, in its steps. `cutOff` where the search ran into an end. */
export interface Spot {
  position: number;
  cutOff: boolean;
}

/**
 * A frequency response on a logarithmic grid, held as `1 / gain ** 2`. That is nearly a parabola
 * around a resonance, however sharp, so a quartic through five points refines it very well.
 */
export class Response {
  readonly losses: Float64Array;

  /** `phasors` holds the real and imaginary part of each of five or more points. */
  constructor(phasors: Float64Array) {
    this.losses = new Float64Array(phasors.length / 2);
    for (let i = 0; i < this.losses.length; i++) {
      this.losses[i] = 1 / (phasors[2 * i] ** 2 + phasors[2 * i + 1] ** 2 + 1e-200);
    }
  }

  peak(): Spot & { loss: number } {
    const { losses } = this;
    let best = 0;
    for (let i = 1; i < losses.length; i++) if (losses[i] < losses[best]) best = i;
    if (best === 0 || best === losses.length - 1) {
      return { position: best, loss: losses[best], cutOff: true };
    }
    const { valueAt, slopeAt } = this.quarticNear(best);
    const position = bisect(best - 1, best + 1, (x) => slopeAt(x) > 0);
    const loss = valueAt(position);
    const isSound = loss > 0 && loss <= losses[best];
    return isSound
      ? { position, loss, cutOff: false }
      : { position: best, loss: losses[best], cutOff: false };
  }

  /** Where the power first falls to half of that at `loss`, going up or down from `start`. */
  halfPower(start: number, loss: number, direction: 1 | -1): Spot {
    const { losses } = this;
    let outer = direction > 0 ? Math.floor(start) + 1 : Math.ceil(start) - 1;
    while (losses[outer] < 2 * loss) outer += direction;
    if (outer < 0 || outer >= losses.length) return { position: outer - direction, cutOff: true };
    const inner = Math.abs(outer - start) < 1 ? start : outer - direction;
    const { valueAt } = this.quarticNear(outer - direction);
    return { position: bisect(inner, outer, (x) => valueAt(x) > 2 * loss), cutOff: false };
  }

  private quarticNear(index: number): Record<'valueAt' | 'slopeAt', (x: number) => number> {
    const middle = Math.max(2, Math.min(this.losses.length - 3, index));
    const y = (offset: number): number => this.losses[middle + offset];
    const c0 = y(0);
    const c1 = (8 * (y(1) - y(-1)) - (y(2) - y(-2))) / 12;
    const c2 = (16 * (y(1) + y(-1)) - (y(2) + y(-2)) - 30 * c0) / 24;
    const c3 = (y(2) - y(-2) - 2 * (y(1) - y(-1))) / 12;
    const c4 = (y(2) + y(-2) - 4 * (y(1) + y(-1)) + 6 * c0) / 24;
    return {
      valueAt(x) {
        const t = x - middle;
        return c0 + t * (c1 + t * (c2 + t * (c3 + t * c4)));
      },
      slopeAt(x) {
        const t = x - middle;
        return c1 + t * (2 * c2 + t * (3 * c3 + t * 4 * c4));
      },
    };
  }
}

function bisect(before: number, after: number, isPast: (x: number) => boolean): number {
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (before + after) / 2;
    if (isPast(middle)) after = middle;
    else before = middle;
  }
  return (before + after) / 2;
}
