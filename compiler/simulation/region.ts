import { simulationsPerRow } from '../engines/layout.js';
import type { Campaign } from './simulator.js';

/** Some of a campaign's faults and analyses, by index, on a range of its parts. */
export interface Region {
  faults: number[];
  firstPart: number;
  partCount: number;
  analyses: number[];
}

export type Axis = 'faults' | 'parts' | 'analyses';

export function indexRange(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, offset) => first + offset);
}

/** The first `count` along an axis, and the rest. */
export function splitRegion(region: Region, axis: Axis, count: number): [Region, Region] {
  if (axis === 'parts') {
    return [
      { ...region, partCount: count },
      { ...region, firstPart: region.firstPart + count, partCount: region.partCount - count },
    ];
  }
  return [
    { ...region, [axis]: region[axis].slice(0, count) },
    { ...region, [axis]: region[axis].slice(count) },
  ];
}

export function simulationsIn(campaign: Campaign, region: Region): number {
  const analyses = region.analyses.map((index) => campaign.analyses[index]);
  return region.faults.length * region.partCount * simulationsPerRow(analyses);
}

/** A region as a campaign of its own, which is what an engine is given. */
export function campaignOf(
  { faults, parts, analyses, probes }: Campaign,
  region: Region,
): Campaign {
  const knobCount = parts.values.length / parts.count;
  const { firstPart, partCount } = region;
  return {
    faults: region.faults.map((index) => faults[index]),
    parts: {
      count: partCount,
      // A copy, since a view would take every part along to a worker.
      values: parts.values.slice(firstPart * knobCount, (firstPart + partCount) * knobCount),
    },
    analyses: region.analyses.map((index) => analyses[index]),
    probes,
  };
}
