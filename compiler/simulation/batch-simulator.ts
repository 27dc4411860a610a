import { setImmediate as nextTurn } from 'node:timers/promises';
import { fail } from '../../runtime/problems.js';
import { formatCount, formatWhole } from '../../runtime/text/format.js';
import type { EngineName } from '../../schemas/coverage.js';
import type { BatchResult, Failure } from '../engines/engine.js';
import { inRowOrder, rowLayout, simulationsPerRow } from '../engines/layout.js';
import { BlockDraft, type Extent, type Placement } from './block-draft.js';
import { BLOCK_VALUES, BlockWindow, blocksOf } from './blocks.js';
import type { CampaignCache, ResultCache } from './cache/result-cache.js';
import { ENGINE_PROFILES } from './engine-profiles.js';
import { simulationsIn, type Region } from './region.js';
import type { Runner } from './runners/runner.js';
import { gatherParts } from './scattered-parts.js';
import { type Order, Scheduler } from './scheduler.js';
import type { Block, Campaign, Simulator, SimulatorOptions } from './simulator.js';

const MOST_OPEN_BLOCKS = 32;
/** 2 GB. */
const MOST_VALUES_HELD = 2 ** 28;
const SMALLER_HINT = 'Use fewer faults, parts, frequencies or samples.';

export interface SimulatorParts extends Pick<SimulatorOptions, 'signal' | 'onProgress'> {
  engine: EngineName;
  engineVersion: string;
  runner: Runner;
  cores: number;
  cache?: ResultCache;
}

export class BatchSimulator implements Simulator {
  readonly engine: EngineName;
  readonly engineVersion: string;
  readonly counts = { run: 0, reused: 0 };
  readonly cores: number;
  engineSeconds = 0;
  private planned = 0;
  /** Until a simulation times out or crashes, or a campaign is cut short. */
  private isRepeatable = true;
  private readonly scheduler: Scheduler;
  private readonly window: BlockWindow;
  private readonly underWay = new Set<AbortController>();
  private closing?: Promise<void>;
  // A failure to close is left for the owner's own call of `close`.
  private readonly closeOnAbort = (): void => void this.close().catch(() => {});

  constructor(private readonly parts: SimulatorParts) {
    const { engine, runner, signal } = parts;
    this.engine = engine;
    this.cores = parts.cores;
    this.engineVersion = parts.engineVersion;
    this.scheduler = new Scheduler(runner, ENGINE_PROFILES[engine]);
    this.window = new BlockWindow(
      () => BLOCK_VALUES * Math.min(MOST_OPEN_BLOCKS, runner.lanes + 1),
    );
    signal?.addEventListener('abort', this.closeOnAbort);
  }

  async stream(campaign: Campaign, onBlock: (block: Block) => void): Promise<void> {
    if (this.closing) throw this.reasonClosed();
    this.plan(campaign);
    const stop = new AbortController();
    const stopped = new Promise<void>((resolve) => (stop.signal.onabort = () => resolve()));
    this.underWay.add(stop);
    await Promise.race([
      stopped,
      this.streamBlocks(campaign, onBlock, stop).catch((cause) => stop.abort(cause)),
    ]);
    this.underWay.delete(stop);
    if (stop.signal.aborted) this.isRepeatable = false;
    stop.signal.throwIfAborted();
  }

  async run(campaign: Campaign): Promise<BatchResult> {
    const { faults, parts, analyses, probes } = campaign;
    const { width } = rowLayout(analyses, probes.length);
    const size = faults.length * parts.count * width;
    if (size > MOST_VALUES_HELD) {
      const amounts = `${formatCount(size, 'value')} at once, and the limit is ${formatWhole(MOST_VALUES_HELD)}`;
      fail('too-many-values', `this run would hold ${amounts}`, undefined, SMALLER_HINT);
    }
    const values = new Float64Array(size);
    const failures: Failure[] = [];
    await this.stream(campaign, (block) => {
      const length = block.partCount * width;
      for (let fault = 0; fault < block.faultCount; fault++) {
        const row = (block.firstFault + fault) * parts.count + block.firstPart;
        values.set(block.values.subarray(fault * length, (fault + 1) * length), row * width);
      }
      for (const { fault, part, ...rest } of block.failures) {
        failures.push({ fault: fault + block.firstFault, part: part + block.firstPart, ...rest });
      }
    });
    failures.sort(inRowOrder);
    return { values, failures };
  }

  async remember<T>(premises: unknown, work: () => Promise<T>): Promise<T> {
    const conclusion = this.parts.cache?.conclusion<T>(premises);
    if (conclusion?.found) {
      this.planned += conclusion.found.simulations;
      this.count('reused', conclusion.found.simulations);
      return conclusion.found.value;
    }
    const plannedBefore = this.planned;
    const value = await work();
    if (this.isRepeatable) conclusion?.keep({ value, simulations: this.planned - plannedBefore });
    return value;
  }

