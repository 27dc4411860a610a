import type { EngineProfile } from './engine-profiles.js';
import { Pace } from './pace.js';
import { campaignOf, splitRegion, type Axis, type Region } from './region.js';
import type { Runner, TimedResult } from './runners/runner.js';
import type { Campaign } from './simulator.js';

/** Less work than this is not worth sharing between two lanes. */
const SMALLEST_SHARE_SECONDS = 0.005;
/** A guess may be a hundred times too low, so the first batch of its kind is a short one. */
const FIRST_BATCH_SECONDS = 0.01;

export interface Order {
  campaign: Campaign;
  regions: Region[];
  /** Once it aborts, no further batch of this order starts. */
  signal: AbortSignal;
  onBatch: (region: Region, timed: TimedResult) => void;
}

interface OpenOrder extends Order {
  running: number;
  resolve: () => void;
  reject: (cause: unknown) => void;
}

/**
 * Keeps a runner's lanes busy. A batch is cut only when a lane is free, and batches shrink as the
 * work runs out, so that the lanes finish together.
 */
export class Scheduler {
  private orders: OpenOrder[] = [];
  private running = 0;
  private readonly pace: Pace;

  constructor(
    private readonly runner: Runner,
    private readonly profile: EngineProfile,
  ) {
    this.pace = new Pace(profile);
  }

  simulate(order: Order): Promise<void> {
    if (order.regions.length === 0) return Promise.resolve();
    return new Promise((resolve, reject) => {
      this.orders.push({ ...order, regions: [...order.regions], running: 0, resolve, reject });
      this.dispatch();
    });
  }

  private dispatch(): void {
    while (this.running < this.runner.lanes) {
      this.orders = this.orders.filter(({ regions, signal, reject }) => {
        if (signal.aborted) reject(signal.reason);
        return regions.length > 0 && !signal.aborted;
      });
      const [order] = this.orders;
      if (!order) return;
      void this.runBatch(order, this.cutBatch(order));
    }
  }

  private async runBatch(order: OpenOrder, region: Region): Promise<void> {
    const { campaign } = order;
    this.running++;
    order.running++;
    try {
      const expected = this.pace.seconds(campaign, region);
      const timed = await this.runner.simulate(campaignOf(campaign, region), expected);
      order.signal.throwIfAborted();
      this.pace.learn(campaign, region, timed.seconds);
      order.onBatch(region, timed);
      if (--order.running === 0 && order.regions.length === 0) order.resolve();
    } catch (cause) {
      order.regions = [];
      order.reject(cause);
    }
    this.running--;
    this.dispatch();
  }

  /** Takes about one batch's worth from the front of an order. */
  private cutBatch(order: OpenOrder): Region {
    const seconds = this.nextBatchSeconds(order);
    let batch = order.regions.shift()!;
    const { campaign } = order;
    const fewest = this.profile.fewest(batch.analyses.map((index) => campaign.analyses[index]));
    const keepFirst = (axis: Axis, count: number): void => {
      const [head, rest] = splitRegion(batch, axis, count);
      order.regions.unshift(rest);
      batch = head;
    };
    for (const axis of this.profile.cutOrder) {
      const length = axis === 'parts' ? batch.partCount : batch.faults.length;
      const fitting = (length * seconds) / this.pace.seconds(campaign, batch);
      const count = Math.max(fewest[axis], Math.round(fitting));
      if (count + fewest[axis] <= length) keepFirst(axis, count);
      if (fitting >= fewest[axis]) return batch;
    }
    const { analyses, fitting } = this.longestFirst(campaign, batch, seconds);
    if (fitting < analyses.length) {
      batch = { ...batch, analyses };
      keepFirst('analyses', fitting);
    }
    return batch;
  }

  /** Analyses may differ a thousandfold, and the longest must not be left to run alone at the end. */
  private longestFirst(
    campaign: Campaign,
    region: Region,
    seconds: number,
  ): { analyses: number[]; fitting: number } {
    const costs = region.analyses
      .map((index) => ({
        index,
        cost: this.pace.seconds(campaign, { ...region, analyses: [index] }),
      }))
      .sort((a, b) => b.cost - a.cost);
    let total = 0;
    const fitting = costs.filter(({ cost }) => (total += cost) <= seconds).length;
    return { analyses: costs.map(({ index }) => index), fitting: Math.max(1, fitting) };
  }

  private nextBatchSeconds({ campaign, regions }: OpenOrder): number {
    const { least, most } = this.profile.batchSeconds;
    const { lanes } = this.runner;
    const waiting = this.secondsWaiting(2 * lanes * most);
    const evenShare = Math.max(SMALLEST_SHARE_SECONDS, waiting / (lanes - this.running));
    const longest = this.pace.knows(campaign, regions[0]) ? most : FIRST_BATCH_SECONDS;
    const shrinking = lanes === 1 ? waiting : waiting / (2 * lanes);
    return Math.min(longest, evenShare, Math.max(least, shrinking));
  }

  private secondsWaiting(enough: number): number {
    let seconds = 0;
    for (const { campaign, regions } of this.orders) {
      for (const region of regions) {
        seconds += this.pace.seconds(campaign, region);
        if (seconds >= enough) return seconds;
      }
    }
    return seconds;
  }
}
