import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { LotSummary, PartResult } from '../../schemas/lot.js';
import { fail } from '../problems.js';
import type { LotListener } from './evaluate-lot.js';
import type { LoggedPart } from './lot-reader.js';

/** Turns results into the bytes of a file. */
export interface ResultWriter {
  add?(result: PartResult, logged: LoggedPart): void;
  finish?(summary: LotSummary): void;
  /** The bytes since the last call. They hold only until the writer's next use. */
  take(): Uint8Array;
}

/** Refuses an output that is an input under any name, or another of the outputs. */
export function refuseOverwrites(outputs: string[], inputs: (string | number)[]): void {
  const taken = new Map(inputs.map((input) => [identityOf(input), 'an input of this run']));
  for (const file of outputs) {
    const use = taken.get(identityOf(file));
    if (use) fail('output-clash', `this file is also ${use}`, { file }, 'Choose another name.');
    taken.set(identityOf(file), 'another output of this run');
  }
}

/** Writes beside its file, and takes that file's place only once it is whole. */
export class ResultFile implements LotListener {
  private readonly target: string;
  private readonly draft: string;
  private readonly descriptor: number;

  constructor(
    file: string,
    private readonly writer: ResultWriter,
  ) {
    this.target = targetOf(file);
    if (fs.statSync(this.target, { throwIfNoEntry: false })?.isFile() === false) {
      fail('output-not-file', 'this is a folder or a device, where a file is expected', { file });
    }
    const name = `.${basename(this.target).slice(0, 50)}.${randomBytes(4).toString('hex')}.tmp`;
    this.draft = join(dirname(this.target), name);
    this.descriptor = fs.openSync(this.draft, 'wx');
  }

  add(result: PartResult, logged: LoggedPart): void {
    this.writer.add?.(result, logged);
  }

  flush(): void {
    fs.writeFileSync(this.descriptor, this.writer.take());
  }

  keep(summary: LotSummary): void {
    this.writer.finish?.(summary);
    this.flush();
    fs.fsyncSync(this.descriptor);
    fs.closeSync(this.descriptor);
    fs.renameSync(this.draft, this.target);
  }

  /** Leaves an earlier file as it was. It does nothing after `keep`. */
  discard(): void {
    fs.rmSync(this.draft, { force: true });
  }
}

/** The path with its links followed, whether or not the file is there yet. */
function targetOf(file: string): string {
  if (fs.existsSync(file)) return fs.statSync(file).isFile() ? fs.realpathSync(file) : file;
  if (!fs.existsSync(dirname(file)))
    fail('output-no-folder', 'its folder does not exist', { file });
  return join(fs.realpathSync(dirname(file)), basename(file));
}

/** The same for every name of one file. A number is a file descriptor. */
function identityOf(file: string | number): string {
  if (typeof file === 'string' && !fs.existsSync(file)) return targetOf(file);
  const options = { bigint: true } as const;
  const found = typeof file === 'number' ? fs.fstatSync(file, options) : fs.statSync(file, options);
  return `${found.dev}:${found.ino}`;
}