  close(): Promise<void> {
    this.parts.signal?.removeEventListener('abort', this.closeOnAbort);
    for (const stop of this.underWay) stop.abort(this.reasonClosed());
    this.closing ??= this.parts.runner.close().finally(() => this.parts.cache?.close());
    return this.closing;
  }

  private reasonClosed(): unknown {
    return this.parts.signal?.reason ?? new Error('the simulator was closed');
  }

  private plan(campaign: Campaign): void {
    const { faults, parts } = campaign;
    const whole = {
      firstFault: 0,
      faultCount: faults.length,
      firstPart: 0,
      partCount: parts.count,
    };
    const simulations = simulationsWanted(campaign, whole);
    const { mostSimulations } = ENGINE_PROFILES[this.engine];
    if (simulations > mostSimulations) {
      fail(
        'too-many-simulations',
        `${formatCount(faults.length, 'fault')} on ${formatCount(parts.count, 'part')} need ` +
          `${formatCount(simulations, 'simulation')}, and the limit on the ${this.engine} engine ` +
          `is ${formatWhole(mostSimulations)}`,
        undefined,
        SMALLER_HINT,
      );
    }
    this.planned += simulations;
    this.count('run', 0);
  }

  private count(kind: 'run' | 'reused', simulations: number): void {
    this.counts[kind] += simulations;
    this.parts.onProgress?.(this.counts.run + this.counts.reused, this.planned);
  }

  /** Fills several blocks at a time, and hands them over in order. */
  private async streamBlocks(
    campaign: Campaign,
    onBlock: (block: Block) => void,
    stop: AbortController,
  ): Promise<void> {
    const { analyses, probes } = campaign;
    const rowValues = Math.max(1, analyses.length, rowLayout(analyses, probes.length).width);
    const cache = this.parts.cache?.open(campaign);
    let handedOver = Promise.resolve();
    for (const extent of blocksOf(campaign, rowValues, ENGINE_PROFILES[this.engine])) {
      if (stop.signal.aborted) break;
      const size = extent.faultCount * extent.partCount * rowValues;
      await this.window.enter(size);
      // Reading the cache never waits, so Ctrl-C needs a turn of its own.
      await nextTurn();
      handedOver = Promise.all([this.fillBlock(campaign, extent, cache, stop.signal), handedOver])
        .then(([block]) => {
          if (!stop.signal.aborted) onBlock(block);
          this.parts.runner.recycle?.(block.values);
        })
        .catch((cause) => stop.abort(cause))
        .finally(() => this.window.leave(size));
    }
    await handedOver;
  }

  private async fillBlock(
    campaign: Campaign,
    extent: Extent,
    cache: CampaignCache | undefined,
    signal: AbortSignal,
  ): Promise<Block> {
    signal.throwIfAborted();
    const { analyses, probes } = campaign;
    const draft = new BlockDraft(extent, rowLayout(analyses, probes.length));
    if (campaign.only) draft.keepOnly(campaign.only);
    cache?.fill(draft);
    const regions = draft.missing();
    const missing = regions.reduce((sum, region) => sum + simulationsIn(campaign, region), 0);
    this.count('reused', simulationsWanted(campaign, extent) - missing);
    const order: Order = {
      campaign,
      regions,
      signal,
      onBatch: (region, timed) => {
        if (timed.failures.some(({ transient }) => transient)) this.isRepeatable = false;
        this.engineSeconds += timed.seconds;
        cache?.store(region, timed);
        const isKept = draft.place(placementOf(campaign, region), timed);
        if (!isKept) this.parts.runner.recycle?.(timed.values);
        this.count('run', simulationsIn(campaign, region));
      },
    };
    const orders = campaign.only ? gatherParts(order) : [order];
    await Promise.all(orders.map((each) => this.scheduler.simulate(each)));
    return draft.finish();
  }
}

function simulationsWanted({ analyses, only }: Campaign, extent: Extent): number {
  const { firstFault, faultCount, firstPart, partCount } = extent;
  if (!only) return faultCount * partCount * simulationsPerRow(analyses);
  let rows = 0;
  for (let fault = firstFault; fault < firstFault + faultCount; fault++) {
    for (let part = firstPart; part < firstPart + partCount; part++) if (only(fault, part)) rows++;
  }
  return rows * simulationsPerRow(analyses);
}

function placementOf({ analyses, probes }: Campaign, region: Region): Placement {
  return {
    ...region,
    faults: region.faults.map((index) => [index]),
    analyses: region.analyses.map((index) => [index]),
    layout: rowLayout(
      region.analyses.map((index) => analyses[index]),
      probes.length,
    ),
  };
}
