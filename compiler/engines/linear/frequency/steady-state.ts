import { faultyNetwork, Unsolvable, type Network } from '../network/network.js';
import type { Results } from '../results.js';
import type { Workspace } from '../simd/workspace.js';
import { nominalOrder, pivotOrder, type PivotOrder } from './pivot-order.js';
import { programFor, type Wanted } from './program.js';
import type { SteadyAnalysis } from './responses.js';
import { leave, Sweep, type Leftovers } from './sweep.js';
import { TapeMachine } from './tape-machine.js';

/**
 * Solves an operating point, or an AC or noise sweep, for every fault and part. Each point takes
 * the cheapest route that is accurate for it: an update of the good circuit's factors, else the
 * faulty circuit's own factors, else pivots chosen for that point alone.
 */
export function solveSteadyState(
  good: Network,
  analysis: SteadyAnalysis,
  results: Results,
  workspace: Workspace,
): void {
  const { faults, parts } = results.batch;
  const solver = new Solver(analysis, results, workspace);
  const all = new Array<number>(parts.count * solver.sweep.hertz.length);
  for (let point = 0; point < all.length; point++) all[point] = point;
  for (const [fault, points] of solver.withNominalPivots(good, [...faults.entries()], all)) {
    const network = faultyNetwork(good, faults[fault]);
    const left = solver.withNominalPivots(network, [[fault, []]], [...points]).get(fault) ?? [];
    for (const point of [...left].sort((a, b) => a - b))
      solver.withOwnPivots(network, fault, point);
  }
  if (analysis.kind === 'noise') results.takeSquareRoots();
}

class Solver {
  readonly sweep: Sweep;

  constructor(
    private readonly analysis: SteadyAnalysis,
    private readonly results: Results,
    private readonly workspace: Workspace,
  ) {
    this.sweep = new Sweep(analysis, results);
  }

  /** Tries the pivots of the middle of the sweep, and then those of each point's own decade. */
  withNominalPivots(network: Network, wanted: Wanted, points: readonly number[]): Leftovers {
    const { sweep } = this;
    const left: Leftovers = new Map();
    const attempt = (decade: number, some: readonly number[]): readonly number[] => {
      const order = nominalOrder(network, decade);
      return order ? this.run(network, order, wanted, some, left) : some;
    };
    const middle = decadeOf(sweep.hertz.toSorted((a, b) => a - b)[sweep.hertz.length >> 1] ?? 0);
    const byDecade: Leftovers = new Map();
    for (const point of attempt(middle, points)) {
      leave(byDecade, decadeOf(sweep.hertzOf(point)), point);
    }
    for (const [decade, some] of byDecade) {
      for (const point of decade === middle ? some : attempt(decade, [...some])) {
        for (const [fault] of wanted) leave(left, fault, point);
      }
    }
    return left;
  }

  withOwnPivots(network: Network, fault: number, point: number): void {
    const part = this.sweep.partOf(point);
    if (this.results.hasFailed(fault, part)) return;
    try {
      const order = pivotOrder(network, this.results.knobValues(part), this.sweep.hertzOf(point));
      const left: Leftovers = new Map();
      this.run(network, order, [[fault, []]], [point], left);
      if (left.size > 0) throw new Unsolvable('the response is too large for a number');
    } catch (error) {
      this.results.fail(fault, part, error);
    }
  }

  /** Adds to `left` what no update can give. Returns the points that the pivots do not suit. */
  private run(
    network: Network,
    order: PivotOrder,
    wanted: Wanted,
    points: readonly number[],
    left: Leftovers,
  ): number[] {
    const program = programFor(network, order, this.analysis, this.results.batch.probes, wanted);
    for (const fault of program.refused) if (!left.has(fault)) left.set(fault, new Set(points));
    return this.sweep.run(new TapeMachine(this.workspace, program), program, points, left);
  }
}

/** A frequency that stands for all in its decade; 0 for DC. */
function decadeOf(hertz: number): number {
  return 3 * 10 ** Math.floor(Math.log10(Math.abs(hertz)));
}
