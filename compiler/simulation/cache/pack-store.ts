import { randomBytes } from 'node:crypto';
import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  rmdirSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { orUndefined } from '../../../runtime/file-errors.js';
import type { SimulatorOptions } from '../simulator.js';
import { encodeEntry, readBody, readEntries, type Entry } from './pack.js';

const DEFAULT_SIZE = 2 * 2 ** 30;
/** Keeps the look at every pack, after each run, to a moment. */
const MOST_PACKS = 10_000;
const MOST_PACKS_REMEMBERED = 256;
/** Packs are what is evicted, so none may be a large share of the cache. */
const PACKS_IN_FULL_CACHE = 16;
/** The user may name any folder as the cache, so only these names are ever read or removed. */
const SHELF_NAME = /^[0-9a-f]{32}$/;
const PACK_NAME = /^[0-9a-f]{16}\.pack$/;

/**
 * The cache's folder. Each run appends to packs of its own, so runs can share the folder without
 * locks. A fault of the disk only ever costs simulations.
 */
export class PackStore {
  bytesWritten = 0;
  private bytesSinceTrim = 0;
  private writable = true;
  private readonly folder: string;
  private readonly size: number;
  private readonly growing = new Map<string, { file: string; bytes: number }>();
  /** By pack. A pack only ever grows, and a compile opens some shelves hundreds of times. */
  private readonly heads = new Map<string, Entry[]>();
  private readonly used = new Set<string>();

  constructor(private readonly options: SimulatorOptions) {
    this.folder = resolve(options.cacheDir ?? defaultCacheDir(), 'batches');
    this.size = options.cacheSize ?? DEFAULT_SIZE;
  }

  entries<Label>(shelf: string): Entry<Label>[] {
    if (this.heads.size > MOST_PACKS_REMEMBERED) this.heads.clear();
    return this.packsOn(shelf).flatMap((file) => {
      const known = (this.heads.get(file) ?? []) as Entry<Label>[];
      const all = known.concat(orUndefined(() => readEntries<Label>(shelf, file, known)) ?? []);
      this.heads.set(file, all);
      return all;
    });
  }

  body(entry: Entry): ArrayBuffer | undefined {
    if (!this.used.has(entry.file)) {
      this.used.add(entry.file);
      orUndefined(() => utimesSync(entry.file, new Date(), new Date()));
    }
    return orUndefined(() => readBody(entry));
  }

  /** A run stops writing once it has filled the cache, rather than evict its own first batches. */
  append(shelf: string, label: object, body: NodeJS.TypedArray): void {
    if (!this.writable || this.bytesWritten + body.byteLength > this.size) return;
    const pieces = encodeEntry(shelf, label, body);
    const pack = this.growingPack(shelf);
    try {
      mkdirSync(dirname(pack.file), { recursive: true });
      for (const piece of pieces) appendFileSync(pack.file, piece);
    } catch (cause) {
      this.writable = false;
      this.options.onNote?.(`The cache takes no more results: ${(cause as Error).message}`);
    }
    const bytes = pieces.reduce((sum, piece) => sum + piece.length, 0);
    pack.bytes += bytes;
    this.bytesWritten += bytes;
    this.bytesSinceTrim += bytes;
    if (this.bytesSinceTrim > this.size / PACKS_IN_FULL_CACHE) this.trim();
  }

  /** Removes the packs that were used longest ago, until the rest fit. */
  trim(): void {
    if (this.bytesSinceTrim === 0) return;
    this.bytesSinceTrim = 0;
    const packs = namesIn(this.folder, SHELF_NAME)
      .flatMap((shelf) => this.packsOn(shelf))
      .flatMap((file) => {
        const stats = orUndefined(() => statSync(file));
        return stats ? [{ file, bytes: stats.size, usedAt: stats.mtimeMs }] : [];
      })
      .sort((a, b) => b.usedAt - a.usedAt);
    let total = 0;
    packs.forEach(({ file, bytes }, index) => {
      total += bytes;
      if (total <= this.size && index < MOST_PACKS) return;
      orUndefined(() => rmSync(file));
      orUndefined(() => rmdirSync(dirname(file)));
    });
  }

  private growingPack(shelf: string): { file: string; bytes: number } {
    let pack = this.growing.get(shelf);
    if (!pack || pack.bytes > this.size / PACKS_IN_FULL_CACHE) {
      pack = { file: join(this.folder, shelf, `${randomBytes(8).toString('hex')}.pack`), bytes: 0 };
      this.growing.set(shelf, pack);
    }
    return pack;
  }

  private packsOn(shelf: string): string[] {
    const folder = join(this.folder, shelf);
    return namesIn(folder, PACK_NAME).map((name) => join(folder, name));
  }
}

function namesIn(folder: string, pattern: RegExp): string[] {
  return (orUndefined(() => readdirSync(folder)) ?? []).filter((name) => pattern.test(name));
}

function defaultCacheDir(): string {
  const { ATEC_CACHE_DIR, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (ATEC_CACHE_DIR) return ATEC_CACHE_DIR;
  if (process.platform === 'win32' && LOCALAPPDATA) return join(LOCALAPPDATA, 'atec', 'Cache');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'atec');
  return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'atec');
}
