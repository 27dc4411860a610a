import { realPlace } from '../simd/complex.js';
import type { Results } from '../results.js';
import type { Program } from './program.js';
import type { SteadyAnalysis } from './responses.js';
import { LANES } from './tape-kernel.js';
import type { TapeMachine } from './tape-machine.js';

/** Points, each `part * frequencies + frequency`, that are still to be solved for each fault. */
export type Leftovers = Map<number, Set<number>>;

/** Beyond this growth, the pivots do not suit a point. */
const MOST_GROWTH = 1e3;

/** Feeds points through a tape machine, and writes what comes out into the results. */
export class Sweep {
  readonly hertz: readonly number[];
  private readonly complex: boolean;
  /** Where each lane's point goes in the results of the first fault and probe. */
  private readonly targets = new Int32Array(LANES);

  constructor(
    analysis: SteadyAnalysis,
    private readonly results: Results,
  ) {
    this.hertz = analysis.kind === 'op' ? [0] : analysis.frequencies;
    this.complex = analysis.kind === 'ac';
  }

  partOf(point: number): number {
    return Math.floor(point / this.hertz.length);
  }

  hertzOf(point: number): number {
    return this.hertz[point % this.hertz.length];
  }

  /** Adds what cancels badly to `left`. Returns the points that the pivots do not suit. */
  run(
    machine: TapeMachine,
    program: Program,
    points: readonly number[],
    left: Leftovers,
  ): number[] {
    const { memory } = machine;
    const { results } = this;
    const probeCount = results.batch.probes.length;
    const growth = machine.place(program.growth);
    const sources = new Int32Array(program.readings.map((value) => machine.place(value)));
    const shifts = this.shiftsOf(program.faults);
    const suits = (lane: number): boolean => memory[growth + realPlace(lane)] < MOST_GROWTH;
    const unsuited: number[] = [];
    for (let first = 0; first < points.length; first += LANES) {
      const count = Math.min(LANES, points.length - first);
      this.load(machine, points, first, count);
      machine.run();
      const inOrder = count === LANES && this.complex && areInOrder(this.targets);
      for (let lane = 0; lane < count; lane++)
        if (!suits(lane)) unsuited.push(points[first + lane]);
      for (let i = 0; i < sources.length; i++) {
        const finite = inOrder
          ? writeInOrder(memory, sources[i], results.values, shifts[i] + this.targets[0])
          : this.write(memory, sources[i], shifts[i], count);
        for (let lane = 0; lane < count && !finite; lane++) {
          if (Number.isFinite(memory[sources[i] + realPlace(lane)]) || !suits(lane)) continue;
          leave(left, program.faults[Math.floor(i / probeCount)], points[first + lane]);
        }
      }
    }
    return unsuited;
  }

  /** For each fault and probe, how far its results lie from those of the first. */
  private shiftsOf(faults: readonly number[]): Int32Array {
    const { results } = this;
    const probeCount = results.batch.probes.length;
    const probeWidth = this.hertz.length * (this.complex ? 2 : 1);
    return new Int32Array(faults.length * probeCount).map((_, i) => {
      const fault = faults[Math.floor(i / probeCount)];
      return results.place(fault, 0) - results.place(0, 0) + (i % probeCount) * probeWidth;
    });
  }

  private load(
    machine: TapeMachine,
    points: readonly number[],
    first: number,
    count: number,
  ): void {
    const { knobs, parts } = this.results.batch;
    for (let lane = 0; lane < count; lane++) {
      const part = this.partOf(points[first + lane]);
      const index = points[first + lane] - part * this.hertz.length;
      machine.load(lane, this.hertz[index], parts.values, part * knobs.length);
      this.targets[lane] = this.results.place(0, part) + (this.complex ? 2 * index : index);
    }
  }

  /**
   * Returns whether all is finite. Adding 0 turns -0, which a phase would show, into 0; `| 0` spares
   * a check for overflow.
   */
  private write(memory: Float64Array, source: number, shift: number, count: number): boolean {
    const { targets, complex } = this;
    const { values } = this.results;
    let sum = 0;
    for (let lane = 0; lane < count; lane++) {
      const from = (source + realPlace(lane)) | 0;
      const to = (shift + targets[lane]) | 0;
      sum += values[to] = memory[from];
      if (complex) values[(to + 1) | 0] = memory[(from + 2) | 0] + 0;
    }
    return sum - sum === 0;
  }
}

function areInOrder(targets: Int32Array): boolean {
  for (let lane = 1; lane < LANES; lane++)
    if (targets[lane] !== targets[0] + 2 * lane) return false;
  return true;
}

/** As `write`, for complex points that follow each other. A long sweep spends much time here. */
function writeInOrder(
  memory: Float64Array,
  source: number,
  values: Float64Array,
  to: number,
): boolean {
  let sum = 0;
  for (let from = source; from < source + 2 * LANES; from += 4, to = (to + 4) | 0) {
    sum += (values[to] = memory[from]) + (values[(to + 2) | 0] = memory[(from + 1) | 0]);
    values[(to + 1) | 0] = memory[(from + 2) | 0] + 0;
    values[(to + 3) | 0] = memory[(from + 3) | 0] + 0;
  }
  return sum - sum === 0;
}

export function leave(left: Leftovers, key: number, point: number): void {
  if (!left.has(key)) left.set(key, new Set());
  left.get(key)!.add(point);
}
