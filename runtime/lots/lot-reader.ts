import type { Place, Problem } from '../../schemas/problem.js';
import type { Program } from '../../schemas/program.js';
import type { Evaluator } from '../evaluator/evaluator.js';
import type { Causes } from '../evaluator/part-values.js';
import { fail } from '../problems.js';

/** One insertion of a part, as any format logs it. */
export interface LoggedPart {
  part: string;
  /** One for each test. A reader may reuse the array for its next part. */
  values: Float64Array;
  causes?: Causes;
  /** Why the row cannot be judged, whatever its values are. */
  errors?: string[];
  line?: number;
  site?: number;
  /** The same id or place on another wafer is another part. */
  wafer?: string;
  die?: { x: number; y: number };
  /** The hard bin that the tester gave it. */
  testerBin?: number;
  /** The log says that this is no retest, even if its id has come before. */
  isNew?: boolean;
}

/** What a reader of any format is given. */
export interface LotContext {
  evaluator: Evaluator;
  file: string;
  onPart(part: LoggedPart): void;
  onWarning(problem: Problem): void;
}

/** Takes a lot piece by piece. It throws an `AtecError` to refuse the lot as a whole. */
export interface Reader<Piece> {
  push(piece: Piece): void;
  end(): void;
}

export interface Line {
  text: string;
  number: number;
}

/** The code of the one refusal after which the parts so far still count. */
export const CUT_OFF = 'lot-cut-off';

export function isChecksum(text: string): boolean {
  return /^[0-9a-f]{64}$/i.test(text);
}

/**
 * Refuses a lot that was logged for another program. A field that is no checksum at all, as at
 * the end of a cut-off row, gives an error for its part alone.
 */
export function checksumError(logged: string, program: Program, place: Place): string | undefined {
  if (logged === program.checksum) return undefined;
  const checksum = logged.trim().toLowerCase();
  if (checksum === '' || checksum === program.checksum) return undefined;
  if (!isChecksum(checksum)) return `its checksum ${quote(logged)} is not the program's`;
  fail(
    'lot-other-program',
    `the lot was logged for another program: its checksum begins ${checksum.slice(0, 12)}, ` +
      `and that of "${program.name}" begins ${program.checksum.slice(0, 12)}`,
    place,
    'Evaluate it with the program that tested it.',
  );
}

export function toSite(site: number): number | undefined {
  return Number.isInteger(site) && site >= 0 && site <= 0xffff ? site : undefined;
}

/** A user's text for a message, shortened where it is long. */
export function quote(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 60)}...` : text}"`;
}

export function quoteSome(names: readonly string[]): string {
  const shown = names.slice(0, 5).map(quote).join(', ');
  return names.length > 5 ? `${shown} and ${names.length - 5} more` : shown;
}
