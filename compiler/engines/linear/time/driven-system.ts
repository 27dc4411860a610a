import { DERIVATIVES, type StateSpace } from '../states/state-space.js';
import type { Matrix, MatrixStore } from './matrix-store.js';
import { firstRungTime, Propagator } from './propagator.js';
import type { Schedule, Stretch } from './schedule.js';

/** How many samples one call of the kernel works out. */
const SAMPLES_AT_ONCE = 64;

/** Some outputs of a state space, and where their samples go. */
export interface Capture {
  firstOutput: number;
  endOutput: number;
  values: Float64Array;
  /** Where the first sample of output 0 goes. Each output has `count`. */
  at: number;
  count: number;
}

/**
 * The states that some outputs see, joined to two more that make the input: its level, and its
 * change in one unit of time. The whole then runs free, so that one exponential advances it.
 */
export class DrivenSystem {
  private readonly propagator: Propagator;
  private readonly state: Matrix;
  private readonly readout: Matrix;
  private readonly readings: Matrix;
  private readonly level: number;
  private taken = 0;

  constructor(
    private readonly store: MatrixStore,
    space: StateSpace,
    private readonly schedule: Schedule,
    private readonly capture: Capture,
  ) {
    const states = space.statesSeenBy(capture.firstOutput, capture.endOutput);
    const size = states.length + 2;
    this.level = states.length;
    store.reset(size, Math.max(size, capture.endOutput - capture.firstOutput));
    // The rows after the state take the states to come.
    this.state = store.zeros(1);
    store.allocate(SAMPLES_AT_ONCE);
    this.readings = store.allocate(SAMPLES_AT_ONCE);
    this.readout = this.readoutOf(space, states);
    const time = firstRungTime(schedule.unit, Math.max(space.fastestRate(states), schedule.omega));
    this.propagator = new Propagator(store, this.exponentOf(space, states, time), time);
  }

  /** Writes the samples of the response from rest. */
  respond(): void {
    const { skipped, stretches } = this.schedule;
    if (skipped) {
      this.follow(skipped.stretches);
      this.setInput(0, 0);
      this.repeatPeriod(skipped.period, skipped.count);
    }
    this.follow(stretches);
  }

  private exponentOf({ order, a, b }: StateSpace, states: number[], time: number): Matrix {
    const { store, level } = this;
    const { omega, unit } = this.schedule;
    const exponent = store.zeros(store.size);
    const { doubles, stride } = store;
    for (let i = 0; i < level; i++) {
      for (let j = 0; j < level; j++) {
        doubles[exponent + j * stride + i] = a[states[i] * order + states[j]] * time;
      }
      doubles[exponent + level * stride + i] = b[states[i] * DERIVATIVES] * time;
    }
    doubles[exponent + (level + 1) * stride + level] = time / unit;
    doubles[exponent + level * stride + level + 1] = -omega * omega * unit * time;
    return store.seal(exponent);
  }

  private readoutOf({ order, c, d }: StateSpace, states: number[]): Matrix {
    const { store, level, capture } = this;
    const { omega, unit } = this.schedule;
    const readout = store.zeros(store.size);
    const { doubles, stride } = store;
    for (let output = capture.firstOutput; output < capture.endOutput; output++) {
      const column = readout + output - capture.firstOutput;
      for (let j = 0; j < level; j++) doubles[column + j * stride] = c[output * order + states[j]];
      for (let k = 0, factor = 1; k < DERIVATIVES; k += 2, factor *= -omega * omega) {
        doubles[column + level * stride] += factor * d[output * DERIVATIVES + k];
        doubles[column + (level + 1) * stride] += (factor * d[output * DERIVATIVES + k + 1]) / unit;
      }
    }
    return store.seal(readout);
  }

  private setInput(level: number, slope: number): void {
    this.store.doubles[this.state + this.level] = level;
    this.store.doubles[this.state + this.level + 1] = slope * this.schedule.unit;
  }

  private follow(stretches: readonly Stretch[]): void {
    const { store, state, propagator } = this;
    for (const { input, duration, times, sampled, uses } of stretches) {
      if (input) this.setInput(input.level, input.slope);
      if (duration === this.schedule.unit || uses > store.size) {
        this.march(propagator.step(duration), times, sampled);
        continue;
      }
      for (let i = 0; i < times; i++) {
        propagator.advance(state, 1, duration);
        if (sampled) this.sample(state, 1);
      }
    }
  }

  private march(step: Matrix, times: number, sampled: boolean): void {
    const { store, state } = this;
    for (let done = 0; done < times; done += SAMPLES_AT_ONCE) {
      const rows = Math.min(SAMPLES_AT_ONCE, times - done);
      store.product(state + store.stride, 1, state, state, step, rows);
      if (sampled) this.sample(state + store.stride, rows);
      store.copy(state, state + rows * store.stride, 1);
    }
  }

  private sample(states: Matrix, rows: number): void {
    const { store, readings } = this;
    const { firstOutput, endOutput, values, at, count } = this.capture;
    store.product(readings, 0, states, states, this.readout, rows);
    const { doubles, stride } = store;
    for (let output = firstOutput; output < endOutput; output++) {
      const from = readings + output - firstOutput;
      const to = at + output * count + this.taken;
      for (let row = 0; row < rows; row++) values[to + row] = doubles[from + row * stride];
    }
    this.taken += rows;
  }

  /** From the state after one period to that after `count`, by doubling and superposition. */
  private repeatPeriod(period: number, count: number): void {
    const { store, state } = this;
    const afterOne = store.allocate(1);
    const afterDone = store.allocate(1);
    const append = (later: Matrix, periods: number): void => {
      this.propagator.advance(state, 1, periods * period);
      for (let i = 0; i < store.size; i++) store.doubles[state + i] += store.doubles[later + i];
    };
    store.copy(afterOne, state, 1);
    let done = 1;
    for (const digit of count.toString(2).slice(1)) {
      store.copy(afterDone, state, 1);
      append(afterDone, done);
      if (digit === '1') append(afterOne, 1);
      done = 2 * done + Number(digit);
    }
  }
}
