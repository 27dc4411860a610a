import type { EngineName } from '../../schemas/coverage.js';
import type { Batch, BatchResult } from '../engines/engine.js';

/** A batch of any size, on the simulator's own circuit. */
export interface Campaign extends Omit<Batch, 'circuit' | 'knobs'> {
  /**
   * Where given, only these rows are wanted, and the values of the others mean nothing. The cache
   * knows them as rows of the whole campaign, so it serves any other choice of them too.
   */
  only?: (fault: number, part: number) => boolean;
}

/**
 * A rectangle of a campaign's results, laid out as a batch of that many faults and parts. The
 * indices in `failures` count from the block's own first fault and part.
 */
export interface Block extends BatchResult {
  firstFault: number;
  faultCount: number;
  firstPart: number;
  partCount: number;
}

/** Cuts campaigns into batches, and gets each from the cache, a worker or a cluster. */
export interface Simulator {
  readonly engine: EngineName;
  readonly engineVersion: string;
  /** Simulations so far, as `simulationsPerRow` counts them. */
  readonly counts: { run: number; reused: number };
  /** The time that engines have spent on those that were run, and how many can work at once. */
  readonly engineSeconds: number;
  readonly cores: number;
  /**
   * Lends each block once: its memory may then hold another. The blocks and their order depend only
   * on the campaign and the engine. Several campaigns may be under way at once, and share the workers.
   */
  stream(campaign: Campaign, onBlock: (block: Block) => void): Promise<void>;
  /** The whole result at once, for a campaign that is small enough to hold. */
  run(campaign: Campaign): Promise<BatchResult>;
  /**
   * What `work` gives, which must be plain data that depends only on `premises` and on this
   * simulator's results. Where the cache has it, `work` is not run, and its simulations count as
   * reused. Nothing else may use the simulator meanwhile.
   */
  remember<T>(premises: unknown, work: () => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

export interface SimulatorOptions {
  /** By default `linear` where the circuit allows, else `ngspice` if on PATH, else `embedded`. */
  engine?: EngineName;
  /** By default, one for each core. */
  jobs?: number;
  /** False to neither read nor write the cache. */
  cache?: boolean;
  cacheDir?: string;
  /** The cache's size bound, in bytes. */
  cacheSize?: number;
  cluster?: ClusterOptions;
  signal?: AbortSignal;
  /** Simulations finished and asked for, since the simulator was opened. */
  onProgress?: (done: number, planned: number) => void;
  /** News that changes no result, such as a cache that cannot be written or a lost task. */
  onNote?: (text: string) => void;
}

export interface ClusterOptions {
  kind: 'slurm';
  /** A folder that every node sees. */
  folder?: string;
  partition?: string;
  /** The time limit of one task, in Slurm's notation. */
  time?: string;
  /** How many tasks run at once. */
  concurrency?: number;
}
