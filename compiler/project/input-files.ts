import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { orUndefined } from '../../runtime/file-errors.js';
import { fail } from '../../runtime/problems.js';
import { decodeText } from '../../runtime/text/decode.js';
import type { Place } from '../../schemas/problem.js';

const MAX_FILE_BYTES = 256 * 2 ** 20;

/** The text of every file behind a program, by its path from the spec's folder. */
export interface Snapshot {
  format: 1;
  /** The spec's folder, so that a file named by its absolute path is found again. */
  folder: string;
  spec: string;
  files: Record<string, { text: string; sha256: string }>;
}

/**
 * Reads a spec's files, from disk or from a snapshot, and remembers them. An output folder keeps
 * the snapshot, so that its program can be simulated after the originals have moved or changed.
 */
export class InputFiles {
  private readonly folder: string;
  private readonly files: Map<string, { text: string; sha256: string }>;

  private constructor(
    readonly specPath: string,
    private readonly stored?: Snapshot,
  ) {
    this.folder = dirname(resolve(specPath));
    this.files = new Map(Object.entries(stored?.files ?? {}));
  }

  static onDisk(specPath: string): InputFiles {
    return new InputFiles(specPath);
  }

  static fromSnapshot(snapshot: Snapshot): InputFiles {
    return new InputFiles(join(snapshot.folder, snapshot.spec), snapshot);
  }

  /** The file's text. `wantedAt` is where the user named it. */
  read(path: string, wantedAt?: Place): string {
    const key = this.keyOf(path);
    const file = this.files.get(key) ?? this.readFromDisk(path, wantedAt);
    this.files.set(key, file);
    return file.text;
  }

  exists(path: string): boolean {
    return this.files.has(this.keyOf(path)) || (!this.stored && findInAnyCase(path) !== undefined);
  }

  /** A snapshot holds no folders, so it finds none missing. */
  lacksFolder(path: string): boolean {
    return !this.stored && !orUndefined(() => statSync(path).isDirectory());
  }

  checksums(): { path: string; sha256: string }[] {
    return [...this.files].map(([path, { sha256 }]) => ({ path, sha256 }));
  }

  snapshot(): Snapshot {
    const files = Object.fromEntries(this.files);
    return { format: 1, folder: this.folder, spec: basename(this.specPath), files };
  }

  private keyOf(path: string): string {
    return relative(this.folder, resolve(path)).split(sep).join('/');
  }

  private readFromDisk(path: string, wantedAt?: Place): { text: string; sha256: string } {
    const refuse = (code: string, cause: string): never =>
      fail(code, `cannot read ${path}: ${cause}`, wantedAt);
    const found = this.stored ? undefined : findInAnyCase(path);
    if (found === undefined) return refuse('file-not-found', 'there is no such file');
    const stats = statSync(found);
    if (!stats.isFile()) refuse('not-a-file', 'it is not a regular file');
    if (stats.size > MAX_FILE_BYTES) {
      refuse('file-too-large', `it is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB`);
    }
    try {
      const bytes = readFileSync(found);
      return { text: decodeText(bytes), sha256: createHash('sha256').update(bytes).digest('hex') };
    } catch (cause) {
      return refuse('file-unreadable', (cause as Error).message);
    }
  }
}

/** A netlist written on Windows may name a file in another letter case than the disk's. */
function findInAnyCase(path: string): string | undefined {
  try {
    if (statSync(path, { throwIfNoEntry: false })) return path;
    const folder = dirname(path) === path ? undefined : findInAnyCase(dirname(path));
    if (folder === undefined) return undefined;
    const wanted = basename(path).toLowerCase();
    const matches = readdirSync(folder).filter((name) => name.toLowerCase() === wanted);
    return matches.length === 1 ? findInAnyCase(join(folder, matches[0])) : undefined;
  } catch {
    return undefined;
  }
}
