import { createLocator } from '../../runtime/evaluator/decomposition.js';
import { createEvaluator } from '../../runtime/evaluator/evaluator.js';
import { warning } from '../../runtime/problems.js';
import { formatPercent, roundToDigits } from '../../runtime/text/format.js';
import type { Estimate } from '../../schemas/coverage.js';
import type { DecompositionResult } from '../../schemas/dc-methods.js';
import type { Program } from '../../schemas/program.js';
import { GOOD, type Sample } from '../bench/bench.js';
import { runSteps } from '../bench/program-run.js';
import { HIT, hitRateOf, MISSED } from '../diagnosis/hit-rate.js';
import { GRADING } from '../grading/grader.js';
import { countOf } from '../grading/judge-parts.js';
import type { Fault } from '../project/project.js';
import type { DetectionTable } from '../screening/detection-table.js';
import { isUnstable } from '../screening/stability.js';
import { exactInterval } from '../statistics/binomial.js';
import { Random } from '../statistics/random.js';
import { sumOf } from '../statistics/summary.js';
import { realStimulus } from '../verify/virtual-parts.js';
import type { Workbench } from '../workbench.js';
import { ownersOf } from './fault-owners.js';
import type { PlannedDecomposition } from './plan-decomposition.js';

/** Fresh parts for each fault and for all together, pairs of faults, and good parts. */
const COUNTS = {
  cheap: { most: 40, all: 4000, pairs: 400, good: 2000 },
  costly: { most: 6, all: 300, pairs: 40, good: 200 },
};
const FEWEST_PARTS = 2;
const PAIRS_ON_A_PART = 10;
const LEAST_LOCATED = 0.8;

/** One fault or two, and the subnetworks that should be named for it, in their order. */
interface Defect extends Pick<Fault, 'edits' | 'weight'> {
  owners: number[];
  unstable: boolean;
}

/** How often the shipped evaluator names just the faulty subnetworks, under the real stimulus. */
export async function gradeDecomposition(
  work: Workbench,
  program: Program,
  table: DetectionTable,
  planned: PlannedDecomposition,
): Promise<DecompositionResult> {
  const { project, bench, effort } = work;
  const counts = effort.cheap ? COUNTS.cheap : COUNTS.costly;
  const singles = ownersOf(project, table.faults).flatMap((owner, f): Defect[] =>
    owner === undefined
      ? []
      : [{ ...table.faults[f], owners: [owner], unstable: isUnstable(table.poles[f]) }],
  );
  const parts = Math.max(
    FEWEST_PARTS,
    Math.min(counts.most, Math.floor(counts.all / singles.length)),
  );
  const outcomes = await locate(work, program, singles, bench.sample(GRADING, 0, parts, 'all'));
  const rateAmong = (isOwn: (defect: Defect) => boolean): Estimate =>
    hitRateOf(
      outcomes.filter((_, f) => isOwn(singles[f])).map((each) => ({ outcomes: each })),
      singles.filter(isOwn).map(({ weight }) => weight),
    );

  const subnetworks = project.decomposition!.subnetworks.map(({ name, parts: sites }, index) => {
    const isOwn = ({ owners }: Defect): boolean => owners[0] === index;
    const isRejected = outcomes.some((each, f) => isOwn(singles[f]) && each.some(Boolean));
    return { name, parts: sites, located: isRejected ? rateAmong(isOwn) : undefined };
  });
  for (const { name, located } of subnetworks) {
    if (located && located.value < LEAST_LOCATED) warnOfMisses(work, name, located);
  }
  const caught = singles.filter((_, f) => 2 * countOf(outcomes[f], 0) < parts);
  const steps = program.steps.filter(({ id }) => planned.steps.includes(id));
  return {
    subnetworks,
    cuts: planned.cuts,
    singleFaults: rateAmong(() => true),
    doubleFaults: await locatePairs(work, program, caught, counts.pairs),
    falseAlarms: await falseAlarms(work, { ...program, steps }, counts.good),
    cost: roundToDigits(sumOf(steps.map(({ seconds }) => seconds)), 9),
  };
}

