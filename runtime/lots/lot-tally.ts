import type { LotSummary, PartResult, Verdict, VerdictCounts } from '../../schemas/lot.js';
import type { Problem } from '../../schemas/problem.js';
import type { Program } from '../../schemas/program.js';
import { isTrusted, withinLimits, wrapToLimits } from '../evaluator/readings.js';
import { error, warning } from '../problems.js';
import { formatCount } from '../text/format.js';
import { describeDrift } from './drift.js';
import { quote, type LoggedPart } from './lot-reader.js';
import { RetestWindow } from './retest-window.js';
import { likeliestOf } from './suspect-names.js';
import { TestStatistics } from './test-statistics.js';

const VERDICTS: readonly Verdict[] = ['pass', 'fail', 'error'];
const COUNTED_AS = { pass: 'passed', fail: 'failed', error: 'errors' } as const;
/** More errors are kept than shown, because a retest may clear some. */
const ERRORS_KEPT = 1000;
const ERRORS_SHOWN = 5;

/** A part's row in the retest window. `NOTE` indexes its diagnosis or its error. */
const VERDICT = 0;
const BIN = 1;
const SITE = 2;
const NOTE = 3;
const VALUES = 4;
const NO_NOTE = -1;
const UNMODELLED_NOTE = -2;

/** Sums a lot up as it streams by. */
export class LotTally {
  private readonly window: RetestWindow;
  private readonly row: Float64Array;
  private readonly tests: TestStatistics[];
  private readonly counts = noCounts();
  private readonly bins = new Map<number, LotSummary['bins'][number]>();
  private readonly testerBins = new Map<number, { bin: number; parts: number }>();
  private readonly sites = new Map<number, VerdictCounts>();
  private readonly diagnoses: LotSummary['diagnoses'] = [];
  private readonly diagnosisIndex = new Map<string, number>();
  private readonly errors: { problem: Problem; stands: boolean }[] = [];
  private retests = 0;
  private unmodelled = 0;

  constructor(
    private readonly program: Program,
    private readonly file: string,
  ) {
    this.tests = program.steps.flatMap((step) =>
      step.tests.map((test) => new TestStatistics(test, step.diagnostic === true)),
    );
    this.row = new Float64Array(VALUES + this.tests.length);
    this.window = new RetestWindow(this.row.length, (rows, offset) => this.settle(rows, offset));
  }

  /** Tells whether the part is a retest, whose result replaces an earlier one. */
  add(logged: LoggedPart, result: PartResult): boolean {
    const { row } = this;
    row[VERDICT] = VERDICTS.indexOf(result.verdict);
    row[BIN] = result.bin;
    row[SITE] = logged.site ?? -1;
    row[NOTE] = result.errors ? this.noteError(logged, result.errors) : this.noteDiagnosis(result);
    row.set(logged.values, VALUES);
    const bin = logged.testerBin;
    if (bin !== undefined) entryOf(this.testerBins, bin, () => ({ bin, parts: 0 })).parts++;
    const isRetest = this.window.add(identityOf(logged), row, !logged.isNew);
    if (isRetest) this.retests++;
    return isRetest;
  }

  summarize(): Omit<LotSummary, 'complete'> {
    this.window.close();
    const { program, file, counts } = this;
    const tests = this.tests.map((test) => test.summarize());
    const drifts = tests.flatMap(({ name, drift }) =>
      drift ? [warning('lot-drift', describeDrift(name, drift), { file })] : [],
    );
    const pareto = this.tests.map(({ test, failures, firstFailures }) => ({
      test: test.name,
      parts: failures,
      first: firstFailures,
    }));
    return {
      program: { name: program.name, checksum: program.checksum },
      file,
      ...counts,
      yield: counts.passed / counts.parts,
      retests: this.retests,
      bins: [...this.bins.values()].sort((a, b) => a.bin - b.bin),
      testerBins: [...this.testerBins.values()].sort((a, b) => a.bin - b.bin),
      sites: [...this.sites].sort(([a], [b]) => a - b).map(([site, of]) => ({ site, ...of })),
      tests,
      pareto: commonestFirst(pareto),
      diagnoses: commonestFirst(this.diagnoses),
      unmodelled: this.unmodelled,
      problems: [...this.retestWarnings(), ...drifts, ...this.standingErrors()],
    };
  }

