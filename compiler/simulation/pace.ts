import type { EngineProfile } from './engine-profiles.js';
import type { Region } from './region.js';
import type { Campaign } from './simulator.js';

/** How much of the earlier batches' weight is left after each new one. */
const MEMORY = 0.6;

/** Predicts how long a region takes, from the batches so far with the same kinds of analysis. */
export class Pace {
  private readonly seen = new Map<string, { guessed: number; taken: number }>();

  constructor(private readonly profile: EngineProfile) {}

  knows(campaign: Campaign, region: Region): boolean {
    return this.seen.has(kindsOf(campaign, region));
  }

  seconds(campaign: Campaign, region: Region): number {
    const seen = this.seen.get(kindsOf(campaign, region));
    return this.guess(campaign, region) * (seen ? seen.taken / seen.guessed : 1);
  }

  learn(campaign: Campaign, region: Region, seconds: number): void {
    const kinds = kindsOf(campaign, region);
    const { guessed, taken } = this.seen.get(kinds) ?? { guessed: 0, taken: 0 };
    this.seen.set(kinds, {
      guessed: MEMORY * guessed + this.guess(campaign, region),
      taken: MEMORY * taken + seconds,
    });
  }

  private guess({ analyses, probes }: Campaign, region: Region): number {
    return region.analyses.reduce(
      (sum, index) =>
        sum +
        region.partCount *
          this.profile.guessSeconds(analyses[index], probes.length, region.faults.length),
      0,
    );
  }
}

function kindsOf({ analyses }: Campaign, region: Region): string {
  return [...new Set(region.analyses.map((index) => analyses[index].kind))].sort().join();
}
