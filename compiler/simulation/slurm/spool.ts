import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { orUndefined } from '../../../runtime/file-errors.js';
import type { EngineName } from '../../../schemas/coverage.js';
import type { Answer, Subject } from '../runners/runner.js';
import type { Campaign } from '../simulator.js';

/** What every task of a run is to do. */
export interface Assignment {
  subject: Subject;
  engine: EngineName;
  engineVersion: string;
}

type Tray = 'drafts' | 'waiting' | 'taken' | 'answered';

/**
 * The shared folder through which a compile and its tasks talk. A batch moves from tray to tray
 * by renaming, which is atomic on network disks too: one task wins it, and no file is seen in part.
 */
export class Spool {
  constructor(readonly folder: string) {}

  create(assignment: Assignment): void {
    for (const tray of ['drafts', 'waiting', 'taken', 'answered'] satisfies Tray[]) {
      mkdirSync(this.path(tray));
    }
    writeFileSync(join(this.folder, 'assignment'), serialize(assignment));
  }

  /** Undefined once the compile has ended and removed the folder. */
  assignment(): Assignment | undefined {
    return readData(join(this.folder, 'assignment'));
  }

  post(id: number, batch: Campaign): void {
    this.write(`${id}`, this.path('waiting', id), batch);
  }

  /** The oldest batch that no other task takes first. */
  take(task: string): { id: number; batch: Campaign } | undefined {
    for (const id of this.ids('waiting')) {
      const taken = this.path('taken', `${id}.${task}`);
      orUndefined(() => renameSync(this.path('waiting', id), taken));
      const batch = readData<Campaign>(taken);
      if (batch) return { id, batch };
    }
    return undefined;
  }

  answer(id: number, task: string, answer: Answer): void {
    this.write(`${id}.${task}`, this.path('answered', id), answer);
    rmSync(this.path('taken', `${id}.${task}`), { force: true });
  }

  /** Takes the answers out. One that cannot be read is undefined. */
  collect(): { id: number; answer?: Answer }[] {
    return this.ids('answered').map((id) => {
      const answer = readData<Answer>(this.path('answered', id));
      rmSync(this.path('answered', id), { force: true });
      return { id, answer };
    });
  }

  /** Forgets what the tasks that are gone had taken, and gives those batches' ids. */
  release(isGone: (task: string) => boolean): number[] {
    return readdirSync(this.path('taken')).flatMap((name) => {
      const [id, task] = name.split('.');
      if (!/^\d+$/.test(id) || !isGone(task)) return [];
      rmSync(this.path('taken', name), { force: true });
      return [Number(id)];
    });
  }

  remove(): void {
    orUndefined(() => rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 }));
  }

  private write(draft: string, destination: string, data: unknown): void {
    writeFileSync(this.path('drafts', draft), serialize(data));
    renameSync(this.path('drafts', draft), destination);
  }

  private ids(tray: Tray): number[] {
    const names = readdirSync(this.path(tray)).filter((name) => /^\d+$/.test(name));
    return names.map(Number).sort((a, b) => a - b);
  }

  private path(tray: Tray, name: string | number = ''): string {
    return join(this.folder, tray, `${name}`);
  }
}

function readData<T>(file: string): T | undefined {
  try {
    return deserialize(readFileSync(file)) as T;
  } catch {
    return undefined;
  }
}