  private noteError({ part, line }: LoggedPart, causes: string[]): number {
    if (this.errors.length === ERRORS_KEPT) return NO_NOTE;
    const more = causes.length > 1 ? ` (and ${causes.length - 1} more)` : '';
    const message = `part ${quote(part)}: ${causes[0]}${more}`;
    const problem = error('part-error', message, { file: this.file, line });
    // A copy, since a piece of a string would keep its whole chunk of the file in memory.
    return this.errors.push({ problem: structuredClone(problem), stands: false }) - 1;
  }

  private noteDiagnosis(result: PartResult): number {
    const likeliest = likeliestOf(result);
    if (!likeliest) return result.unmodelled ? UNMODELLED_NOTE : NO_NOTE;
    const key = JSON.stringify(likeliest);
    const entry = { ...likeliest, parts: 0 };
    const index = this.diagnosisIndex.get(key) ?? this.diagnoses.push(entry) - 1;
    this.diagnosisIndex.set(key, index);
    return index;
  }

  private settle(rows: Float64Array, offset: number): void {
    const verdict = VERDICTS[rows[offset + VERDICT]];
    const bin = rows[offset + BIN];
    const site = rows[offset + SITE];
    const note = rows[offset + NOTE];
    addVerdict(this.counts, verdict);
    if (site >= 0) addVerdict(entryOf(this.sites, site, noCounts), verdict);
    entryOf(this.bins, bin, () => ({ bin, verdict, parts: 0 })).parts++;
    if (verdict === 'error') {
      if (note >= 0) this.errors[note].stands = true;
      return;
    }
    if (note === UNMODELLED_NOTE) this.unmodelled++;
    if (note >= 0) this.diagnoses[note].parts++;
    this.addReadings(rows, offset + VALUES, verdict === 'fail');
  }

  private addReadings(values: Float64Array, offset: number, hasFailed: boolean): void {
    let isFirst = true;
    for (let index = 0; index < this.tests.length; index++) {
      const statistics = this.tests[index];
      const value = values[offset + index];
      if (!isTrusted(value)) continue;
      statistics.add(wrapToLimits(value, statistics.test));
      if (!hasFailed || statistics.diagnostic || withinLimits(value, statistics.test)) continue;
      statistics.failures++;
      if (isFirst) statistics.firstFailures++;
      isFirst = false;
    }
  }

  private retestWarnings(): Problem[] {
    const { retests, counts, window, file } = this;
    const warnings: Problem[] = [];
    if (retests > counts.parts) {
      const message = 'most rows repeat an earlier id, and only the last result of each id counts';
      warnings.push(warning('lot-many-retests', message, { file }, 'Give each part its own id.'));
    }
    if (retests > 0 && counts.parts + retests > window.capacity) {
      const rows = formatCount(window.capacity, 'row');
      const message = `a retest more than ${rows} after its part counts as another part`;
      warnings.push(warning('lot-retest-window', message, { file }));
    }
    return warnings;
  }

  private standingErrors(): Problem[] {
    const standing = this.errors.filter(({ stands }) => stands);
    return standing.slice(0, ERRORS_SHOWN).map(({ problem }) => problem);
  }
}

function identityOf({ part, wafer, die }: LoggedPart): string {
  const id = die ? `${die.x}\n${die.y}` : part;
  return wafer === undefined ? id : `${wafer}\n${id}`;
}

function noCounts(): VerdictCounts {
  return { parts: 0, passed: 0, failed: 0, errors: 0 };
}

function addVerdict(counts: VerdictCounts, verdict: Verdict): void {
  counts.parts++;
  counts[COUNTED_AS[verdict]]++;
}

function entryOf<Entry>(map: Map<number, Entry>, key: number, create: () => Entry): Entry {
  let entry = map.get(key);
  if (entry === undefined) map.set(key, (entry = create()));
  return entry;
}

function commonestFirst<Entry extends { parts: number }>(entries: Entry[]): Entry[] {
  return entries.filter(({ parts }) => parts > 0).sort((a, b) => b.parts - a.parts);
}
