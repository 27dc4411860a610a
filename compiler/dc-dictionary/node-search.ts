import { PairCover } from '../diagnosis/pair-cover.js';
import type { Cover } from '../selection/cover-problem.js';
import { solveCover } from '../selection/solve-cover.js';
import { sumOf } from '../statistics/summary.js';
import { areApart, type ReadingRange } from './ambiguity-sets.js';

/** One signal's ranges, by step and then by circuit. Circuit 0 is the good one. */
export type SignalRanges = readonly (readonly ReadingRange[])[];

/** The thesis's Sn, summed over the steps. */
export function sensitivityFactor(signal: SignalRanges): number {
  return sumOf(
    signal.flatMap((ranges) => ranges.map(({ mean }) => (mean - ranges[0].mean) ** 2 || 0)),
  );
}

/** Chooses test nodes to add to the signals that are observed anyway. Nodes go by index. */
export class NodeSearch {
  private readonly faults: number[];

  constructor(
    private readonly observed: readonly SignalRanges[],
    private readonly nodes: readonly SignalRanges[],
    private readonly circuits: number,
  ) {
    this.faults = Array.from({ length: circuits - 1 }, (_, fault) => fault + 1);
  }

  /** The circuits that some signals tell from the good one, and those told from every other. */
  resolvedBy(signals: readonly SignalRanges[]): { detected: number[]; isolated: number[] } {
    const detected = this.faults.filter((fault) => tellApart(signals, 0, fault));
    const isolated = detected.filter((fault) =>
      this.faults.every((other) => other === fault || tellApart(signals, fault, other)),
    );
    return { detected, isolated };
  }

  /** Goes down the sensitivity factors, and passes over a node that detects nothing new. */
  bySensitivity(): number[] {
    const factors = this.nodes.map(sensitivityFactor);
    const gains = this.gains();
    const detected = new Set<number>();
    return [...factors.keys()]
      .sort((a, b) => factors[b] - factors[a])
      .filter((node) => {
        const before = detected.size;
        for (const fault of gains[node]) detected.add(fault);
        return detected.size > before;
      });
  }

  fewestToDetect(): Promise<Cover> {
    return solveCover({
      stepCosts: [0],
      weights: new Array<number>(this.circuits).fill(1),
      tests: this.gains().map((covers) => ({ step: 0, cost: 1, covers })),
    });
  }

  fewestToIsolate(): Promise<Cover> {
    const { observed, nodes } = this;
    return new PairCover({
      stepCosts: [0],
      tests: nodes.map(() => ({ step: 0, cost: 1 })),
      items: this.circuits,
      unmet(a, b, chosen) {
        const tells = (node: number): boolean => tellApart([nodes[node]], a, b);
        if (tellApart(observed, a, b) || chosen.some(tells)) return undefined;
        const row = Int32Array.from(nodes.keys()).filter(tells);
        return row.length > 0 ? row : undefined;
      },
    }).solve();
  }

  /** For each node, the faults that it detects and the observed signals do not. */
  private gains(): number[][] {
    const missed = this.faults.filter((fault) => !tellApart(this.observed, 0, fault));
    return this.nodes.map((node) => missed.filter((fault) => tellApart([node], 0, fault)));
  }
}

function tellApart(signals: readonly SignalRanges[], a: number, b: number): boolean {
  return signals.some((steps) => steps.some((ranges) => areApart(ranges[a], ranges[b])));
}
