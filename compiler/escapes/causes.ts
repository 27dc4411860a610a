import { formatQuantity } from '../../runtime/text/format.js';
import type { Program } from '../../schemas/program.js';
import type { CandidateTest } from '../candidates/candidate.js';
import { bandOfTest } from '../grading/excursions.js';
import { decidingSteps } from '../grading/judge-parts.js';
import { nearestTurn } from '../limits/bounds.js';
import type { Column, DetectionTable } from '../screening/detection-table.js';
import { quantileOf } from '../statistics/summary.js';

/** A shift of fewer sigmas than this may be the simulator's own error. */
const MEASURABLE = 0.1;
const MOST_NAMED = 3;
/** Thousands of faults may ask for the same column's. */
const knownRooms = new WeakMap<Column, number>();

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

/** The table with the program's final limits, which may be far from those that the search expected. */
export function withFinalLimits(table: DetectionTable, program: Program): DetectionTable {
  const tests = new Map(
    decidingSteps(program).flatMap((step) => step.tests.map((test) => [test.name, test])),
  );
  const columns = [...table.columns].map(([candidate, column]): [CandidateTest, Column] => {
    const test = tests.get(candidate.name);
    return [candidate, test ? { ...column, band: bandOfTest(test) } : column];
  });
  return { ...table, columns: new Map(columns) };
}

/** Why a program with the `chosen` tests lets a fault through. */
export function causeOf(row: Row, chosen: readonly CandidateTest[], elsewhere?: Elsewhere): string {
  const [inProgram] = movedTests(row, chosen);
  if (inProgram) return `it moves ${describeShift(row, inProgram)}`;
  const [unchosen] = movedTests(row);
  if (unchosen)
    return `it moves no test of the program, and of the other candidates at most ${describeShift(row, unchosen)}`;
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

/** The one that comes nearest to catching the fault is first. */
function movedTests(
  { table, fault }: Row,
  tests: readonly CandidateTest[] = [...table.columns.keys()],
): CandidateTest[] {
  const columnOf = (test: CandidateTest): Column => table.columns.get(test)!;
  const progressAt = (test: CandidateTest): number =>
    columnOf(test).distances[fault] / sigmasToLimit(columnOf(test));
  return tests
    .filter((test) => columnOf(test).distances[fault] >= MEASURABLE)
    .sort((a, b) => progressAt(b) - progressAt(a));
}

/** From the nominal part to its nearer limit; for a capture, at the median point. */
function sigmasToLimit(column: Column): number {
  if (!knownRooms.has(column)) {
    const { band, spread } = column;
    const rooms = spread.nominal.map((nominal, i) => {
      const [low, high] = [band.low[i], band.high[i]];
      const value = nearestTurn(nominal, Number.isFinite(low) ? low : high, band.wrap);
      return Math.min(high - value, value - low) / spread.sigma[i];
    });
    knownRooms.set(column, quantileOf(rooms.filter(Number.isFinite).sort(), 0.5));
  }
  return knownRooms.get(column)!;
}

/** A single reading's shift is told in its unit, and a capture's in sigmas. */
function describeShift({ table, fault }: Row, test: CandidateTest): string {
  const column = table.columns.get(test)!;
  const { width, unit } = test.feature;
  const [shift, room] = [column.distances[fault], sigmasToLimit(column)];
  if (width > 1) {
    const [by, away] = [shift, room].map((sigmas) => formatQuantity(sigmas, 'sigma', 2));
    return `a point of ${test.name} by ${by}, and the bounds are typically ${away} away`;
  }
  const [by, away] = [shift, room].map((sigmas) =>
    formatQuantity(sigmas * column.spread.sigma[0], unit, 2),
  );
  return shift > room
    ? `${test.name} by ${by}, but some parts stay inside a limit that is ${away} away`
    : `${test.name} by ${by}, and the nearer limit is ${away} away`;
}

function listed(signals: string[]): string {
  const more = signals.length > MOST_NAMED ? ` and ${signals.length - MOST_NAMED} more` : '';
  return signals.slice(0, MOST_NAMED).join(', ') + more;
}