function warnOfMisses({ project, poles, warn }: Workbench, name: string, located: Estimate): void {
  const message = `"${name}" is named for only ${formatPercent(located.value, 0)} of the failing parts with a fault in it`;
  const remedy = 'Join subnetworks that upset the same cuts, or add accessible nodes.';
  const hint = poles ? remedy : `${remedy} A fault that moves the bias upsets good stages too.`;
  warn(warning('subnetwork-unsure', message, project.decomposition!.place, hint));
}

/** For each defect and part: 0 where the part did not fail, else `MISSED` or `HIT`. */
async function locate(
  { bench }: Workbench,
  program: Program,
  defects: readonly Defect[],
  sample: Sample,
): Promise<Uint8Array[]> {
  const evaluator = createEvaluator(program);
  const { subnetworks } = program.decomposition!;
  const outcomes = defects.map(() => new Uint8Array(sample.parts.count));
  for (const unstable of [false, true]) {
    const members = [...defects.keys()].filter((d) => defects[d].unstable === unstable);
    const faults = members.map((d) => defects[d].edits);
    const trial = { steps: program.steps, fidelity: realStimulus(unstable), faults, sample };
    await runSteps(bench, trial, (member, part, { values }) => {
      const { verdict, location } = evaluator.resultOf('', values);
      if (verdict !== 'fail') return;
      const wanted = defects[members[member]].owners.map((owner) => subnetworks[owner].name);
      const isRight = location?.suspects[0]?.subnetworks.join('\n') === wanted.join('\n');
      outcomes[members[member]][part] = isRight ? HIT : MISSED;
    });
  }
  return outcomes;
}

/** Pairs are drawn evenly from different subnetworks, among faults that mostly fail a part alone. */
async function locatePairs(
  work: Workbench,
  program: Program,
  singles: readonly Defect[],
  count: number,
): Promise<Estimate | undefined> {
  if (new Set(singles.map(({ owners }) => owners[0])).size < 2) return undefined;
  const random = new Random(work.project.seed, GRADING, 'pairs of faults');
  const draw = (from: readonly Defect[]): Defect =>
    from[Math.floor(random.uniform() * from.length)];
  const pairs = Array.from({ length: count }, (): Defect => {
    const first = draw(singles);
    const second = draw(singles.filter(({ owners }) => owners[0] !== first.owners[0]));
    return {
      edits: [...first.edits, ...second.edits],
      weight: 1,
      owners: [...first.owners, ...second.owners].sort((a, b) => a - b),
      unstable: first.unstable || second.unstable,
    };
  });
  const campaigns = Array.from({ length: count / PAIRS_ON_A_PART }, (_, part) => {
    const own = pairs.slice(part * PAIRS_ON_A_PART, (part + 1) * PAIRS_ON_A_PART);
    return locate(work, program, own, work.bench.sample(GRADING, part, 1, 'all'));
  });
  const outcomes = Uint8Array.from((await Promise.all(campaigns)).flat(), ([outcome]) => outcome);
  const hits = countOf(outcomes, HIT);
  return exactInterval(hits, hits + countOf(outcomes, MISSED));
}

async function falseAlarms(
  { bench }: Workbench,
  { steps, decomposition }: Program,
  parts: number,
): Promise<Estimate> {
  const locator = createLocator(
    decomposition!,
    steps.flatMap(({ tests }) => tests),
  );
  const sample = bench.sample(GRADING, 0, parts, 'all');
  let [alarms, checked] = [0, 0];
  const trial = { steps, fidelity: realStimulus(), faults: GOOD, sample };
  await runSteps(bench, trial, (_fault, _part, { values }) => {
    const location = locator(values);
    if (location) checked++;
    if (location?.unbalanced.length) alarms++;
  });
  return exactInterval(alarms, checked);
}
