import { Bench, type Sample } from '../bench/bench.js';
import type { ErrorModel } from '../bench/reading-errors.js';
import type { CandidateTest } from '../candidates/candidate.js';
import { isWritten } from '../limits/rules.js';
import type { Fault, Project } from '../project/project.js';
import { bestTestFor, type Column, type DetectionTable } from '../screening/detection-table.js';
import { fillByMonteCarlo, fillByNominalRuns, openColumns } from '../screening/fill-table.js';
import { objectionTo } from '../screening/objections.js';
import type { Workbench } from '../workbench.js';

/** Good parts for each spread, and faulty ones to check a promising test on the linear engine. */
export const WHAT_IF_PARTS = { cheap: 64, costly: 24 };
const CHECKING_PARTS = 32;
/** From this margin on one test is as good as another, and the first is preferred. */
const AMPLE_MARGIN = 8;
/** A test that a fault moves by fewer sigmas than this owes its margin to something else. */
const LEAST_DISTANCE = 1;
/** Written limits nearer than this many sigmas would catch good parts as readily as faulty ones. */
const NARROWEST_LIMITS = 2.5;

/** Another world to try the faults in. */
export interface Supposition {
  project: Project;
  tests: CandidateTest[];
  /** How many times tighter every tolerance is. */
  tighter?: number;
}

/** The usable tests of a supposition, and how well each shows each of `faults`. */
export async function tryOut(
  { bench, effort, ...rest }: Workbench,
  { project, tests, tighter = 1 }: Supposition,
  faults: Fault[],
): Promise<DetectionTable> {
  const work: Workbench = {
    ...rest,
    project,
    bench:
      tighter === 1
        ? new Bench(project, bench.simulator)
        : new TighterBench(project, bench, tighter),
    effort: { ...effort, searchParts: WHAT_IF_PARTS[effort.cheap ? 'cheap' : 'costly'] },
  };
  const table: DetectionTable = { faults, poles: [], columns: new Map(), confirmed: new Map() };
  if (tests.length === 0) return table;
  (await openColumns(work, tests, 'steady', faults.length)).forEach((column, t) => {
    if (typeof column !== 'string' && isUsable(tests[t], column))
      table.columns.set(tests[t], column);
  });
  if (table.columns.size === 0) return table;

  const cells = {
    tests: [...table.columns.keys()],
    faults: [...faults.keys()],
    fidelity: 'steady' as const,
  };
  await fillByNominalRuns(work, table, cells);
  for (const { margins, distances } of table.columns.values()) {
    margins.forEach((margin, f) => {
      margins[f] = distances[f] >= LEAST_DISTANCE ? Math.min(AMPLE_MARGIN, margin) : -Infinity;
    });
  }
  if (effort.cheap) await checkPromises(work, table, cells.tests);
  return table;
}

/** A faulty part may scatter more than a good one, which its nominal run does not show. */
async function checkPromises(
  work: Workbench,
  table: DetectionTable,
  tests: CandidateTest[],
): Promise<void> {
  const promised = new Map<CandidateTest, number[]>();
  for (const fault of table.faults.keys()) {
    const test = bestTestFor(table, tests, fault);
    if (!test || table.columns.get(test)!.margins[fault] < 0) continue;
    if (!promised.get(test)?.push(fault)) promised.set(test, [fault]);
  }
  await Promise.all(
    [...promised].map(([test, faults]) =>
      fillByMonteCarlo(work, table, { tests: [test], faults, fidelity: 'steady' }, CHECKING_PARTS),
    ),
  );
}

function isUsable(test: CandidateTest, column: Column): boolean {
  const { band, spread } = column;
  const isWide = band.reach.every(
    (reach, point) => reach >= NARROWEST_LIMITS * spread.sigma[point],
  );
  return (isWide || !isWritten(test.rule)) && objectionTo(test, column) === undefined;
}

/** Its parts lie `factor` times nearer to the nominal one. */
class TighterBench extends Bench {
  constructor(
    project: Project,
    { simulator }: Bench,
    private readonly factor: number,
  ) {
    super(project, simulator);
  }

  override sample(purpose: string, first: number, count: number, errors: ErrorModel): Sample {
    const sample = super.sample(purpose, first, count, errors);
    const nominal = this.exactly().parts.values;
    const values = sample.parts.values.map((value, i) => {
      const centre = nominal[i % nominal.length];
      return centre + (value - centre) / this.factor;
    });
    return { ...sample, parts: { count, values } };
  }
}
