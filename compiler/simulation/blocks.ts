import type { Extent } from './block-draft.js';
import type { EngineProfile } from './engine-profiles.js';
import type { Campaign } from './simulator.js';

/** 8 MB. A block is larger only where a single row is. */
export const BLOCK_VALUES = 2 ** 20;

/** Tiles a campaign, keeping together what the engine wants together. */
export function* blocksOf(
  { faults, parts, analyses }: Campaign,
  rowValues: number,
  { cutOrder, fewest }: EngineProfile,
): Generator<Extent> {
  const rows = Math.max(1, Math.floor(BLOCK_VALUES / rowValues));
  const least = fewest(analyses);
  const beside = (faultCount: number): number => Math.floor(rows / faultCount);
  const partsWanted =
    cutOrder[0] === 'parts'
      ? Math.max(beside(faults.length), Math.min(least.parts, beside(least.faults)))
      : rows;
  const partStep = evenStep(parts.count, partsWanted);
  const faultStep = evenStep(faults.length, Math.floor(rows / partStep));
  for (let firstPart = 0; firstPart < parts.count; firstPart += partStep) {
    for (let firstFault = 0; firstFault < faults.length; firstFault += faultStep) {
      yield {
        firstFault,
        faultCount: Math.min(faultStep, faults.length - firstFault),
        firstPart,
        partCount: Math.min(partStep, parts.count - firstPart),
      };
    }
  }
}

/** A step of at most `longest` that leaves no sliver at the end. */
function evenStep(length: number, longest: number): number {
  return Math.ceil(length / Math.ceil(length / Math.max(1, longest))) || 1;
}

/** Holds back new blocks while too many values are open, over all campaigns. First come, first in. */
export class BlockWindow {
  private open = 0;
  private readonly waiting: { values: number; admit: () => void }[] = [];

  constructor(private readonly capacity: () => number) {}

  enter(values: number): Promise<void> {
    return new Promise((admit) => {
      this.waiting.push({ values, admit });
      this.admitWaiting();
    });
  }

  leave(values: number): void {
    this.open -= values;
    this.admitWaiting();
  }

  private admitWaiting(): void {
    while (this.waiting.length > 0 && this.open < this.capacity()) {
      const { values, admit } = this.waiting.shift()!;
      this.open += values;
      admit();
    }
  }
}
