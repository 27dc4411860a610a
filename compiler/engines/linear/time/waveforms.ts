import type { Transient } from '../../engine.js';
import { Propagator } from './propagator.js';
import type { Schedule, Stretch } from './schedule.js';
import { DERIVATIVES, type StateSpace } from './state-equations.js';

/**
 * A state space joined to the two states that make its input: a line's level and slope, or a
 * sine and its cosine. The second is the first's rate of change divided by `pace`.
 */
class DrivenSystem {
  readonly state: Float64Array;
  readonly propagator: Propagator;
  private readonly outputs: Float64Array;
  private readonly size: number;
  private taken = 0;

  constructor(
    { order, a, b, c, d }: StateSpace,
    private readonly pace: number,
    /** The input's second derivative is minus this times the input. */
    curvature: number,
    private readonly analysis: Transient,
    private readonly samples: Float64Array,
  ) {
    const size = (this.size = order + 2);
    const matrix = new Float64Array(size * size);
    for (let i = 0; i < order; i++) {
      for (let j = 0; j < order; j++) matrix[i * size + j] = a[i * order + j];
      matrix[i * size + order] = b[i];
    }
    matrix[order * size + order + 1] = pace;
    matrix[(order + 1) * size + order] = -curvature / pace;
    this.outputs = new Float64Array((d.length / DERIVATIVES) * size);
    for (let i = 0; i < d.length / DERIVATIVES; i++) {
      for (let j = 0; j < order; j++) this.outputs[i * size + j] = c[i * order + j];
      for (let k = 0; k < DERIVATIVES; k++) {
        this.outputs[i * size + order + (k % 2)] +=
          d[i * DERIVATIVES + k] * (-curvature) ** (k >> 1) * (k % 2 ? pace : 1);
      }
    }
    this.state = new Float64Array(size);
    this.propagator = new Propagator(matrix, size, analysis.interval || 1 / pace);
  }

  setInput(level: number, slope: number): void {
    this.state[this.size - 2] = level;
    this.state[this.size - 1] = slope / this.pace;
  }

  follow(stretches: readonly Stretch[]): void {
    for (const { duration, level, slope, sampled } of stretches) {
      this.setInput(level, slope);
      this.propagator.advance(this.state, duration);
      if (sampled) this.sample();
    }
  }

  sample(): void {
    const { outputs, size, state } = this;
    for (let i = 0; i * size < outputs.length; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += outputs[i * size + j] * state[j];
      this.samples[i * this.analysis.count + this.taken] = sum;
    }
    this.taken++;
  }
}

/** Writes each output's samples of the response, from rest, to a sine that starts at 0. */
export function respondToSine(
  space: StateSpace,
  { amplitude, frequency }: { amplitude: number; frequency: number },
  analysis: Transient,
  samples: Float64Array,
): void {
  const omega = 2 * Math.PI * frequency;
  const system = new DrivenSystem(space, omega || 1, omega * omega, analysis, samples);
  system.setInput(0, amplitude * omega);
  for (let i = 0; i < analysis.count; i++) {
    system.propagator.advance(system.state, i === 0 ? analysis.start : analysis.interval);
    system.sample();
  }
}

/** Writes each output's samples of the response, from rest, to a wave of lines. */
export function respondToLines(
  space: StateSpace,
  { skipped, stretches }: Schedule,
  analysis: Transient,
  samples: Float64Array,
): void {
  const system = new DrivenSystem(space, 1 / (analysis.interval || 1), 0, analysis, samples);
  if (skipped) {
    system.follow(skipped.stretches);
    system.setInput(0, 0);
    repeatPeriod(system, skipped.period, skipped.count);
  }
  system.follow(stretches);
}

/** From the state after one period to that after `count`, by doubling and superposition. */
function repeatPeriod({ state, propagator }: DrivenSystem, period: number, count: number): void {
  const afterOne = state.slice();
  const append = (later: Float64Array, periods: number): void => {
    propagator.advance(state, periods * period);
    for (let i = 0; i < state.length; i++) state[i] += later[i];
  };
  let done = 1;
  for (const digit of count.toString(2).slice(1)) {
    append(state.slice(), done);
    if (digit === '1') append(afterOne, 1);
    done = 2 * done + Number(digit);
  }
}
