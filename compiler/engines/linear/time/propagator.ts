import { Unsolvable } from '../network/network.js';
import type { Matrix, MatrixStore } from './matrix-store.js';

/** The first rung's time is at most this over the fastest rate, so that the series is exact. */
const FIRST_REACH = 1 / 8;
const SERIES_TERMS = 11;

const RECIPROCAL_FACTORIALS = [1];
for (let k = 1; k <= SERIES_TERMS; k++)
  RECIPROCAL_FACTORIALS.push(RECIPROCAL_FACTORIALS[k - 1] / k);

/** The time of the first rung, such that `unit`, the time asked for most, has a rung of its own. */
export function firstRungTime(unit: number, fastestRate: number): number {
  let time = unit;
  while (time * fastestRate > FIRST_REACH) time /= 2;
  if (!(time > 0)) throw new Unsolvable('a time constant is too short for a number');
  return time;
}

/**
 * Advances x' = x M exactly, by any time, where x is a row. It keeps a ladder of exp(M t) - I for
 * times that double from rung to rung. Leaving out the I keeps slow modes precise beside fast ones.
 */
export class Propagator {
  private readonly rungs: Matrix[] = [];
  private readonly steps = new Map<number, Matrix>();
  private readonly scratch: [Matrix, Matrix];

  /** `exponent` is M times `firstTime`. */
  constructor(
    private readonly store: MatrixStore,
    private readonly exponent: Matrix,
    private readonly firstTime: number,
  ) {
    this.scratch = [store.allocate(store.size), store.allocate(store.size)];
  }

  /** Advances each of some rows, in place. */
  advance(states: Matrix, rows: number, time: number): void {
    const { store } = this;
    // Using a rung a few times is cheaper than squaring it.
    const repeats = Math.max(2, store.size / rows / 3);
    let rung = 0;
    let span = 1;
    let left = time / this.firstTime;
    for (; span * (rung + 1 < this.rungs.length ? 2 : repeats) <= left; span *= 2) rung++;
    for (; rung >= 0 && left > 0; rung--, span /= 2) {
      for (; left >= span; left -= span) {
        store.product(this.scratch[0], 1, states, states, this.rung(rung), rows);
        store.copy(states, this.scratch[0], rows);
      }
    }
    if (left > 0) this.advanceBySeries(states, rows, left);
  }

  /** exp(M time) - I, for a time that is asked for often. */
  step(time: number): Matrix {
    let step = this.steps.get(time);
    if (step === undefined) this.steps.set(time, (step = this.newStep(time)));
    return step;
  }

  private newStep(time: number): Matrix {
    const { store } = this;
    const rung = Math.round(Math.log2(time / this.firstTime));
    if (rung >= 0 && this.firstTime * 2 ** rung === time) return this.rung(rung);
    const step = store.zeros(store.size);
    for (let i = 0; i < store.size; i++) store.doubles[step + i * store.stride + i] = 1;
    this.advance(step, store.size, time);
    for (let i = 0; i < store.size; i++) store.doubles[step + i * store.stride + i] -= 1;
    return store.seal(step);
  }

  /** By Horner's rule, for a share of the first rung's time. */
  private advanceBySeries(states: Matrix, rows: number, share: number): void {
    const { store, scratch } = this;
    store.doubles.fill(0, scratch[1], scratch[1] + rows * store.stride);
    let next = 0;
    for (let k = SERIES_TERMS; k >= 0; k--, next ^= 1) {
      let weight = RECIPROCAL_FACTORIALS[k];
      for (let i = 0; i < k; i++) weight *= share;
      store.product(scratch[next], weight, states, scratch[next ^ 1], this.exponent, rows);
    }
    store.copy(states, scratch[next ^ 1], rows);
  }

  private rung(index: number): Matrix {
    const { rungs, store } = this;
    if (rungs.length === 0) rungs.push(this.firstRung());
    while (rungs.length <= index) {
      const last = rungs[rungs.length - 1];
      const next = store.allocate(store.size);
      store.product(next, 2, last, last, last, store.size);
      rungs.push(next);
    }
    return rungs[index];
  }

  /** The exponent is sparse, and so stands on the left of each product. */
  private firstRung(): Matrix {
    const { store, exponent } = this;
    let sum = store.zeros(store.size);
    let spare = store.allocate(store.size);
    for (let k = SERIES_TERMS; k > 0; k--) {
      store.product(spare, RECIPROCAL_FACTORIALS[k], exponent, exponent, sum, store.size);
      const done = spare;
      spare = sum;
      sum = done;
    }
    return sum;
  }
}
