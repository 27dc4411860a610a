import { knobValuesOf } from '../circuit/circuit.js';
import { rowLayout } from '../engines/layout.js';
import { groupBy } from '../lists.js';
import { indexRange, type Region } from './region.js';
import type { Order } from './scheduler.js';

/**
 * Turns an order for parts that lie scattered over a campaign into one for each fault, with its
 * parts side by side, so that an engine sets the fault up once. Results come back part by part.
 */
export function gatherParts(order: Order): Order[] {
  const rows = order.regions.flatMap(({ faults, firstPart, partCount, analyses }) =>
    faults.map((fault) => ({ fault, analyses, parts: indexRange(firstPart, partCount) })),
  );
  const groups = groupBy(rows, ({ fault, analyses }) => `${fault} ${analyses.join()}`);
  return [...groups.values()].map((group) => {
    const [{ fault, analyses }] = group;
    const parts = group.flatMap((row) => row.parts);
    return orderFor(order, { faults: [fault], analyses }, parts);
  });
}

function orderFor(
  { campaign, signal, onBatch }: Order,
  shape: Pick<Region, 'faults' | 'analyses'>,
  parts: number[],
): Order {
  const values = Float64Array.from(
    parts.flatMap((part) => [...knobValuesOf(campaign.parts, part)]),
  );
  return {
    campaign: { ...campaign, parts: { count: parts.length, values }, only: undefined },
    regions: [{ ...shape, firstPart: 0, partCount: parts.length }],
    signal,
    onBatch(region, timed) {
      const analyses = region.analyses.map((index) => campaign.analyses[index]);
      const { width } = rowLayout(analyses, campaign.probes.length);
      for (let row = 0; row < region.partCount; row++) {
        const failures = timed.failures.filter(({ part }) => part === row);
        onBatch(
          { ...region, firstPart: parts[region.firstPart + row], partCount: 1 },
          {
            values: timed.values.slice(row * width, (row + 1) * width),
            failures: failures.map((failure) => ({ ...failure, part: 0 })),
            seconds: timed.seconds / region.partCount,
          },
        );
      }
    },
  };
}
