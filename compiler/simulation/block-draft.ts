import type { BatchResult, Failure } from '../engines/engine.js';
import type { RowLayout } from '../engines/layout.js';
import { indexRange, type Region } from './region.js';
import type { Block } from './simulator.js';

export type Extent = Omit<Block, keyof BatchResult>;

/** Where the rows of a result belong in a campaign. */
export interface Placement {
  /** For each of the result's faults, the campaign's faults that it answers: none, one or more. */
  faults: number[][];
  /** The same for its analyses. */
  analyses: number[][];
  layout: RowLayout;
  firstPart: number;
  partCount: number;
}

/** A block that is being filled, from the cache and from engines. */
export class BlockDraft {
  private values?: Float64Array;
  /** A cell is one fault, part and analysis, in the order of the values. */
  private readonly filled: Uint8Array;
  private readonly failures = new Map<number, Failure>();
  private readonly analysisCount: number;

  constructor(
    private readonly extent: Extent,
    private readonly layout: RowLayout,
  ) {
    this.analysisCount = layout.offsets.length;
    this.filled = new Uint8Array(extent.faultCount * extent.partCount * this.analysisCount);
  }

  /** Takes the rows that are not wanted as filled. */
  keepOnly(isWanted: (fault: number, part: number) => boolean): void {
    const { firstFault, faultCount, firstPart, partCount } = this.extent;
    for (let fault = firstFault; fault < firstFault + faultCount; fault++) {
      for (let part = firstPart; part < firstPart + partCount; part++) {
        const cell = this.rowOf(fault, part) * this.analysisCount;
        if (!isWanted(fault, part)) this.filled.fill(1, cell, cell + this.analysisCount);
      }
    }
  }

  overlaps({ faults, firstPart, partCount }: Placement): boolean {
    return (
      firstPart < this.extent.firstPart + this.extent.partCount &&
      firstPart + partCount > this.extent.firstPart &&
      faults.some((targets) => targets.some((fault) => this.holdsFault(fault)))
    );
  }

  /** Takes what lies inside the block. Tells whether the values were kept rather than copied. */
  place(placement: Placement, result: BatchResult): boolean {
    const sameRows = isSequence(placement.analyses, 0, this.analysisCount);
    if (sameRows && this.hasExtentOf(placement)) {
      this.values = result.values;
      this.filled.fill(1);
    } else {
      this.copyValues(placement, result.values, sameRows);
    }
    for (const failure of result.failures) this.placeFailure(placement, failure);
    return this.values === result.values;
  }

  /** What is still to simulate, as few regions as a simple grouping finds. */
  missing(): Region[] {
    const { firstFault, faultCount, firstPart, partCount } = this.extent;
    if (!this.filled.includes(0)) return [];
    const faults = indexRange(firstFault, faultCount);
    if (!this.filled.includes(1)) {
      return [{ faults, firstPart, partCount, analyses: indexRange(0, this.analysisCount) }];
    }
    const regions = new Map<string, Region>();
    for (const fault of faults) {
      for (const gap of this.gapsOf(fault)) {
        const shape = `${gap.firstPart} ${gap.partCount} ${gap.analyses.join()}`;
        if (!regions.has(shape)) regions.set(shape, { ...gap, faults: [] });
        regions.get(shape)!.faults.push(fault);
      }
    }
    return [...regions.values()];
  }

  finish(): Block {
    const failures = [...this.failures].sort(([a], [b]) => a - b).map(([, failure]) => failure);
    return { ...this.extent, values: this.values ?? new Float64Array(), failures };
  }

  /** One fault's runs of parts that lack the same analyses. */
  private gapsOf(fault: number): Omit<Region, 'faults'>[] {
    const { firstPart, partCount } = this.extent;
    const { filled, analysisCount } = this;
    const gaps: Omit<Region, 'faults'>[] = [];
    for (let part = firstPart; part < firstPart + partCount; part++) {
      const cell = this.rowOf(fault, part) * analysisCount;
      let same = part > firstPart;
      for (let at = cell; same && at < cell + analysisCount; at++) {
        same = filled[at] === filled[at - analysisCount];
      }
      if (same) {
        gaps.at(-1)!.partCount++;
      } else {
        const analyses = indexRange(0, analysisCount).filter((index) => !filled[cell + index]);
        gaps.push({ firstPart: part, partCount: 1, analyses });
      }
    }
    return gaps.filter(({ analyses }) => analyses.length > 0);
  }

  private copyValues(placement: Placement, source: Float64Array, sameRows: boolean): void {
    const { extent, layout, analysisCount } = this;
    const values = (this.values ??= new Float64Array(
      extent.faultCount * extent.partCount * layout.width,
    ));
    const first = Math.max(extent.firstPart, placement.firstPart);
    const rows =
      Math.min(extent.firstPart + extent.partCount, placement.firstPart + placement.partCount) -
      first;
    placement.faults.forEach((targets, index) => {
      const sourceRow = index * placement.partCount + first - placement.firstPart;
      const start = sourceRow * placement.layout.width;
      for (const fault of targets) {
        if (!this.holdsFault(fault)) continue;
        const row = this.rowOf(fault, first);
        if (sameRows) {
          values.set(source.subarray(start, start + rows * layout.width), row * layout.width);
          this.filled.fill(1, row * analysisCount, (row + rows) * analysisCount);
        } else {
          this.copyColumns(placement, source, start, row, rows);
        }
      }
    });
  }

  private copyColumns(
    { analyses, layout }: Placement,
    source: Float64Array,
    start: number,
    firstRow: number,
    rows: number,
  ): void {
    const values = this.values!;
    analyses.forEach((targets, index) => {
      const length = (layout.offsets[index + 1] ?? layout.width) - layout.offsets[index];
      for (const analysis of targets) {
        for (let row = 0; row < rows; row++) {
          const from = start + row * layout.width + layout.offsets[index];
          const to = (firstRow + row) * this.layout.width + this.layout.offsets[analysis];
          for (let at = 0; at < length; at++) values[to + at] = source[from + at];
          this.filled[(firstRow + row) * this.analysisCount + analysis] = 1;
        }
      }
    });
  }

  private placeFailure(placement: Placement, failure: Failure): void {
    const { firstFault, firstPart, partCount } = this.extent;
    const part = placement.firstPart + failure.part;
    if (part < firstPart || part >= firstPart + partCount) return;
    for (const fault of placement.faults[failure.fault]) {
      if (!this.holdsFault(fault)) continue;
      for (const analysis of placement.analyses[failure.analysis]) {
        this.failures.set(this.rowOf(fault, part) * this.analysisCount + analysis, {
          ...failure,
          fault: fault - firstFault,
          part: part - firstPart,
          analysis,
        });
      }
    }
  }

  private hasExtentOf({ faults, firstPart, partCount }: Placement): boolean {
    const { extent } = this;
    return (
      firstPart === extent.firstPart &&
      partCount === extent.partCount &&
      isSequence(faults, extent.firstFault, extent.faultCount)
    );
  }

  private holdsFault(fault: number): boolean {
    const { firstFault, faultCount } = this.extent;
    return fault >= firstFault && fault < firstFault + faultCount;
  }

  private rowOf(fault: number, part: number): number {
    const { firstFault, firstPart, partCount } = this.extent;
    return (fault - firstFault) * partCount + part - firstPart;
  }
}

/** Whether the entries answer `first`, `first + 1` and so on, `count` in all. */
function isSequence(targets: number[][], first: number, count: number): boolean {
  return targets.length === count && targets.every((list, index) => list.includes(first + index));
}
