/** How many of the input's derivatives, from the input itself on, may reach a state or output. */
export const DERIVATIVES = 4;

/**
 * q' = A q + B u and y = C q + D (u, u', ...). Matrices are stored row by row, in arrays that are
 * used again from run to run, and so may be longer than they need be.
 */
export class StateSpace {
  order = 0;
  outputCount = 0;
  a = new Float64Array(0);
  /** Like D, it has a column for each derivative; `absorbDerivatives` leaves only the first. */
  b = new Float64Array(0);
  c = new Float64Array(0);
  d = new Float64Array(0);
  /** Each state's capacitance or inductance. */
  inertia = new Float64Array(0);

  reset(order: number, outputCount: number): void {
    this.order = order;
    this.outputCount = outputCount;
    this.a = zeroed(this.a, order * order);
    this.b = zeroed(this.b, order * DERIVATIVES);
    this.c = zeroed(this.c, outputCount * order);
    this.d = zeroed(this.d, outputCount * DERIVATIVES);
    this.inertia = zeroed(this.inertia, order);
  }

  /** Shifts each state that a derivative of the input drives by the derivative below it. */
  absorbDerivatives(): void {
    const { order, outputCount, a, b, c, d } = this;
    for (let k = DERIVATIVES - 1; k > 0; k--) {
      for (let j = 0; j < order; j++) {
        const shift = b[j * DERIVATIVES + k];
        if (shift === 0) continue;
        for (let i = 0; i < order; i++) b[i * DERIVATIVES + k - 1] += a[i * order + j] * shift;
        for (let i = 0; i < outputCount; i++)
          d[i * DERIVATIVES + k - 1] += c[i * order + j] * shift;
      }
    }
  }

  /** The states on which the outputs from `first` up to `end` depend, causes first. */
  statesSeenBy(first: number, end: number): number[] {
    const { order, a, c } = this;
    const seen: number[] = [];
    const isSeen = new Array<boolean>(order).fill(false);
    const follow = (matrix: Float64Array, row: number): void => {
      for (let j = 0; j < order; j++) {
        if (matrix[row * order + j] === 0 || isSeen[j]) continue;
        isSeen[j] = true;
        follow(a, j);
        seen.push(j);
      }
    };
    for (let output = first; output < end; output++) follow(c, output);
    return seen;
  }

  /** No mode among `states` is faster than this. It is the lesser of two norms of A. */
  fastestRate(states: readonly number[]): number {
    const { order, a, inertia } = this;
    let plain = 0;
    let byEnergy = 0;
    for (const i of states) {
      let plainSum = 0;
      let energySum = 0;
      for (const j of states) {
        const size = Math.abs(a[i * order + j]);
        if (size === 0) continue;
        plainSum += size;
        energySum += size * Math.sqrt(inertia[i] / inertia[j]);
      }
      plain = Math.max(plain, plainSum);
      byEnergy = Math.max(byEnergy, energySum);
    }
    return byEnergy < plain ? byEnergy : plain;
  }
}

function zeroed(array: Float64Array<ArrayBuffer>, length: number): Float64Array<ArrayBuffer> {
  return length > array.length ? new Float64Array(length) : array.fill(0, 0, length);
}
