import { deserialize, serialize } from 'node:v8';
import type { Failure } from '../../engines/engine.js';
import { rowLayout, type RowLayout } from '../../engines/layout.js';
import { groupBy } from '../../lists.js';
import type { BlockDraft, Placement } from '../block-draft.js';
import type { Region } from '../region.js';
import type { TimedResult } from '../runners/runner.js';
import type { Campaign, SimulatorOptions } from '../simulator.js';
import { conclusionKey, keyOf, shelfKey } from './keys.js';
import { PackStore } from './pack-store.js';
import type { Entry } from './pack.js';

/** A run stores this much whatever it cost to simulate, so an ordinary spec is cached whole. */
const BYTES_ALWAYS_KEPT = 128 * 2 ** 20;
/** Beyond that, results that come faster than this are cheaper to simulate again than to store. */
const FASTEST_KEPT_BYTES_A_SECOND = 20e6;

interface BatchLabel {
  /** Keys, joined by commas: there are thousands, and most labels are read only to be passed over. */
  faults: string;
  analyses: string[];
  layout: RowLayout;
  firstPart: number;
  partCount: number;
  failures: Failure[];
}

/** What some work came to, and how many simulations it asked for. */
export interface Conclusion<T> {
  value: T;
  simulations: number;
}

/** Results by what they are of: the circuit, engine, parts and probes, a fault and an analysis. */
export class ResultCache {
  private readonly packs: PackStore;
  /** By JSON text, since a compile asks for the same faults again and again. */
  private readonly faultKeys = new Map<string, string>();

  constructor(
    private readonly subjectKey: string,
    options: SimulatorOptions,
  ) {
    this.packs = new PackStore(options);
  }

  open(campaign: Campaign): CampaignCache {
    const faultKeys = campaign.faults.map((edits) => {
      const text = JSON.stringify(edits);
      if (!this.faultKeys.has(text)) this.faultKeys.set(text, keyOf(edits));
      return this.faultKeys.get(text)!;
    });
    return new CampaignCache(this.packs, shelfKey(this.subjectKey, campaign), campaign, faultKeys);
  }

  /** The place of one piece of work's conclusion, and the conclusion if it is there. */
  conclusion<T>(premises: unknown): { found?: Conclusion<T>; keep(made: Conclusion<T>): void } {
    const shelf = conclusionKey(this.subjectKey, premises);
    const bodies = this.packs.entries(shelf).map((entry) => this.packs.body(entry));
    const body = bodies.find(Boolean);
    return {
      found: body && (deserialize(new Uint8Array(body)) as Conclusion<T>),
      keep: (made) => this.packs.append(shelf, {}, serialize(made)),
    };
  }

  close(): void {
    this.packs.trim();
  }
}

export class CampaignCache {
  private readonly analysisKeys: string[];
  private readonly found: { entry: Entry<BatchLabel>; placement: Placement }[];

  constructor(
    private readonly packs: PackStore,
    private readonly shelf: string,
    private readonly campaign: Campaign,
    private readonly faultKeys: string[],
  ) {
    this.analysisKeys = campaign.analyses.map(keyOf);
    this.found = this.findEntries();
  }

  fill(draft: BlockDraft): void {
    for (const { entry, placement } of this.found) {
      const body = draft.overlaps(placement) && this.packs.body(entry);
      const { failures } = entry.label;
      if (body) draft.place(placement, { values: new Float64Array(body), failures });
    }
  }

  store(region: Region, timed: TimedResult): void {
    const bytes = timed.values.byteLength;
    const pays =
      this.packs.bytesWritten + bytes <= BYTES_ALWAYS_KEPT ||
      bytes <= timed.seconds * FASTEST_KEPT_BYTES_A_SECOND;
    if (!pays) return;
    // A fault with a time-out or a crash is stored under no key, and so is never found.
    const faults = region.faults.map((index) => this.faultKeys[index]);
    for (const { fault, transient } of timed.failures) if (transient) faults[fault] = '';
    const analyses = region.analyses.map((index) => this.campaign.analyses[index]);
    const label: BatchLabel = {
      faults: faults.join(),
      analyses: region.analyses.map((index) => this.analysisKeys[index]),
      layout: rowLayout(analyses, this.campaign.probes.length),
      firstPart: region.firstPart,
      partCount: region.partCount,
      failures: timed.failures,
    };
    this.packs.append(this.shelf, label, timed.values);
  }

  private findEntries(): { entry: Entry<BatchLabel>; placement: Placement }[] {
    const findAnalysis = indexOfKeys(this.analysisKeys);
    const findFault = indexOfKeys(this.faultKeys);
    return this.packs.entries<BatchLabel>(this.shelf).flatMap((entry) => {
      const analyses = entry.label.analyses.map(findAnalysis);
      if (analyses.every((targets) => targets.length === 0)) return [];
      const faults = entry.label.faults.split(',').map(findFault);
      const { layout, firstPart, partCount } = entry.label;
      return [{ entry, placement: { faults, analyses, layout, firstPart, partCount } }];
    });
  }
}

/** A look-up of where a key stands in a list. Two faults with the same edits share a key. */
function indexOfKeys(keys: string[]): (key: string) => number[] {
  const nowhere: number[] = [];
  const places = groupBy(keys.keys(), (index) => keys[index]);
  return (key) => places.get(key) ?? nowhere;
}
