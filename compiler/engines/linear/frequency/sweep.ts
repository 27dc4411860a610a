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

const SHORTEST_BLOCK_COPY = 24;

/** Points of a stretch that follow each other in the results, there from `target` on. */
interface Span {
  first: number;
  count: number;
  /** In the results of the first fault and probe. */
  target: number;
}

/** Feeds points through a tape machine, and writes what comes out into the results. */
export class Sweep {
  readonly hertz: readonly number[];
  private readonly complex: boolean;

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
    const probeCount = this.results.batch.probes.length;
    const shifts = this.shiftsOf(program.faults);
    const unsuited = new Set<number>();
    for (let first = 0; first < points.length; first += machine.stretch) {
      const some = points.slice(first, first + machine.stretch);
      const spans = this.solve(machine, program, some, unsuited);
      for (let i = 0; i < shifts.length; i++) {
        const source = machine.readingAt(i);
        this.write(memory, source, spans, shifts[i]);
        if (!machine.takeWarning(i)) continue;
        some.forEach((point, k) => {
          if (
            Number.isFinite(memory[source + 2 * k] + memory[source + 2 * k + 1]) ||
            unsuited.has(point)
          )
            return;
          leave(left, program.faults[Math.floor(i / probeCount)], point);
        });
      }
    }
    return [...unsuited];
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

  /** Runs one stretch of points, and tells where they go. */
  private solve(
    machine: TapeMachine,
    program: Program,
    points: readonly number[],
    unsuited: Set<number>,
  ): Span[] {
    const { results, hertz } = this;
    const { knobs, parts } = results.batch;
    const width = this.complex ? 2 : 1;
    const growth = machine.place(program.growth);
    const spans: Span[] = [];
    let span: Span = { first: 0, count: 0, target: -1 };
    let [part, partStart, partTarget] = [0, 0, results.place(0, 0)];
    for (let first = 0; first < points.length; first += LANES) {
      const count = Math.min(LANES, points.length - first);
      for (let lane = 0; lane < count; lane++) {
        const point = points[first + lane];
        if (point < partStart || point >= partStart + hertz.length) {
          part = this.partOf(point);
          partStart = part * hertz.length;
          partTarget = results.place(0, part);
        }
        const index = point - partStart;
        machine.load(lane, hertz[index], parts.values, part * knobs.length);
        const target = partTarget + width * index;
        if (target === span.target + width * span.count) span.count++;
        else spans.push((span = { first: first + lane, count: 1, target }));
      }
      machine.run(first);
      for (let lane = 0; lane < count; lane++) {
        const suits = machine.memory[growth + realPlace(lane)] < MOST_GROWTH;
        if (!suits) unsuited.add(points[first + lane]);
      }
    }
    return spans;
  }

  /** A long sweep spends much time here. `| 0` spares a check for overflow. */
  private write(memory: Float64Array, source: number, spans: Span[], shift: number): void {
    const { values } = this.results;
    for (let s = 0; s < spans.length; s++) {
      const { first, count, target } = spans[s];
      const from = (source + 2 * first) | 0;
      const to = (shift + target) | 0;
      if (!this.complex) {
        for (let i = 0; i < count; i++) values[(to + i) | 0] = memory[(from + 2 * i) | 0];
      } else if (count < SHORTEST_BLOCK_COPY) {
        for (let i = 0; i < 2 * count; i++) values[(to + i) | 0] = memory[(from + i) | 0];
      } else {
        values.set(memory.subarray(from, from + 2 * count), to);
      }
    }
  }
}

export function leave(left: Leftovers, key: number, point: number): void {
  if (!left.has(key)) left.set(key, new Set());
  left.get(key)!.add(point);
}
