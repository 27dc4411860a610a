/** The first rung's matrix has at most this norm, so that a short series gives its exponential. */
const FIRST_NORM = 1 / 32;
const SERIES_TERMS = 8;

/**
 * Advances x' = M x exactly, by any time. It keeps a ladder of exp(M t) - I for times that double
 * from rung to rung. Leaving out the I keeps slow modes precise beside very fast ones.
 */
export class Propagator {
  private readonly rungs: Float64Array[] = [];
  private readonly firstTime: number;
  private readonly scratch: Float64Array[];

  /** `unit` is the time asked for most, and gets a rung of its own. */
  constructor(
    private readonly matrix: Float64Array,
    readonly size: number,
    unit: number,
  ) {
    let norm = 0;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += Math.abs(matrix[i * size + j]);
      norm = Math.max(norm, sum);
    }
    this.firstTime = unit;
    while (this.firstTime * norm > FIRST_NORM) this.firstTime /= 2;
    this.scratch = [new Float64Array(size), new Float64Array(size)];
  }

  advance(state: Float64Array, time: number): void {
    const [change] = this.scratch;
    let rung = 0;
    let span = this.firstTime;
    for (; 2 * span <= time; span *= 2) rung++;
    for (; rung >= 0 && time > 0; rung--, span /= 2) {
      if (span > time) continue;
      time -= span;
      apply(this.rung(rung), state, change, this.size);
      for (let i = 0; i < this.size; i++) state[i] += change[i];
    }
    if (time > 0) this.advanceBySeries(state, time);
  }

  private advanceBySeries(state: Float64Array, time: number): void {
    const [change, term] = this.scratch;
    term.set(state);
    for (let k = 1; k <= SERIES_TERMS; k++) {
      apply(this.matrix, term, change, this.size);
      for (let i = 0; i < this.size; i++) state[i] += term[i] = (change[i] * time) / k;
    }
  }

  private rung(index: number): Float64Array {
    const { rungs, size } = this;
    if (rungs.length === 0) rungs.push(this.firstRung());
    while (rungs.length <= index) {
      const last = rungs[rungs.length - 1];
      const next = last.map((entry) => 2 * entry);
      multiplyAdd(last, last, next, size);
      rungs.push(next);
    }
    return rungs[index];
  }

  private firstRung(): Float64Array {
    let sum = new Float64Array(this.matrix.length);
    for (let k = SERIES_TERMS; k > 0; k--) {
      const step = this.matrix.map((entry) => (entry * this.firstTime) / k);
      const next = step.slice();
      multiplyAdd(step, sum, next, this.size);
      sum = next;
    }
    return sum;
  }
}

function apply(matrix: Float64Array, vector: Float64Array, into: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    let sum = 0;
    for (let j = 0; j < size; j++) sum += matrix[i * size + j] * vector[j];
    into[i] = sum;
  }
}

function multiplyAdd(a: Float64Array, b: Float64Array, into: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < size; k++) {
      const factor = a[i * size + k];
      if (factor === 0) continue;
      for (let j = 0; j < size; j++) into[i * size + j] += factor * b[k * size + j];
    }
  }
}
