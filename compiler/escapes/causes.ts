import { roundToDigits } from '../../runtime/text/format.js';
import type { CandidateTest } from '../candidates/candidate.js';
import type { DetectionTable } from '../screening/detection-table.js';

/** A shift of fewer sigmas than this may be the simulator's own error. */
const MEASURABLE = 0.1;
const MOST_NAMED = 3;

/** A fault in a table. */
export interface Row {
  table: DetectionTable;
  fault: number;
}

/** What the fault does to other signals, and at other frequencies. */
export interface Elsewhere {
  signals: Row;
  tones: Row;
  /** Whether every top-level node was among the signals. */
  everyNode: boolean;
}

/** Why a program with the `chosen` tests lets a fault through. */
export function causeOf(row: Row, chosen: readonly CandidateTest[], elsewhere?: Elsewhere): string {
  const [inProgram] = movedTests(row, chosen);
  if (inProgram) return `it moves ${describeShift(row, inProgram)}`;
  const [unchosen] = movedTests(row);
  if (unchosen)
    return `it moves no test of the program, and at best the candidate ${describeShift(row, unchosen)}`;
  if (!elsewhere) return 'it changes no observed signal measurably';

  const moved = [...new Set(movedTests(elsewhere.signals).map(({ signal }) => signal))];
  const voltages = moved.filter((signal) => signal.startsWith('v('));
  const nodes = elsewhere.everyNode
    ? 'no top-level voltage'
    : 'none of the voltages that were tried';
  if (voltages.length > 0)
    return `it changes no observed signal measurably, but does change ${listed(voltages)}`;
  if (moved.length > 0) return `it changes ${nodes}, only a source's current: ${listed(moved)}`;
  if (movedTests(elsewhere.tones).length > 0)
    return 'it shows only at frequencies that the spec does not offer';
  return `it changes ${nodes} and no source's current measurably`;
}

/** The furthest first. */
function movedTests(
  { table, fault }: Row,
  tests: readonly CandidateTest[] = [...table.columns.keys()],
): CandidateTest[] {
  const distanceAt = (test: CandidateTest): number => table.columns.get(test)!.distances[fault];
  return tests
    .filter((test) => distanceAt(test) >= MEASURABLE)
    .sort((a, b) => distanceAt(b) - distanceAt(a));
}

function describeShift({ table, fault }: Row, test: CandidateTest): string {
  const { distances, band, spread } = table.columns.get(test)!;
  const reaches = band.reach.map((reach, point) => reach / spread.sigma[point]).sort();
  const [shift, limit] = [distances[fault], reaches[reaches.length >> 1]].map((sigmas) =>
    roundToDigits(sigmas, 2),
  );
  return `${test.name} by ${shift} sigma of the good parts, with limits near ${limit} sigma`;
}

function listed(signals: string[]): string {
  const more = signals.length > MOST_NAMED ? ` and ${signals.length - MOST_NAMED} more` : '';
  return signals.slice(0, MOST_NAMED).join(', ') + more;
}
